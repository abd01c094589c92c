package extract

import (
	"cmp"
)

// Word does not store the label of a list item or a numbered heading, such as "Article 4.2". It counts the
// paragraphs of each list, and fills the counts into a pattern (ECMA-376, part 1, section 17.9).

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
			level = validLevel(n.number("ilvl"))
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
	return m.lists[place.list].next(place.level - 1)
}
