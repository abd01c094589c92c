package rank

import (
	"strings"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/retrieve/query"
	"github.com/sigsearch/sigsearch/internal/text/evidence"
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

// DefinedAt returns the offset of the best definition in a document of each name of the query. Stored is how the
// index says that the document defines each, or nil. It lets the search end at the last of those definitions.
func (eq *EvidenceQuery) DefinedAt(doc evidence.Document, stored []evidence.Kinds) (offsets []int64) {
	type best struct {
		share, attainable float64
		offset            int
	}
	found, open := make([]best, len(eq.names)), 0
	for i, name := range eq.names {
		if found[i].attainable = 1; stored != nil {
			found[i].attainable = name.share(stored[i])
		}
		if found[i].attainable > 0 {
			open++
		}
	}
	if open == 0 {
		return nil
	}
	for d := range evidence.Definitions(doc) {
		for i := range eq.names {
			if name, b := &eq.names[i], &found[i]; d.Key == name.key && name.share(d.Kinds) > b.share {
				if b.share, b.offset = name.share(d.Kinds), d.Offset; b.share == b.attainable {
					open--
				}
			}
		}
		if open == 0 {
			break
		}
	}
	for _, b := range found {
		if b.share > 0 {
			offsets = append(offsets, int64(b.offset))
		}
	}
	return offsets
}
