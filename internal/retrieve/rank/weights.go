package rank

import (
	"strings"
	"sync"

	"github.com/sigsearch/sigsearch/internal/text/evidence"
)

// The weights of the fields, as in Robertson, Zaragoza and Taylor, "Simple BM25 extension
// to multiple weighted fields". A word's fields add up to one frequency, which
// saturates apart from that of the text: otherwise a long text that repeats a word
// would leave no room for a name to add anything.
const (
	nameWeight    = 3.0 // shared among the words of the name
	titleWeight   = 3.0 // likewise
	folderWeight  = 0.3
	headingWeight = 0.15
	openingWeight = 0.25

	// A word's fields add at most as much as its text can. A definition adds so many times that.
	definitionShare = 2.0

	// What is left of a definition's share if it is inside a type, if its letter case differs from the
	// query's, and if the query's word could as well be prose.
	memberFactor    = 0.5
	otherCaseFactor = 0.5
	proseFactor     = 0.25

	demotionFactor = 0.5 // for each demotion
)

// share returns the part of the name's weight that a file's definitions of it add.
func (n *name) share(kinds evidence.Kinds) float64 {
	byPlace := func(kinds evidence.Kinds) float64 {
		switch {
		case kinds&evidence.TopLevel != 0:
			return 1
		case kinds != 0:
			return memberFactor
		}
		return 0
	}
	return max(byPlace(kinds&n.style), otherCaseFactor*byPlace(kinds))
}

// A weightedField is what one field adds to a word's frequency.
type weightedField struct {
	name   string
	weight float64
}

func weigh(f evidence.Fields) [5]weightedField {
	sized := func(weight float64, field evidence.Fields) float64 {
		if f&field == 0 {
			return 0
		}
		return weight / float64(f.Length(field))
	}
	return [...]weightedField{
		{"name", sized(nameWeight, evidence.Name)},
		{"folder", sized(folderWeight, evidence.Folder)},
		{"title", sized(titleWeight, evidence.Title)},
		{"heading", sized(headingWeight, evidence.Heading)},
		{"opening", sized(openingWeight, evidence.Opening)},
	}
}

func frequency(f evidence.Fields) (sum float64) {
	for _, field := range weigh(f) {
		sum += field.weight
	}
	return sum
}

// fieldShares is, for each value of a word's fields, the part of the word's weight that they add.
var fieldShares = sync.OnceValue(func() (shares *[evidence.AllFields + 1]float64) {
	shares = new([evidence.AllFields + 1]float64)
	for f := range shares {
		sum := frequency(evidence.Fields(f))
		shares[f] = sum / (sum + k1)
	}
	return shares
})

// useEvidence makes the scorer add evidence to BM25.
func (s *Scorer) useEvidence(eq *EvidenceQuery) {
	s.evidence, s.shares = eq, fieldShares()
	for _, name := range eq.names {
		leaf := s.query.Leaves[name.leaf]
		weight := s.leafWeight(leaf)
		if len(s.query.Leaves) > 1 && leaf.Words() == 1 && strings.ToLower(name.text[1:]) == name.text[1:] {
			weight *= proseFactor
		}
		s.nameWeights = append(s.nameWeights, definitionShare*weight)
	}
}

// definitionScore returns what a file's definitions of a name add.
func (s *Scorer) definitionScore(name int, kinds evidence.Kinds) float64 {
	if kinds == 0 {
		return 0
	}
	return float64(s.nameWeights[name] * s.evidence.names[name].share(kinds))
}

// fieldScore returns what a file's fields add for an atom.
func (s *Scorer) fieldScore(atom int, fields evidence.Fields) float64 {
	return float64(s.weights[atom] * s.shares[(fields|s.evidence.inherited.Fields[atom])&evidence.AllFields])
}

// evidenceScore returns what evidence adds to a score, before any demotion.
func (s *Scorer) evidenceScore(e *Evidence) (score float64) {
	for atom, fields := range e.Fields {
		score += s.fieldScore(atom, fields)
	}
	for i, kinds := range e.Kinds {
		score += s.definitionScore(i, kinds)
	}
	return score
}

// demote returns the score of a file with so many demotions of its own.
func (s *Scorer) demote(score float64, demotions int) float64 {
	for range demotions + s.evidence.inherited.Demotions {
		score *= demotionFactor
	}
	return score
}
