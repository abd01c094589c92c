package extract

import (
	"cmp"
	"strconv"
)

// odfLists labels the list items and numbered headings of an OpenDocument file, which need not store the labels.
type odfLists struct {
	styles   map[string]*list // by name; each has the counts of the last list in that style
	outline  *list            // the style of headings
	defining *list
	counts   map[string]*[listLevels]int // of the lists that others may continue, by ID

	current  *list // the outermost open list
	depth    int   // how many lists are open
	newItem  bool  // the next paragraph is the first of an item
	labelled bool  // the open paragraph has been given a label
}

func newODFLists() *odfLists {
	return &odfLists{styles: map[string]*list{}, counts: map[string]*[listLevels]int{}}
}

// visit follows the styles and lists, and returns the label of the paragraph that n starts, if any.
func (o *odfLists) visit(n *node) (label string) {
	if n.ends("list") {
		o.depth, o.newItem = max(o.depth-1, 0), false
	}
	if n.kind != startTag {
		return ""
	}
	switch string(n.name) {
	case "outline-style":
		o.defining = &list{numbers: new([listLevels]int)}
		o.outline = o.defining
	case "list-style":
		if o.defining = (&list{numbers: new([listLevels]int)}); len(o.styles) < mostDefinitions {
			o.styles[shortValue(n, "name")] = o.defining
		}
	case "list-level-style-number", "outline-level-style":
		if level := n.number("level") - 1; o.defining != nil && level == validLevel(level) {
			o.defining.levels[level] = odfListLevel(n, level)
		}
	case "list":
		if o.depth, o.newItem = o.depth+1, false; o.depth == 1 {
			o.startList(n)
		}
	case "list-item":
		if o.newItem = true; o.current != nil && n.attribute("start-value") != nil {
			o.current.numbers[validLevel(o.depth-1)] = n.number("start-value")
		}
	case "p", "h":
		if o.newItem {
			label = o.current.next(o.depth - 1)
		} else if n.starts("h") && o.depth == 0 && !isTrue(n.attribute("is-list-header")) {
			label = o.outline.next(n.number("outline-level") - 1)
		}
		o.newItem, o.labelled = false, label != ""
	case "number": // the label as the file stores it
		if o.labelled {
			n.skip()
		}
	}
	return label
}

func (o *odfLists) startList(n *node) {
	if o.current = o.styles[shortValue(n, "style-name")]; o.current == nil {
		return
	}
	if earlier := o.counts[shortValue(n, "continue-list")]; earlier != nil {
		o.current.numbers = earlier
	} else if !isTrue(n.attribute("continue-numbering")) {
		o.current.numbers = new([listLevels]int)
	}
	if id := shortValue(n, "id"); id != "" && len(o.counts) < mostDefinitions {
		o.counts[id] = o.current.numbers
	}
}

// odfListLevel reads the definition of a level, counted from 0.
func odfListLevel(n *node, level int) listLevel {
	format := map[string]string{
		"": "none", "a": "lowerLetter", "A": "upperLetter", "i": "lowerRoman", "I": "upperRoman",
	}[shortValue(n, "num-format")]
	pattern := shortValue(n, "num-prefix")
	for outer := max(level+1-max(n.number("display-levels"), 1), 0); outer < level; outer++ {
		pattern += "%" + strconv.Itoa(outer+1) + "."
	}
	pattern += "%" + strconv.Itoa(level+1) + shortValue(n, "num-suffix")
	return listLevel{start: cmp.Or(n.number("start-value"), 1), format: format, pattern: pattern}
}
