package numformat

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
)

const secondsPerDay = 24 * 60 * 60

// Serial returns the number that stands for a date in a workbook whose dates count from 1900.
func Serial(date time.Time) float64 {
	const unixEpoch = 25569
	return unixEpoch + float64(date.UnixMilli())/1000/secondsPerDay
}

// dateOf is the inverse of Serial, for a whole number of seconds.
func dateOf(seconds int64, from1904 bool) time.Time {
	start := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		start = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	} else if seconds < 60*secondsPerDay { // day 60 is 29 February 1900, which did not exist
		start = start.AddDate(0, 0, 1)
	}
	return time.Unix(start.Unix()+seconds, 0).UTC()
}

// showDate shows a number of days as a date, a time or a duration.
func showDate(tokens []token, days float64, from1904 bool) string {
	const year10000 = 2958466
	if math.Abs(days) >= year10000 {
		return general(days)
	}
	var shown strings.Builder
	if days < 0 && index(tokens, elapsed) >= 0 {
		shown.WriteByte('-')
		days = -days
	}
	places := min(count(tokens, digit), 3) // of a second
	perSecond := int64(math.Pow10(places))
	ticks := int64(math.Round(days * secondsPerDay * float64(perSecond)))
	seconds, decimals := ticks/perSecond, fmt.Sprintf("%0*d", places, max(ticks%perSecond, 0))
	date := dateOf(seconds, from1904)
	for i, t := range tokens {
		switch {
		case t.kind == datePart:
			shown.WriteString(showDatePart(tokens, i, date))
		case t.kind == elapsed:
			unit := [...]int64{3600, 60, 1}[strings.IndexByte("hms", t.text[0])]
			fmt.Fprintf(&shown, "%0*d", len(t.text), seconds/unit)
		case t.kind == halfDay:
			shown.WriteString(strings.Split(t.text, "/")[date.Hour()/12])
		case t.kind == digit && decimals != "":
			shown.WriteByte(decimals[0])
			decimals = decimals[1:]
		default:
			shown.WriteString(t.text)
		}
	}
	return shown.String()
}

func showDatePart(tokens []token, at int, date time.Time) string {
	letter, length := tokens[at].text[0], len(tokens[at].text)
	number := func(n int) string { return fmt.Sprintf("%0*d", min(length, 2), n) }
	switch {
	case letter == 'y' && length <= 2:
		return date.Format("06")
	case letter == 'y', letter == 'e':
		return date.Format("2006")
	case letter == 'h' && index(tokens, halfDay) >= 0:
		return number((date.Hour()+11)%12 + 1)
	case letter == 'h':
		return number(date.Hour())
	case letter == 's':
		return number(date.Second())
	case letter == 'd':
		return date.Format([...]string{"2", "02", "Mon", "Monday"}[min(length, 4)-1])
	case length <= 2 && meansMinutes(tokens, at):
		return number(date.Minute())
	case length == 5:
		return date.Month().String()[:1]
	}
	return date.Format([...]string{"1", "01", "Jan", "January"}[min(length, 4)-1])
}

// meansMinutes reports whether an m follows hours or comes before seconds. Any other is a month.
func meansMinutes(tokens []token, at int) bool {
	isPart := func(t token) bool { return t.kind == datePart || t.kind == elapsed }
	if next := slices.IndexFunc(tokens[at+1:], isPart); next >= 0 && tokens[at+1+next].text[0] == 's' {
		return true
	}
	for _, t := range slices.Backward(tokens[:at]) {
		if isPart(t) {
			return t.text[0] == 'h'
		}
	}
	return false
}
