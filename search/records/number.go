package records

import (
	"bytes"
	"strconv"
)

// maxPlainZeros is the most zeros that a canonical number spells out.
const maxPlainZeros = 20

// canonical returns the one spelling of the JSON number in text, so that 1, 1.0
// and 10e-1 are equal bytes. It works on the digits, so no number is too large to
// be exact. Text that is no number comes back as it is.
func canonical(text []byte) []byte {
	rest, negative := bytes.CutPrefix(text, []byte("-"))
	whole, rest := leadingDigits(rest)
	if len(whole) == 0 || len(whole) > 1 && whole[0] == '0' {
		return text
	}
	if len(rest) == 0 && len(whole) <= maxPlainZeros && (!negative || whole[0] != '0') {
		return text
	}
	var fraction []byte
	if len(rest) > 0 && rest[0] == '.' {
		if fraction, rest = leadingDigits(rest[1:]); len(fraction) == 0 {
			return text
		}
	}
	exponent := -len(fraction)
	if len(rest) > 0 {
		if rest[0] != 'e' && rest[0] != 'E' {
			return text
		}
		written, err := strconv.ParseInt(string(rest[1:]), 10, 48)
		if err != nil {
			return text
		}
		exponent += int(written)
	}
	padded := bytes.TrimLeft(append(bytes.Clone(whole), fraction...), "0")
	digits := bytes.TrimRight(padded, "0")
	if len(digits) == 0 {
		return []byte("0")
	}
	var number []byte
	if negative {
		number = []byte("-")
	}
	return appendDecimal(number, digits, exponent+len(padded)-len(digits))
}

// appendDecimal appends digits × 10^exponent.
func appendDecimal(b, digits []byte, exponent int) []byte {
	zeros := func(n int) []byte { return bytes.Repeat([]byte("0"), n) }
	switch point := len(digits) + exponent; {
	case exponent > maxPlainZeros || point < -maxPlainZeros:
		return strconv.AppendInt(append(append(b, digits...), 'e'), int64(exponent), 10)
	case exponent >= 0:
		return append(append(b, digits...), zeros(exponent)...)
	case point > 0:
		return append(append(append(b, digits[:point]...), '.'), digits[point:]...)
	default:
		return append(append(append(b, "0."...), zeros(-point)...), digits...)
	}
}

func leadingDigits(text []byte) (digits, rest []byte) {
	n := 0
	for n < len(text) && '0' <= text[n] && text[n] <= '9' {
		n++
	}
	return text[:n], text[n:]
}
