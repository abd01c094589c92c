package rank

import (
	"cmp"
	"math/bits"
	"slices"
	"sync"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/retrieve/plan"
	"github.com/sigsearch/sigsearch/internal/text/evidence"
)

// A list is postings that add to the scores of their files.
type list struct {
	*plan.Postings
	kind   listKind
	index  int     // of its atom or name
	weight float64 // no file gets more from it
	shares *boundShares

	// In the range of 64 files in hand:
	files uint64
	bound float64 // no file gets more from it
	value uint32  // for the file in hand
}

type listKind uint8

const (
	textList listKind = iota
	fieldList
	definitionList
)

// A segmentScorer finds the best files of a segment without scoring the others. It divides the files into ranges of
// 64 and adds up the lists' bounds for each range. The most promising ranges of all segments are scored first, so
// that the collector's threshold rises early and most ranges fall below it. Within a range, files are dropped as in
// MaxScore: Turtle and Flood, "Query evaluation: strategies and optimizations".
type segmentScorer struct {
	*Scorer
	collector *Collector
	source    int
	segment   *segment.Segment
	possible  []uint64         // the files of each range that may match
	evidence  *SegmentEvidence // nil for plain BM25
	sizes     segment.Sizes
	common    float64 // the evidence score of a file that has none of its own

	lists      []list  // the heaviest first
	active     []*list // those that have some of the files in hand
	textShares textShares
	sums       []float64 // for each range, the most that its files can score, or done
	highest    float64   // of sums
	file       Features
}

// done stands for the bound of a range that has no more to give. It is below any score.
const done = -1

var segmentScorers = sync.Pool{New: func() any { return new(segmentScorer) }}

// ScoreSegment offers the collector the candidates of a plan, to be scored from its postings and its evidence.
func (s *Scorer) ScoreSegment(p *plan.Plan, se *SegmentEvidence, c *Collector) {
	if bitset.IsEmpty(p.Possible) {
		return
	}
	g := segmentScorers.Get().(*segmentScorer)
	g.start(s, p, se, c)
	sums := slices.Grow(g.sums[:0], len(p.Possible))[:len(p.Possible)]
	for word := range sums {
		sums[word] = g.common
	}
	for i := range g.lists {
		l := &g.lists[i]
		l.AddBounds(sums, l.weight, l.shares)
	}
	highest := float64(done)
	for word, sum := range sums {
		if sum > highest && p.Possible[word] != 0 {
			highest = sum
		}
	}
	g.sums, g.highest = sums, highest
	c.segments = append(c.segments, g)
}

// scoreSegments scores the ranges of all the segments offered, in a few passes from the highest bounds down.
// Sorting them would take longer than it saves.
func (c *Collector) scoreSegments() {
	const firstStep, stepGrowth = 0.04, 1.5
	for step := firstStep; ; step *= stepGrowth {
		highest := float64(done)
		for _, g := range c.segments {
			highest = max(highest, g.highest)
		}
		if highest < max(c.needed(), 0) {
			break
		}
		floor := max(highest*(1-step), 0)
		for _, g := range c.segments {
			if g.highest >= floor {
				g.scoreRangesFrom(floor)
			}
		}
	}
	for _, g := range c.segments {
		clear(g.lists)
		g.Scorer, g.collector, g.segment, g.possible, g.evidence, g.sizes = nil, nil, nil, nil, nil, nil
		segmentScorers.Put(g)
	}
}

// scoreRangesFrom scores the ranges whose bound is floor or more.
func (g *segmentScorer) scoreRangesFrom(floor float64) {
	g.collector.Source = g.source
	// A range below the threshold is of no more interest, and few are above it. So this branch is well predicted.
	highest := max(g.collector.needed(), 0)
	g.highest = done
	for word, sum := range g.sums {
		if sum < highest || g.possible[word] == 0 {
			continue
		}
		if sum < floor {
			highest, g.highest = sum, sum
			continue
		}
		if g.sums[word] = done; sum >= g.collector.needed() {
			g.scoreRange(word, g.possible[word])
		}
	}
}

func zeros[T any](buffer []T, n int) []T { return append(buffer[:0], make([]T, n)...) }

