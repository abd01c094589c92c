package rank

import (
	"context"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/retrieve/plan"
	"github.com/sigsearch/sigsearch/internal/text/evidence"
)

// SegmentEvidence is what the files of a segment have for a query. It is not safe for concurrent use.
type SegmentEvidence struct {
	query         *EvidenceQuery
	fields, kinds []*plan.Postings // for each atom and each name; nil where no file has any
	demotions     []byte           // nil in a segment of format 1
}

// Unused returns the evidence of a segment for a search that needs none.
func (eq *EvidenceQuery) Unused() *SegmentEvidence { return &SegmentEvidence{query: eq} }

// InSegment looks up the evidence in a plan's segment.
func (eq *EvidenceQuery) InSegment(ctx context.Context, p *plan.Plan) (*SegmentEvidence, error) {
	atoms := len(eq.query.Atoms)
	lists := make([]*plan.Postings, atoms+len(eq.names))
	se := &SegmentEvidence{query: eq, fields: lists[:atoms], kinds: lists[atoms:]}
	if !p.HasEvidence() || bitset.IsEmpty(p.Possible) {
		return se, nil
	}
	index, err := p.Evidence()
	for i := 0; i < len(se.fields) && err == nil; i++ {
		if atom := &eq.query.Atoms[i]; atom.QueryFrequency > 0 {
			se.fields[i], err = p.EvidenceOfAtom(ctx, index, atom)
		}
	}
	for i := 0; i < len(se.kinds) && err == nil; i++ {
		se.kinds[i], err = p.DefinitionsOf(eq.names[i].key)
	}
	if err != nil {
		return nil, err
	}
	for _, postings := range lists {
		if postings != nil {
			p.Prepare(postings)
		}
	}
	se.demotions = p.Demotions()
	return se, nil
}

// Of returns the evidence of one file.
func (se *SegmentEvidence) Of(file int) Evidence {
	found := se.query.none()
	for i, postings := range se.fields {
		if postings != nil {
			found.Fields[i] = evidence.Fields(postings.Count(file))
		}
	}
	for i, postings := range se.kinds {
		if postings != nil {
			found.Kinds[i] = evidence.Kinds(postings.Count(file))
		}
	}
	found.Demotions = se.demotionsOf(file)
	return found
}

// Definitions returns how a file defines each name of the query, or nil if it defines none. It may be called
// concurrently.
func (se *SegmentEvidence) Definitions(file int) (kinds []evidence.Kinds) {
	for i, postings := range se.kinds {
		if postings != nil && postings.Files.Has(file) {
			if kinds == nil {
				kinds = make([]evidence.Kinds, len(se.kinds))
			}
			kinds[i] = evidence.Kinds(postings.Count(file))
		}
	}
	return kinds
}

func (se *SegmentEvidence) demotionsOf(file int) int {
	if se.demotions == nil {
		return 0
	}
	return int(se.demotions[file])
}
