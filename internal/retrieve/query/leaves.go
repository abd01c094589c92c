package query

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/analyze"
)

// A word is one word of the query's text.
type word struct {
	analyze.Token
	folded string
}

func wordsOf(text string) (words []word) {
	for token, folded := range analyze.Words(text) {
		words = append(words, word{token, folded})
	}
	return words
}

// plainKind is Form for names such as C++, which must not match a bare C.
func (w word) plainKind() Kind {
	if strings.ContainsAny(w.folded, "+#") {
		return Form
	}
	return Term
}

// atom returns the number of a word's atom, which it adds if it is new, and counts the word.
func (p *parser) atom(kind Kind, folded, written string, edits int) int {
	atom := newAtom(p.Language, kind, folded, written, edits)
	key := Key{kind, string(atom.Text), edits}
	i, known := p.atoms[key]
	if !known {
		i, p.Atoms = len(p.Atoms), append(p.Atoms, atom)
		p.atoms[key], p.stopFrequencies = i, append(p.stopFrequencies, 0)
	}
	p.words++
	p.Atoms[i].Stop = p.Atoms[i].Stop && atom.Stop // "does" and "doe" are one atom
	switch {
	case p.negated:
	case atom.Stop:
		p.stopFrequencies[i]++
	default:
		p.Atoms[i].QueryFrequency++
	}
	return i
}

func (p *parser) add(leaf Leaf) *Node {
	leaf.Negated = p.negated
	p.Leaves = append(p.Leaves, leaf)
	return &Node{Op: Match, Leaf: len(p.Leaves) - 1}
}

// anyOf reads plain language. Its stop words go, unless there is nothing else.
func (p *parser) anyOf(text string) *Node {
	words := append(wordsOf(text), bareNumbers(text)...)
	isStop := func(w word) bool { return p.Language.IsStopWord(w.folded) }
	if content := slices.DeleteFunc(slices.Clone(words), isStop); len(content) > 0 {
		words = content
	}
	var children []Node
	for _, w := range words {
		if atom := p.atom(w.plainKind(), w.folded, text[w.Start:w.End], 0); atom == len(children) {
			leaf := Leaf{Sequences: [][]Element{{{Atom: atom}}}, Written: text[w.Start:w.End]}
			children = append(children, *p.add(leaf))
		}
	}
	return join(Or, children)
}

func (p *parser) leaf(it item) (*Node, error) {
	switch {
	case it.kind == quotedItem && it.tilde > maxSlop:
		fix := fmt.Sprintf("use at most ~%d", maxSlop)
		return nil, &Error{it.column, "a phrase allows too many words among its own", fix}
	case it.kind == wordItem && it.tilde > maxEdits:
		fix := fmt.Sprintf("use ~1 or ~%d, or quote several words for proximity", maxEdits)
		return nil, &Error{it.column, "a word allows too many edits", fix}
	case it.kind == wordItem && it.tilde > 0 && (it.exact || strings.Trim(it.text, "*") != it.text):
		return nil, &Error{it.column, "~ is combined with = or *", "use one of them"}
	}
	asTyped := p.leafOf(it)
	// The text has the second reading of 12,500, but 12500 has none. So the query must name both.
	if bare := withBareNumbers(it.text); bare != it.text && !it.exact {
		it.text = bare
		return join(Or, []Node{*asTyped, *p.leafOf(it)}), nil
	}
	return asTyped, nil
}

func (p *parser) leafOf(it item) *Node {
	if it.kind == wordItem || it.tilde < 0 {
		leaf := Leaf{Sequences: [][]Element{p.sequence(it)}}
		if it.tilde <= 0 {
			leaf.Written = it.text
		}
		return p.add(leaf)
	}
	leaf := Leaf{Slop: it.tilde}
	for part := range strings.FieldsSeq(it.text) {
		if it.text = part; hasWord(part) {
			leaf.Sequences = append(leaf.Sequences, p.sequence(it))
		}
	}
	return p.add(leaf)
}

func (p *parser) sequence(it item) []Element {
	words := wordsOf(it.text)
	elements := make([]Element, len(words))
	for i, w := range words {
		kind, edits := it.kindOf(w, i == 0, i == len(words)-1)
		written := it.text[w.Start:w.End]
		e := &elements[i]
		e.Atom = p.atom(kind, w.folded, written, edits)
		if i > 0 {
			before := words[i-1]
			gap := it.text[min(before.End, w.Start):w.Start]
			e.Adjacent = gap == "" && analyze.Unspaced(before.folded) && analyze.Unspaced(w.folded)
			if it.exact && it.kind == wordItem && gap != "" {
				e.Adjacent, elements[i-1].Follower = true, analyze.Spelling(gap)
			}
		}
		if it.exact {
			e.Spelling = analyze.Spelling(written)
			end := len(it.text)
			if i+1 < len(words) {
				end = max(words[i+1].Start, w.End)
			}
			if gap := analyze.Spelling(it.text[w.End:end]); strings.HasPrefix(strings.ToLower(gap), "'s") {
				e.Follower = gap[:2] // a possessive, which is no word
			}
		}
	}
	return elements
}

// kindOf returns how a word of the item is to be compared. Wildcards and edits
// mean nothing in quotes, or for a character that is a word by itself.
func (it item) kindOf(w word, first, last bool) (kind Kind, edits int) {
	if it.kind == wordItem && !analyze.Unspaced(w.folded) {
		starBefore := first && strings.HasSuffix(it.text[:w.Start], "*")
		starAfter := last && strings.HasPrefix(it.text[w.End:], "*")
		switch {
		case starBefore && starAfter:
			return Infix, 0
		case starBefore:
			return Suffix, 0
		case starAfter:
			return Prefix, 0
		case it.tilde > 0:
			return Fuzzy, it.tilde
		case it.tilde == 0:
			return Form, 0
		}
	}
	if it.exact {
		return Form, 0
	}
	return w.plainKind(), 0
}
