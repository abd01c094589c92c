package extract

import (
	"cmp"
	"strconv"
	"strings"
)

// Word does not store the label of a list item or a numbered heading, such as "Article 4.2". It counts the
// paragraphs of each list, and fills the counts into a pattern (ECMA-376, part 1, section 17.9).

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

// listPlace says which list a paragraph is in. The zero value leaves that to the paragraph's style.
type listPlace struct {
	list  string
	level int // from 1
	style string
}

// numbering labels the paragraphs of a Word document.
type numbering struct {
	lists  map[string]*list
	styles map[string]listPlace // by ID; the field style is the one that it is based on
}

// loadNumbering reads the lists of a document, and the styles that put paragraphs in them.
func (o *ooxml) loadNumbering(related relationships) error {
	lists, styles := o.partsOf(related, "numbering"), o.partsOf(related, "styles")
	if len(lists) == 0 {
		return nil
	}
	o.numbering = numbering{map[string]*list{}, map[string]listPlace{}}
	if err := o.walk(lists[0], o.numbering.listReader()); err != nil || len(styles) == 0 {
		return err
	}
	var id string
	var place listPlace
	return o.walk(styles[0], func(n *node) error {
		if n.starts("style") {
			id, place = shortValue(n, "styleId"), listPlace{}
		} else if place.read(n); n.ends("style") && len(o.numbering.styles) < mostDefinitions {
			o.numbering.styles[id] = place
		}
		return nil
	})
}

// mostDefinitions bounds the lists and the styles that are kept. Paragraphs that use others get no label.
const mostDefinitions = 4096

// shortValue returns an attribute's value, cut to a length that no true one reaches.
func shortValue(n *node, name string) string {
	value := n.attribute(name)
	return string(value[:min(len(value), 255)])
}

// listReader returns a visitor for the part that defines lists.
func (m *numbering) listReader() func(*node) error {
	definitions, current, level := map[string]*list{}, &list{}, 0
	return func(n *node) error {
		if n.kind != startTag || len(definitions) == mostDefinitions || len(m.lists) == mostDefinitions {
			return nil
		}
		switch string(n.name) {
		case "abstractnum":
			current = &list{numbers: new([listLevels]int)}
			definitions[shortValue(n, "abstractNumId")] = current
		case "num":
			current = &list{}
			m.lists[shortValue(n, "numId")] = current
		case "abstractnumid":
			if definition := definitions[shortValue(n, "val")]; definition != nil {
				*current = *definition
			}
		case "lvl", "lvloverride":
			level = min(max(n.number("ilvl"), 0), listLevels-1)
		case "start":
			current.levels[level].start = n.number("val")
		case "startoverride":
			current.levels[level].start, current.restarts[level] = n.number("val"), true
		case "numfmt":
			current.levels[level].format = shortValue(n, "val")
		case "lvltext":
			current.levels[level].pattern = shortValue(n, "val")
		}
		return nil
	}
}

// read takes a node from the properties of a paragraph or a style.
func (p *listPlace) read(n *node) {
	switch {
	case n.starts("numid"):
		p.list = shortValue(n, "val")
	case n.starts("ilvl"):
		p.level = n.number("val") + 1
	case n.starts("pstyle"), n.starts("basedon"):
		p.style = shortValue(n, "val")
	}
}

// label counts a paragraph, and returns its label. That of a bullet or an ordinary paragraph is empty.
func (m *numbering) label(place listPlace) string {
	const longestChain = 16
	for range longestChain {
		if place.style == "" {
			break
		}
		base := m.styles[place.style]
		place = listPlace{cmp.Or(place.list, base.list), cmp.Or(place.level, base.level), base.style}
	}
	l, level := m.lists[place.list], min(max(place.level, 1), listLevels)-1
	if l == nil || l.numbers == nil {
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
