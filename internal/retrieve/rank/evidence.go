package rank

import (
	"strings"
	"sync"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/retrieve/query"
	"github.com/sigsearch/sigsearch/internal/text/evidence"
)

// The weights of the fields, as in Robertson, Zaragoza and Taylor, "Simple BM25 extension
// to multiple weighted fields". A word's fields add up to one frequency, which
// saturates apart from that of the text: otherwise a long text that repeats a word
// would leave no room for a name to add anything.
var (
	nameWeight    = 3.0 // shared among the words of the name
	titleWeight   = 3.0 // likewise
	folderWeight  = 0.3
	headingWeight = 0.15
	openingWeight = 0.25

	// The most that a word's fields add, and what a definition adds. The unit is the most
	// that the text can add for the same words.
	fieldsShare     = 1.0
	definitionShare = 2.0

	// What is left of a definition's share if it is inside a type, if its letter case differs from the
	// query's, and if the query's word could as well be prose.
	memberFactor    = 0.5
	otherCaseFactor = 0.5
	proseFactor     = 0.25

	demotionFactor = 0.5 // for each demotion
)

// Evidence is what one file has, besides its text, for one query.
type Evidence struct {
	Fields    []evidence.Fields // for each atom
	Kinds     []evidence.Kinds  // for each name in the query
	Demotions int
}

// A name is a word of the query that source code might define.
type name struct {
	text  string
	leaf  int
	key   evidence.Key
	style evidence.Kinds // those in its letter case
}

// An EvidenceQuery is what a query looks for in the evidence of files.
type EvidenceQuery struct {
	query *query.Query
	names []name
	// inherited is what all the files have from the folders above their index.
	inherited Evidence
}

// NewEvidenceQuery returns the evidence query for the files under a root, in a search of the
// folder base. Both are absolute, with slashes.
//
// A score must not depend on where an index has its root. So the names of the root's own folders
// count for all its files, and only the folders below base demote.
func NewEvidenceQuery(q *query.Query, root, base string) *EvidenceQuery {
	eq := &EvidenceQuery{query: q}
	for i, leaf := range q.Leaves {
		// The name in os.ReadFile or fs::read() is the last part.
		text := strings.TrimSuffix(strings.TrimSuffix(leaf.Written, ")"), "(")
		if text = text[strings.LastIndexAny(text, ".:>")+1:]; !leaf.Negated && evidence.IsName([]byte(text)) {
			key, style := evidence.Identify([]byte(text))
			eq.names = append(eq.names, name{text, i, key, style})
		}
	}
	eq.inherited = eq.none()
	eq.inherited.Demotions = evidence.FolderDemotions(root) - evidence.FolderDemotions(base)
	for word := range evidence.FolderWords(root, q.Language) {
		for i := range q.Atoms {
			atom, text := &q.Atoms[i], word
			if atom.Kind == query.Term && strings.HasPrefix(word, string(atom.Start)) {
				text = q.Language.Term(word)
			}
			if atom.Matches([]byte(text)) {
				eq.inherited.Fields[i] = evidence.Folder
			}
		}
	}
	return eq
}

func (eq *EvidenceQuery) none() Evidence {
	return Evidence{Fields: make([]evidence.Fields, len(eq.query.Atoms)), Kinds: make([]evidence.Kinds, len(eq.names))}
}

// InProfile returns the evidence of a file that is read whole.
func (eq *EvidenceQuery) InProfile(profile *evidence.Profile, vocabulary *analyze.Vocabulary) Evidence {
	found := eq.none()
	for _, word := range profile.Words {
		for i := range eq.query.Atoms {
			atom, id := &eq.query.Atoms[i], word.ID
			if atom.Kind == query.Term {
				id = vocabulary.Term(id)
			}
			if atom.Matches(vocabulary.Spelling(id)) {
				found.Fields[i] |= word.Fields
			}
		}
	}
	for _, definition := range profile.Definitions {
		for i, name := range eq.names {
			if name.key == definition.Key {
				found.Kinds[i] |= definition.Kinds
			}
		}
	}
	found.Demotions = profile.Demotions
	return found
}

// DefinedAt returns the offset of the best definition in a document of each name of the query.
func (eq *EvidenceQuery) DefinedAt(doc evidence.Document) (offsets []int64) {
	if len(eq.names) == 0 {
		return nil
	}
	definitions := evidence.Definitions(doc)
	for _, name := range eq.names {
		best, offset := 0.0, 0
		for _, d := range definitions {
			if share := name.share(d.Kinds); d.Key == name.key && share > best {
				best, offset = share, d.Offset
			}
		}
		if best > 0 {
			offsets = append(offsets, int64(offset))
		}
	}
	return offsets
}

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
		shares[f] = fieldsShare * sum / (sum + k1)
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
