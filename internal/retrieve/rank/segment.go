package rank

import (
	"context"
	"math/bits"

	"github.com/sigsearch/sigsearch/internal/retrieve/plan"
	"github.com/sigsearch/sigsearch/internal/text/evidence"
)

// SegmentEvidence is what the files of a segment have for a query. It is not safe for concurrent use.
type SegmentEvidence struct {
	query         *EvidenceQuery
	fields, kinds []evidenceList // for each atom and each name
	demotions     []byte         // nil in a segment of format 1
	file          Evidence       // of the one in hand
}

type evidenceList struct {
	*plan.Postings            // nil if no file has any
	values         [64]uint32 // in the 64 files in hand
}

// InSegment looks up the evidence in a plan's segment.
func (eq *EvidenceQuery) InSegment(ctx context.Context, p *plan.Plan) (*SegmentEvidence, error) {
	se := &SegmentEvidence{query: eq, file: eq.none()}
	se.fields, se.kinds = make([]evidenceList, len(eq.query.Atoms)), make([]evidenceList, len(eq.names))
	if !p.HasEvidence() || p.Possible.Weight() == 0 {
		return se, nil
	}
	index, err := p.Evidence()
	for i := 0; i < len(se.fields) && err == nil; i++ {
		if atom := &eq.query.Atoms[i]; atom.QueryFrequency > 0 {
			se.fields[i].Postings, err = p.EvidenceOfAtom(ctx, index, atom)
		}
	}
	for i := 0; i < len(se.kinds) && err == nil; i++ {
		se.kinds[i].Postings, err = p.DefinitionsOf(index, eq.names[i].key)
	}
	se.demotions = p.Demotions()
	return se, err
}

// Of returns the evidence of one file. It is fastest for files in ascending order.
func (se *SegmentEvidence) Of(file int) Evidence {
	se.read(file/64, 1<<(file%64))
	found := se.query.none()
	se.fill(&found, file)
	return found
}

// Defines reports whether a file defines a name of the query. It may be called concurrently.
func (se *SegmentEvidence) Defines(file int) bool {
	for i := range se.kinds {
		if list := se.kinds[i].Postings; list != nil && list.Files.Has(file) {
			return true
		}
	}
	return false
}

// read decodes the evidence of some of the 64 files of a word of a bit set, and returns those that have any.
func (se *SegmentEvidence) read(word int, files uint64) (some uint64) {
	for _, lists := range [...][]evidenceList{se.fields, se.kinds} {
		for i := range lists {
			if l := &lists[i]; l.Postings != nil && files&l.Files[word] != 0 {
				l.ReadCounts(word, files&l.Files[word], 0, &l.values)
				some |= files & l.Files[word]
			}
		}
	}
	return some
}

func (l *evidenceList) value(file int) uint32 {
	if l.Postings == nil || !l.Files.Has(file) {
		return 0
	}
	return l.values[file%64]
}

// fill sets the evidence of one of the files last read.
func (se *SegmentEvidence) fill(e *Evidence, file int) {
	for i := range se.fields {
		e.Fields[i] = evidence.Fields(se.fields[i].value(file))
	}
	for i := range se.kinds {
		e.Kinds[i] = evidence.Kinds(se.kinds[i].value(file))
	}
	e.Demotions = se.demotionsOf(file)
}

func (se *SegmentEvidence) demotionsOf(file int) int {
	if se.demotions == nil {
		return 0
	}
	return int(se.demotions[file])
}

// ScoreSegment collects the candidates of a plan, scored from its postings and its evidence.
//
// Most files have no evidence, and are skipped by the bounds on their text's score. A file
// with evidence is skipped if the best possible text would not lift it to the threshold.
func (s *Scorer) ScoreSegment(p *plan.Plan, se *SegmentEvidence, c *Collector) {
	var common float64 // the evidence score of a file that has none of its own
	if s.evidence == nil {
		se = nil
	} else {
		common = s.evidenceScore(new(se.query.none()))
	}
	m := &s.maxScore
	m.start(s.weights, p)
	m.setThreshold(c.threshold-common, s.base)
	sizes := p.Sizes()
	var scores, evidenceScores [64]float64
	for word, files := range p.Possible {
		if files == 0 {
			continue
		}
		if c.threshold-common != m.threshold {
			m.setThreshold(c.threshold-common, s.base)
		}
		var lifted uint64
		if se != nil {
			lifted = se.read(word, files)
		}
		for rest := lifted; rest != 0; rest &= rest - 1 {
			bit := bits.TrailingZeros64(rest) % 64
			se.fill(&se.file, 64*word+bit)
			if evidenceScores[bit] = s.evidenceScore(&se.file); evidenceScores[bit]+m.total < c.threshold {
				files &^= rest & -rest
			}
		}
		files = m.narrow(word, files, lifted)
		for i := range m.terms {
			t := &m.terms[i]
			for holders := files & t.postings.Files[word]; holders != 0; holders &= holders - 1 {
				bit := bits.TrailingZeros64(holders) % 64
				scores[bit] += s.termScore(t.weight, t.counts[bit], sizes.Of(64*word+bit))
			}
		}
		for ; files != 0; files &= files - 1 {
			bit := bits.TrailingZeros64(files) % 64
			score := scores[bit] + common
			if lifted&files&-files != 0 {
				score = scores[bit] + evidenceScores[bit]
			}
			if scores[bit] = 0; score < c.threshold {
				continue
			}
			if se != nil {
				score = s.demote(score, se.demotionsOf(64*word+bit))
			}
			c.Collect(64*word+bit, score)
		}
	}
}
