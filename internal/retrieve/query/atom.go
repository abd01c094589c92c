package query

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/inverted"
)

// A Kind is how an atom compares its text with a word.
type Kind uint8

// All kinds but Term see the folded word as written, not its stem.
const (
	Term Kind = iota
	Form
	Prefix
	Suffix
	Infix
	Fuzzy
)

// An Atom is one word or pattern of a query: a test that a word of the text passes
// or fails. A score is a sum over atoms.
type Atom struct {
	Kind  Kind
	Text  []byte
	Edits int // for Fuzzy

	Written        string // as first typed
	Term           string // of all words that match; empty for patterns
	Stop           bool   // each word of the query that gave it is a stop word
	Start          []byte // what all words that match start with
	QueryFrequency int    // how many times it counts in a score
	Key            Key
}

// A Key names an atom in a way that does not depend on the language, so that
// indexes with different stemmers can add up their statistics.
type Key struct {
	kind  Kind
	word  string // as first typed, but folded
	edits int
}

func newAtom(language analyze.Language, kind Kind, word, written string, edits int) Atom {
	a := Atom{Kind: kind, Text: []byte(word), Edits: edits, Written: written, Key: Key{kind, word, edits}}
	switch kind {
	case Term:
		a.Term = language.Term(word)
		a.Text, a.Start = []byte(a.Term), []byte(language.Prefix(a.Term))
	case Form:
		a.Term, a.Start = language.Term(word), a.Text
	case Prefix:
		a.Start = a.Text
	}
	a.Stop = a.Term != "" && language.IsStopWord(word)
	return a
}

// Matches tests a folded word, or for a Term atom the word's term.
func (a *Atom) Matches(word []byte) bool { return a.MatchesText(word, a.Text) }

// MatchesText compares a word with other text in the atom's way.
func (a *Atom) MatchesText(word, text []byte) bool {
	switch a.Kind {
	case Prefix:
		return bytes.HasPrefix(word, text)
	case Suffix:
		return bytes.HasSuffix(word, text)
	case Infix:
		return bytes.Contains(word, text)
	case Fuzzy:
		return WithinEdits(word, text, a.Edits)
	}
	return bytes.Equal(word, text)
}

// Pattern describes the words that match an atom other than a Term.
func (a *Atom) Pattern() inverted.Pattern {
	return inverted.Pattern{
		Text: a.Text, Edits: a.Edits,
		AnyStart: a.Kind == Suffix || a.Kind == Infix, AnyEnd: a.Kind == Prefix || a.Kind == Infix,
	}
}

// SievePrefix returns what all words that match start with, as [analyze.NewSieve] takes it.
func (a *Atom) SievePrefix() string {
	if a.Kind == Infix || a.Kind == Suffix {
		return "*" + string(a.Text)
	}
	return string(a.Start)
}

// Typed returns a word as it was typed, and a pattern with its marks.
func (a *Atom) Typed() string {
	if a.Term == "" {
		return a.String()
	}
	return a.Written
}

func (a *Atom) String() string {
	switch a.Kind {
	case Form:
		return fmt.Sprintf("%s~0", a.Text)
	case Prefix:
		return fmt.Sprintf("%s*", a.Text)
	case Suffix:
		return fmt.Sprintf("*%s", a.Text)
	case Infix:
		return fmt.Sprintf("*%s*", a.Text)
	case Fuzzy:
		return fmt.Sprintf("%s~%d", a.Text, a.Edits)
	}
	return string(a.Text)
}

// WithinEdits reports whether so many insertions, deletions, replacements and swaps
// of neighbouring characters can turn a into b.
func WithinEdits(a, b []byte, edits int) bool {
	if max(len(a)-len(b), len(b)-len(a)) > utf8.UTFMax*edits {
		return false
	}
	return withinEdits(a, b, utf8.RuneCount(a)-utf8.RuneCount(b), edits)
}

// withinEdits is WithinEdits for an a that has surplus characters more than b.
func withinEdits(a, b []byte, surplus, edits int) bool {
	if max(surplus, -surplus) > edits {
		return false
	}
	if edits == 0 {
		return bytes.Equal(a, b)
	}
	for len(a) > 0 && len(b) > 0 {
		x, xSize := utf8.DecodeRune(a)
		y, ySize := utf8.DecodeRune(b)
		restA, restB := a[xSize:], b[ySize:]
		if x == y {
			a, b = restA, restB
			continue
		}
		swapped := bytes.HasPrefix(restA, b[:ySize]) && bytes.HasPrefix(restB, a[:xSize])
		return withinEdits(restA, restB, surplus, edits-1) ||
			withinEdits(restA, b, surplus-1, edits-1) || withinEdits(a, restB, surplus+1, edits-1) ||
			swapped && withinEdits(restA[ySize:], restB[xSize:], surplus, edits-1)
	}
	return true // the surplus is all that is left
}
