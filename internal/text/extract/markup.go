package extract

// role is what an element of an office file's XML does to the text.
type role uint8

const (
	inline    role = iota // nothing
	run                   // holds text
	paragraph             // holds runs
	prose                 // a paragraph that holds text itself
	aside                 // holds paragraphs that stand apart from the text around it
	cell
	row
	space // separates words, at its start and its end
	tab
	lineBreak
	hidden // holds nothing that a reader sees
)

// markup lays out the XML of an office file, a paragraph or table row to a line. A paragraph
// inside another one, as in a text box, is an aside of the flow.
type markup struct {
	flow
	roleOf func(*node) role

	depth   int            // how many paragraphs and asides are open
	isProse uint64         // a bit for each of those, the innermost lowest
	rows    [maxLevels]int // how many table rows are open at each depth
	runs    int            // how many runs are open
	written int            // a count of the pieces of text so far
}

func newMarkup(out *layout, roleOf func(*node) role) *markup {
	return &markup{flow: flow{main: out}, roleOf: roleOf}
}

// current returns where the text of the innermost paragraph goes.
func (m *markup) current() *layout { return m.at(m.depth - 1) }

func (m *markup) write(text []byte) {
	m.written++
	m.current().words(text)
}

// writeLine writes text as a paragraph of its own.
func (m *markup) writeLine(text []byte) { m.at(m.depth).line(text) }

func (m *markup) visit(n *node) error {
	if n.kind == textNode {
		if m.runs > 0 || m.isProse&1 == 1 {
			m.write(n.text)
		}
		return m.main.err
	}
	step := 1
	if n.kind == endTag {
		step = -1
	}
	switch r := m.roleOf(n); r {
	case run:
		m.runs = max(m.runs+step, 0)
	case paragraph, prose, aside:
		m.nest(r, n.kind)
	case row:
		*m.openRows() = max(*m.openRows()+step, 0)
		m.endBlock(lineGap)
	case cell:
		m.at(m.depth).separate(cellGap)
	case space:
		m.current().separate(wordGap)
	case tab:
		m.current().separate(cellGap)
	case lineBreak:
		m.current().separate(lineGap)
	case hidden:
		if n.kind == startTag {
			n.skip()
		}
	}
	return m.main.err
}

func (m *markup) openRows() *int { return &m.rows[min(m.depth, maxLevels-1)] }

// nest enters or leaves a paragraph or an aside.
func (m *markup) nest(r role, kind nodeKind) {
	if kind == endTag {
		m.depth, m.isProse = max(m.depth-1, 0), m.isProse>>1
	}
	if *m.openRows() > 0 {
		m.endBlock(wordGap)
	} else {
		m.endBlock(lineGap)
	}
	if kind == startTag {
		if m.depth, m.isProse = m.depth+1, m.isProse<<1; r == prose {
			m.isProse |= 1
		}
	}
}

// endBlock separates two paragraphs or rows. Between those of the main text is the place for the asides.
func (m *markup) endBlock(g gap) {
	m.at(m.depth).separate(g)
	if m.depth == 0 && m.rows[0] == 0 {
		m.release()
	}
}
