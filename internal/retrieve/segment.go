package retrieve

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index/engines"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/retrieve/plan"
	"github.com/sigsearch/sigsearch/internal/retrieve/rank"
	"github.com/sigsearch/sigsearch/internal/retrieve/verify"
)

// A segmentSource is the files that one segment has as they are. The inverted
// engine knows the counts behind a score. With any other engine they are taken
// from the candidate blocks, which also settles whether a file matches.
type segmentSource struct {
	*folder
	plan    *plan.Plan
	inScope bitset.Set
	stored  *rank.SegmentEvidence

	// Under a signature engine, the files that were read for their counts, and those of them that match.
	read    bitset.Set
	matches countedFiles
}

// open plans the query, and looks up the evidence for it.
func (s *segmentSource) open(ctx context.Context, seg *segment.Segment) (err error) {
	request := plan.Request{Query: s.Query, Layout: s.Snapshot.Layout, Engine: s.Engine}
	if s.opts.Names {
		if request.ByName, err = s.matchNames(ctx, seg.Files(), memberPaths(seg, s.inScope)); err != nil {
			return err
		}
	}
	if request.InNoise, err = s.findNoise(ctx, seg); err != nil {
		return err
	}
	if s.plan, err = plan.New(ctx, request, seg, s.inScope); err != nil {
		return err
	}
	if s.opts.PlainBM25 && s.opts.Detail != WithLines { // under any ranking, definitions help to choose lines
		s.stored = s.evidence.Unused()
		return nil
	}
	s.stored, err = s.evidence.InSegment(ctx, s.plan)
	return err
}

func (s *segmentSource) addStatistics(ctx context.Context, sum *rank.Statistics) error {
	p, hasDictionary := s.plan, s.plan.Layout.Has(engines.Inverted)
	for i := range s.Query.Atoms {
		sum.AddFrequency(&s.Query.Atoms[i], p.Postings(i).Files.Weight())
	}
	if p.HasCounts() {
		return nil
	}
	s.read = p.Possible
	if !hasDictionary { // then all files that may hold a word must be read, for its frequency
		blocks, err := p.CandidateBlocks(plan.Count)
		if err != nil {
			return s.Snapshot.Explain(err)
		}
		s.read = slices.Clone(s.inScope)
		p.KeepFilesWith(s.read, blocks)
		s.read.Or(p.Possible)
	}
	files := slices.Collect(s.read.Bits())
	err := s.matches.count(ctx, len(files), func(worker, i int) (int, reading, error) {
		found, err := s.readFile(ctx, worker, files[i], p.Path(files[i]), plan.Count)
		return files[i], found, err
	}, func(found reading) {
		if !hasDictionary {
			found.addFrequencies(s.Query, sum)
		}
	})
	for i := range s.matches {
		s.matches[i].Evidence = s.stored.Of(s.matches[i].file)
	}
	return err
}

func (s *segmentSource) rank(sum *rank.Statistics, c *rank.Collector) {
	if s.plan.HasCounts() {
		s.scorerUnder(sum).ScoreSegment(s.plan, s.stored, c)
	} else {
		s.matches.rank(s.scorerUnder(sum), c)
	}
}

func (s *segmentSource) explain(file int) []rank.Part {
	if !s.plan.HasCounts() {
		return s.scorer.Explain(&s.matches.find(file).Features)
	}
	features := rank.Features{Size: s.plan.Size(file), Evidence: s.stored.Of(file)}
	for atom := range s.Query.Atoms {
		s.plan.Prepare(s.plan.Postings(atom))
		features.Counts = append(features.Counts, s.plan.Postings(atom).Count(file))
	}
	return s.scorer.Explain(&features)
}

func (s *segmentSource) mayOfferMisses() bool {
	return s.plan.HasCounts() && !s.plan.IsExact()
}

func (s *segmentSource) countMatches() (least, most int) {
	switch {
	case !s.plan.HasCounts():
		return len(s.matches), len(s.matches)
	case s.Cached: // any of the files may have changed
		return 0, s.plan.Possible.Weight()
	}
	return s.plan.Certain.Weight(), s.plan.Possible.Weight()
}

func (s *segmentSource) path(file int) string { return s.prefix + s.plan.Path(file) }

func (s *segmentSource) part(file int) string { return s.plan.Note(file).Part }

// verify reads as little as the detail needs: often nothing.
func (s *segmentSource) verify(ctx context.Context, worker int, c rank.Ranked, detail Detail) (*Match, error) {
	match, err := s.newMatch(c)
	if err != nil {
		return nil, err
	}
	if match.Part = s.part(int(c.File)); detail == PathsOnly && s.isCertain(int(c.File), match.Name) {
		return match, nil
	}
	purpose := plan.FindLines
	if detail == PathsOnly {
		purpose = plan.Decide
	} else {
		match.Title = s.plan.Note(int(c.File)).Title
	}
	found, err := s.readFile(ctx, worker, int(c.File), match.Name, purpose)
	return found.complete(match, detail), err
}

// isCertain reports whether a candidate is known to match as it is now.
func (s *segmentSource) isCertain(file int, name string) bool {
	switch {
	case !s.plan.HasCounts():
		return true // its text was read for its score
	case !s.plan.Certain.Has(file):
		return false
	case !s.Cached:
		return true
	}
	now, err := walk.Stat(s.Snapshot.Path(name))
	return err == nil && now.Stamp == s.plan.Stamp(file)
}

// readFile reads a file's candidate blocks, or all of it if it is no longer as it was indexed.
func (s *segmentSource) readFile(
	ctx context.Context, worker, file int, name string, purpose plan.Purpose,
) (reading, error) {
	found, err := s.reader(worker).readBlocks(ctx, s, file, name, purpose)
	if changed := errors.Is(err, verify.ErrChanged); changed && s.part(file) != "" {
		found, err = s.reader(worker).readChangedPart(ctx, name, s.part(file), purpose)
	} else if changed {
		found, err = s.reader(worker).readWhole(ctx, name, purpose, s.plan.ByName.Truths(file))
		found.parts = nil // if it has just become a mailbox, those are new documents
	}
	return found, s.Snapshot.Explain(cmp.Or(err, s.plan.Err()))
}
