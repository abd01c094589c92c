package extract

import (
	"strconv"
	"strings"
)

const listLevels = 9

// listLevel is how the items at one depth of a list are labelled.
type listLevel struct {
	start   int
	format  string // such as "decimal" or "lowerRoman"
	pattern string // %1 stands for the number at the first level, and so on
}

// list is a sequence of numbered paragraphs. Lists that share a definition also share their counts.
type list struct {
	levels   [listLevels]listLevel
	numbers  *[listLevels]int // for each level, that of the last item plus one; 0 before the first
	restarts [listLevels]bool // the list's first item at that level does not go on from other lists
}

// mostDefinitions bounds the lists and the styles that are kept. Paragraphs that use others get no label.
const mostDefinitions = 4096

// shortValue returns an attribute's value, cut to a length that bounds the memory for lists.
func shortValue(n *node, name string) string {
	value := n.attribute(name)
	return string(value[:min(len(value), 100)])
}

func validLevel(level int) int { return min(max(level, 0), listLevels-1) }

// next counts an item at a level from 0, and returns its label. A bullet has none, nor has an item of a nil list.
func (l *list) next(level int) string {
	if level = validLevel(level); l == nil || l.numbers == nil {
		return ""
	}
	if l.numbers[level] == 0 || l.restarts[level] {
		l.numbers[level], l.restarts[level] = l.levels[level].start, false
	}
	l.numbers[level]++
	clear(l.numbers[level+1:])
	if l.levels[level].format == "bullet" {
		return ""
	}
	label := l.levels[level].pattern
	for i, outer := range l.levels[:level+1] {
		if l.numbers[i] == 0 { // an item that skips a level counts for that one too
			l.numbers[i] = outer.start + 1
		}
		label = strings.ReplaceAll(label, "%"+strconv.Itoa(i+1), listNumber(l.numbers[i]-1, outer.format))
	}
	return label
}

// listNumber writes a number as a list's format says. Formats of other scripts are written in digits.
func listNumber(n int, format string) string {
	const largest = 4000 // for letters and Roman numerals, which grow with the number
	var shown string
	switch {
	case format == "none", format == "bullet":
		return ""
	case format == "decimalZero" && n >= 0 && n < 10:
		return "0" + strconv.Itoa(n)
	case n < 1 || n >= largest:
		return strconv.Itoa(n)
	case strings.HasSuffix(format, "Letter"):
		shown = strings.Repeat(string(rune('a'+(n-1)%26)), 1+(n-1)/26)
	case strings.HasSuffix(format, "Roman"):
		numerals := strings.Fields("m cm d cd c xc l xl x ix v iv i")
		for i, value := range [...]int{1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1} {
			shown, n = shown+strings.Repeat(numerals[i], n/value), n%value
		}
	default:
		return strconv.Itoa(n)
	}
	if strings.HasPrefix(format, "upper") {
		return strings.ToUpper(shown)
	}
	return shown
}
