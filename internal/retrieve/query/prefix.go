package query

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/analyze"
)

// This file reads a query that is still being typed. Its last word stands for "word OR word*", so the query
// matches all that it would if it were finished. The scorer shares the word's weight between the two.

// An unfinishedWord is the two atoms of the last word.
type unfinishedWord struct{ whole, prefix int }

// Unfinished returns the two atoms of an unfinished last word, if the query has one.
func (q *Query) Unfinished() (whole, prefix int, ok bool) {
	if q.unfinished == nil {
		return 0, 0, false
	}
	return q.unfinished.whole, q.unfinished.prefix, true
}

// lexUnfinished is lex for a query that may stop anywhere. It closes an open quote and open brackets, drops
// operators that have no operand yet, and marks the item that the text ends in.
func lexUnfinished(text string) ([]item, error) {
	last, _ := utf8.DecodeLastRuneInString(text)
	endsInItem := !isDelimiter(last)
	items, err := lex(text)
	if err != nil { // an open quote is the only error of lex
		if items, err = lex(text + `"`); err != nil {
			return nil, err
		}
	}
	end, items := items[len(items)-1], items[:len(items)-1]
	if n := len(items); n > 0 && endsInItem {
		it := &items[n-1]
		it.unfinished = it.text != "" && it.tilde < 0 && strings.HasSuffix(text, it.text)
	}
	awaitsOperand := []itemKind{andItem, orItem, notItem, openItem}
	for len(items) > 0 && slices.Contains(awaitsOperand, items[len(items)-1].kind) {
		items = items[:len(items)-1]
	}
	open := 0
	for _, it := range items {
		switch it.kind {
		case openItem:
			open++
		case closeItem:
			open--
		}
	}
	for range open {
		items = append(items, item{kind: closeItem, column: end.column})
	}
	return append(items, end), nil
}

// unfinishedLeaf returns the node of the item that the query ends in.
func (p *parser) unfinishedLeaf(it item) (*Node, error) {
	whole, err := p.leaf(it)
	last, ok := endingWord(it.text)
	if err != nil || !ok || p.negated || it.exact {
		return whole, err
	}
	asTyped := whole
	if whole.Op == Or { // of a grouped number and the bare one
		asTyped = &whole.Children[0]
	}
	sequence := p.Leaves[asTyped.Leaf].Sequences[0]
	if p.Atoms[sequence[len(sequence)-1].Atom].Kind != Term {
		return whole, nil
	}
	return join(Or, []Node{*whole, p.addPrefixLeaf(sequence, last, it.text)}), nil
}

// unfinishedAnyOf is anyOf for plain language that is still being typed.
func (p *parser) unfinishedAnyOf(text string) *Node {
	root := p.anyOf(text)
	last, ok := endingWord(text)
	if !ok || last.plainKind() != Term {
		return root
	}
	whole, scores := p.atoms[Key{Term, p.Language.Term(last.folded), 0}]
	if !scores { // a stop word among others
		return root
	}
	return join(Or, []Node{*root, p.addPrefixLeaf([]Element{{Atom: whole}}, last, text)})
}

// addPrefixLeaf adds a leaf that is a sequence with its last word as a prefix.
func (p *parser) addPrefixLeaf(sequence []Element, last word, text string) Node {
	sequence = slices.Clone(sequence)
	end := &sequence[len(sequence)-1]
	p.unfinished = &unfinishedWord{end.Atom, p.atom(Prefix, last.folded, text[last.Start:last.End], 0)}
	end.Atom = p.unfinished.prefix
	return *p.add(Leaf{Sequences: [][]Element{sequence}})
}

// endingWord returns the word that a text ends with, if more letters could follow in it.
func endingWord(text string) (last word, ok bool) {
	words := wordsOf(text)
	if len(words) == 0 {
		return last, false
	}
	last = words[len(words)-1]
	return last, last.End == len(text) && !analyze.Unspaced(last.folded)
}

// SplitByPresence returns the words that count in a score, as typed: those that are in no file, and the others.
// An unfinished word is present if any word starts with it.
func (q *Query) SplitByPresence(files map[Key]int) (absent, present []string) {
	for i, atom := range q.Atoms {
		found := files[atom.Key] > 0
		if u := q.unfinished; u != nil && i == u.prefix {
			continue
		} else if u != nil && i == u.whole {
			found = found || files[q.Atoms[u.prefix].Key] > 0
		}
		switch {
		case atom.QueryFrequency == 0:
		case found:
			present = append(present, atom.Typed())
		default:
			absent = append(absent, atom.Typed())
		}
	}
	return absent, present
}
