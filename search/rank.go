package search

import (
	"math"
	"slices"

	"github.com/sigsearch/sigsearch/internal/bitset"
	"github.com/sigsearch/sigsearch/internal/parallel"
	"github.com/sigsearch/sigsearch/internal/plan"
	"github.com/sigsearch/sigsearch/internal/query"
	"github.com/sigsearch/sigsearch/internal/segment"
)

// rank scores the files that may match. The inverted engine knows the counts
// behind a score. For the other engines, and for files that are not indexed,
// they are taken from the text, which also settles whether the file matches.
func (r *run) rank() error {
	r.readers, r.holders = make([]*reader, parallel.Workers()), make([]int, len(r.query.Atoms))
	if err := r.plan(); err != nil {
		return err
	}
	sources, err := r.sourcesToCount()
	if err != nil {
		return err
	}
	matches, err := r.count(sources)
	if err != nil {
		return err
	}
	for i, atom := range r.query.Atoms {
		if atom.Weight > 0 && r.holders[i] == 0 {
			r.summary.Absent = append(r.summary.Absent, atom.Typed())
		}
	}

	scorer := r.newScorer()
	r.candidates = newCandidates(r.likelyNeeded(), func(kept []candidate, wanted int, below float64) ([]candidate, float64) {
		s := newSelection(&scorer, kept, wanted, below)
		for _, m := range matches {
			s.offer(candidate{scorer.total(m.counts, m.size), m.source})
		}
		for part, p := range r.plans {
			if p.Exact() {
				s.offerPart(part, p)
			}
		}
		return s.finish(), s.floor
	})
	if r.Explain {
		if err := r.explain(); err != nil {
			return err
		}
	}
	return r.snapshot.Err()
}

func (r *run) plan() error {
	request := plan.Request{Query: r.query, Layout: r.snapshot.Layout, Engine: r.Engine}
	workers := parallel.Workers()
	// Waking another processor takes longer than reading a few lists.
	if r.Engine == segment.Inverted && !slices.ContainsFunc(r.query.Atoms, func(a query.Atom) bool { return a.Term == "" }) {
		workers = 1 + min(workers-1, r.view.Files*len(r.query.Atoms)/1_000_000)
	}
	r.plans = make([]*plan.Plan, len(r.snapshot.Parts))
	err := parallel.EachOn(r.ctx, workers, len(r.plans), func(_, i int) (err error) {
		r.plans[i], err = plan.New(r.ctx, request, r.snapshot.Parts[i].Segment, r.view.Indexed[i])
		return err
	})
	if err != nil {
		return err
	}
	for _, p := range r.plans {
		r.summary.Filter.Blocks += p.Blocks()
		for atom := range r.holders {
			r.holders[atom] += p.Hits(atom).Files.Weight()
		}
	}
	return nil
}

// sourcesToCount returns the files whose counts must come from their text.
// Without a dictionary that includes all that may hold any word that scores,
// as its rarity is part of every score.
func (r *run) sourcesToCount() (sources []source, err error) {
	for i := range r.view.Fresh {
		sources = append(sources, source{unindexed, int32(i)})
	}
	for part, p := range r.plans {
		if p.Exact() {
			continue
		}
		files := p.May
		if !p.Layout.Has(segment.Inverted) {
			var blocks bitset.Set
			if blocks, err = p.Candidates(plan.Count); err != nil {
				return nil, err
			}
			files = slices.Clone(r.view.Indexed[part])
			p.KeepFilesWith(files, blocks)
			files.Or(p.May)
		}
		r.countedFiles = append(r.countedFiles, files)
		for file := range files.Bits() {
			sources = append(sources, source{int32(part), int32(file)})
		}
	}
	return sources, nil
}

// A counted file is known to match.
type counted struct {
	source
	size   int64
	counts []uint32
}

func (r *run) count(sources []source) (matches []counted, err error) {
	hasDictionary := r.snapshot.Layout.Has(segment.Inverted)
	err = parallel.Each(r.ctx, len(sources), func(worker, i int) error {
		found, err := r.reader(worker).examine(r, sources[i], r.name(sources[i]), plan.Count)
		if err != nil || found.outcome == nil {
			return err
		}
		r.mutex.Lock()
		defer r.mutex.Unlock()
		if s := &r.summary; sources[i].part == unindexed {
			s.Searched, s.SearchedBytes = s.Searched+1, s.SearchedBytes+found.size
			s.Unindexed, s.UnindexedBytes = s.Unindexed+1, s.UnindexedBytes+found.size
		}
		for atom, count := range found.outcome.Counts {
			if count > 0 && (sources[i].part == unindexed || !hasDictionary) {
				r.holders[atom]++
			}
		}
		if found.outcome.Matched {
			matches = append(matches, counted{sources[i], found.size, slices.Clone(found.outcome.Counts)})
		}
		return nil
	})
	return matches, err
}

// likelyNeeded returns how many of the best candidates will probably do.
func (r *run) likelyNeeded() int {
	const many, triesForAMatch = 1 << 20, 16
	if r.Limit == 0 || max(r.Limit, r.Offset) > many {
		return math.MaxInt
	}
	if slices.ContainsFunc(r.plans, func(p *plan.Plan) bool { return p.Exact() && !slices.Equal(p.May, p.Sure) }) {
		return triesForAMatch * (r.Offset + r.Limit)
	}
	return r.Offset + r.Limit + 1
}