func (g *segmentScorer) start(s *Scorer, p *plan.Plan, se *SegmentEvidence, c *Collector) {
	g.Scorer, g.collector, g.source, g.segment = s, c, c.Source, p.Segment
	g.possible, g.sizes, g.common, g.lists = p.Possible, p.Sizes(), 0, g.lists[:0]
	g.textShares.set(s, p.Padding())
	add := func(postings *plan.Postings, kind listKind, index int, weight float64, shares *boundShares) {
		if postings != nil && weight > 0 {
			p.Prepare(postings)
			l := list{Postings: postings, kind: kind, index: index, weight: weight, shares: shares}
			g.lists = append(g.lists, l)
		}
	}
	g.file.Counts = zeros(g.file.Counts, len(s.weights))
	for atom, weight := range s.weights {
		add(p.Postings(atom), textList, atom, weight, &g.textShares.shares)
	}
	if s.evidence != nil {
		g.evidence = se
		g.file.Fields, g.file.Kinds = zeros(g.file.Fields, len(se.fields)), zeros(g.file.Kinds, len(se.kinds))
		g.common = s.evidenceScore(&g.file.Evidence)
		for atom, postings := range se.fields {
			add(postings, fieldList, atom, s.weights[atom], fieldBoundShares())
		}
		for name, postings := range se.kinds {
			add(postings, definitionList, name, s.nameWeights[name], definitionBoundShares())
		}
	}
	slices.SortStableFunc(g.lists, func(a, b list) int { return cmp.Compare(b.weight, a.weight) })
}

// scoreRange collects those of up to 64 files that reach the threshold.
func (g *segmentScorer) scoreRange(word int, files uint64) {
	active, most := g.active[:0], g.common
	for i := range g.lists {
		l := &g.lists[i]
		if l.files = l.Files[word] & files; l.files != 0 {
			l.bound = l.weight * l.shares[l.Bound(word)]
			active, most = append(active, l), most+l.bound
		}
	}
	g.active = active
	// A file must be in each list that the others cannot make up for, and in some list beyond the lightest few.
	if needed := g.collector.needed(); needed > g.common {
		lighter := g.common
		var essential uint64
		for i := len(active) - 1; i >= 0; i-- {
			l := active[i]
			if most-l.bound < needed {
				files &= l.files
			}
			if lighter += l.bound; lighter >= needed {
				essential |= l.files
			}
		}
		files &= essential
	}
	for g.sizes.Prefetch(word, files); files != 0; files &= files - 1 {
		g.scoreFile(64*word+bits.TrailingZeros64(files), most)
	}
}

// scoreFile replaces the bounds in most with the file's own scores, list by list, for as long as it may be collected.
func (g *segmentScorer) scoreFile(file int, most float64) {
	needed, bit := g.collector.needed(), uint64(1)<<(file&63)
	for _, l := range g.active {
		if l.files&bit == 0 {
			most -= l.bound
		}
	}
	if most < needed {
		return
	}
	for _, l := range g.active {
		if l.files&bit == 0 {
			continue
		}
		switch l.value = l.Count(file); l.kind {
		case textList:
			most += g.termScore(l.weight, l.value, g.sizes.Of(file))
		case fieldList:
			most += float64(l.weight * g.shares[evidence.Fields(l.value)&evidence.AllFields])
		case definitionList:
			most += g.definitionScore(l.index, evidence.Kinds(l.value))
		}
		if most -= l.bound; most < needed {
			return
		}
	}
	g.collect(file)
}

// collect offers a file whose values are in its lists. The sum in scoreFile would not do for its score: that is
// added up in an order that depends on the segment.
func (g *segmentScorer) collect(file int) {
	g.segment.Prefetch(file)
	f := &g.file
	clear(f.Counts)
	clear(f.Fields)
	clear(f.Kinds)
	for _, l := range g.active {
		switch {
		case l.files&(1<<(file&63)) == 0:
		case l.kind == textList:
			f.Counts[l.index] = l.value
		case l.kind == fieldList:
			f.Fields[l.index] = evidence.Fields(l.value)
		default:
			f.Kinds[l.index] = evidence.Kinds(l.value)
		}
	}
	if f.Size = g.sizes.Of(file); g.evidence != nil {
		f.Demotions = g.evidence.demotionsOf(file)
	}
	g.collector.Collect(file, g.Score(f))
}
