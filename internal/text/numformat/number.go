package numformat

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// showNumber shows a value that is not negative.
func showNumber(tokens []token, value float64) string {
	if at := index(tokens, generalValue); at >= 0 {
		return fillWhole(tokens[:at], "") + general(value) + fillWhole(tokens[at+1:], "")
	}
	if at := index(tokens, slash); at > 0 && tokens[at-1].kind == digit && value < 1e15 {
		return showFraction(tokens[:at], tokens[at+1:], value)
	}
	mantissa, power := splitAt(tokens, exponent)
	whole, decimals := splitAt(mantissa, point)
	number := newDecimal(value)
	number.point += 2*count(tokens, percent) - 3*scalingCommas(mantissa)
	var suffix string
	if len(power) > 0 {
		number, suffix = scientific(number, count(whole, digit), count(decimals, digit), power)
	}
	before, after := number.round(count(decimals, digit)).split()
	if len(decimals) > 0 && count(whole, digit) == 0 {
		return fillWhole(whole, "") + before + fillDecimals(decimals, after) + suffix
	}
	return fillWhole(whole, before) + fillDecimals(decimals, after) + suffix
}

// splitAt returns the tokens before the first of a kind, and those from it on.
func splitAt(tokens []token, k kind) (before, from []token) {
	if at := index(tokens, k); at >= 0 {
		return tokens[:at], tokens[at:]
	}
	return tokens, nil
}

func count(tokens []token, k kind) (n int) {
	for _, t := range tokens {
		if t.kind == k {
			n++
		}
	}
	return n
}

// scalingCommas counts the commas straight after the last digit.
func scalingCommas(tokens []token) (n int) {
	for _, t := range slices.Backward(tokens) {
		switch t.kind {
		case digit:
			return n
		case comma:
			n++
		default:
			n = 0
		}
	}
	return 0
}

// decimal is the number 0.digits times ten to the power of point. Rounding it, rather than a
// float64, shows 1.005 as 1.01 as spreadsheets do.
type decimal struct {
	digits string // without zeros at either end
	point  int
}

func newDecimal(value float64) decimal {
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(value, 'e', precision-1, 64), "e")
	n, _ := strconv.Atoi(power)
	return decimal{strings.TrimRight(mantissa[:1]+mantissa[2:], "0"), n + 1}
}

// round keeps so many places after the point, and rounds a half up.
func (d decimal) round(places int) decimal {
	keep := d.point + places
	switch {
	case keep >= len(d.digits):
		return d
	case keep < 0:
		return decimal{}
	case d.digits[keep] < '5':
		return decimal{strings.TrimRight(d.digits[:keep], "0"), d.point}
	}
	kept := []byte(strings.TrimRight(d.digits[:keep], "9"))
	if len(kept) == 0 {
		return decimal{"1", d.point + 1}
	}
	kept[len(kept)-1]++
	return decimal{string(kept), d.point}
}

// split returns the digits before and after the point.
func (d decimal) split() (before, after string) {
	switch {
	case d.digits == "":
		return "", ""
	case d.point <= 0:
		return "", strings.Repeat("0", -d.point) + d.digits
	case d.point >= len(d.digits):
		return d.digits + strings.Repeat("0", d.point-len(d.digits)), ""
	}
	return d.digits[:d.point], d.digits[d.point:]
}

// scientific divides a number by a power of ten that is a multiple of the places before the point.
// It returns the quotient, and that power as the tokens show it.
func scientific(number decimal, before, after int, tokens []token) (decimal, string) {
	step, power := max(before, 1), 0
	for pass := 0; pass < 2 && number.digits != ""; pass++ { // rounding may add a digit
		shift := int(math.Floor(float64(number.point-1)/float64(step))) * step
		number.point, power = number.point-shift, power+shift
		number = number.round(after)
	}
	letter, sign := tokens[0].text[:1], strings.Trim(tokens[0].text[1:], "-")
	if power < 0 {
		sign, power = "-", -power
	}
	return number, letter + sign + fillWhole(tokens[1:], strconv.Itoa(power))
}

// padding returns what a place shows if there is no digit for it.
func padding(place token) string {
	if place.text == "?" {
		return " "
	}
	return strings.Trim(place.text, "#")
}

// fillWhole puts the digits of a whole number into their places from the right. The first place takes any extra.
func fillWhole(tokens []token, digits string) string {
	first, grouped := index(tokens, digit), false
	for i := 1; i+1 < len(tokens); i++ {
		grouped = grouped || tokens[i].kind == comma && tokens[i-1].kind == digit && tokens[i+1].kind == digit
	}
	var reversed []string
	written := 0
	write := func(piece string) {
		if piece != "" && piece != " " {
			if written++; grouped && written > 1 && written%3 == 1 {
				reversed = append(reversed, ",")
			}
		}
		reversed = append(reversed, piece)
	}
	for i, t := range slices.Backward(tokens) {
		switch {
		case t.kind == comma && first >= 0 && i > first:
		case t.kind != digit:
			reversed = append(reversed, t.text)
		case digits == "":
			write(padding(t))
		default:
			for more := true; more; more = i == first && digits != "" {
				write(digits[len(digits)-1:])
				digits = digits[:len(digits)-1]
			}
		}
	}
	slices.Reverse(reversed)
	return strings.Join(reversed, "")
}

// fillDecimals puts the digits after the point into their places from the left.
func fillDecimals(tokens []token, digits string) string {
	var shown strings.Builder
	for _, t := range tokens {
		switch {
		case t.kind == comma:
		case t.kind != digit:
			shown.WriteString(t.text)
		case digits == "":
			shown.WriteString(padding(t))
		default:
			shown.WriteByte(digits[0])
			digits = digits[1:]
		}
	}
	return shown.String()
}

// showFraction takes the tokens on either side of the slash, as in "# ?/8" or "??/??".
func showFraction(left, right []token, value float64) string {
	for len(left) > 0 && left[len(left)-1].kind == digit { // the numerator
		left = left[:len(left)-1]
	}
	var places string
	for len(right) > 0 && len(right[0].text) == 1 && strings.ContainsAny(right[0].text, "0123456789#?") {
		places, right = places+right[0].text, right[1:]
	}
	whole := 0.0
	if count(left, digit) > 0 {
		whole, value = math.Modf(value)
	}
	denominator, _ := strconv.ParseFloat(places, 64)
	if denominator == 0 {
		denominator = bestDenominator(value, math.Pow10(min(max(len(places), 1), 7))-1)
	}
	numerator := math.Round(value * denominator)
	if count(left, digit) > 0 && (numerator == 0 || numerator == denominator) {
		return fillWhole(left, general(whole+numerator/denominator)) + fillWhole(right, "")
	}
	fraction := general(numerator) + "/" + general(denominator)
	return fillWhole(left, strings.TrimLeft(general(whole), "0")) + fraction + fillWhole(right, "")
}

// bestDenominator returns that of the last convergent of the value's continued fraction within a limit.
func bestDenominator(value, limit float64) float64 {
	previous, current := 0.0, 1.0
	for _, rest := math.Modf(value); rest > 1e-12; {
		var term float64
		term, rest = math.Modf(1 / rest)
		if term*current+previous > limit {
			break
		}
		previous, current = current, term*current+previous
	}
	return current
}
