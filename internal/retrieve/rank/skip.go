package rank

import (
	"cmp"
	"math/bits"
	"slices"
	"sync"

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
}

type listKind uint8

const (
	textList listKind = iota
	fieldList
	definitionList
)

// A segmentScorer finds the best files of a segment without scoring the others. It divides the files into ranges of
// 64, adds up the lists' bounds for each range, and takes the most promising ranges first, so that the collector's
// threshold rises early and most ranges fall below it. Within a range it drops files as MaxScore does: Turtle and
// Flood, "Query evaluation: strategies and optimizations".
type segmentScorer struct {
	*Scorer
	collector *Collector
	evidence  *SegmentEvidence // nil for plain BM25
	sizes     segment.Sizes
	common    float64 // the evidence score of a file that has none of its own

	lists      []list  // the heaviest first
	active     []*list // those that have some of the files in hand
	textShares boundShares
	sums       []float64 // of the bounds, for each range
	next       []int32   // links the ranges of a level
	file       Features
}

var segmentScorers = sync.Pool{New: func() any { return new(segmentScorer) }}

// ScoreSegment collects the candidates of a plan, scored from its postings and its evidence.
func (s *Scorer) ScoreSegment(p *plan.Plan, se *SegmentEvidence, c *Collector) {
	if !slices.ContainsFunc(p.Possible, func(files uint64) bool { return files != 0 }) {
		return
	}
	g := segmentScorers.Get().(*segmentScorer)
	g.start(s, p, se, c)
	g.sums = zeros(g.sums, len(p.Possible))
	for i := range g.lists {
		l := &g.lists[i]
		l.AddBounds(g.sums, l.weight, l.shares)
	}
	for _, first := range g.orderRanges(p) {
		for link := first; link != 0; link = g.next[link-1] {
			if word := int(link - 1); g.sums[word] >= g.needed() {
				g.scoreRange(word, p.Possible[word])
			}
		}
	}
	clear(g.lists)
	g.Scorer, g.collector, g.evidence, g.sizes = nil, nil, nil, nil
	segmentScorers.Put(g)
}

func zeros[T any](buffer []T, n int) []T { return append(buffer[:0], make([]T, n)...) }

func (g *segmentScorer) start(s *Scorer, p *plan.Plan, se *SegmentEvidence, c *Collector) {
	g.Scorer, g.collector, g.sizes, g.common, g.lists = s, c, p.Sizes(), 0, g.lists[:0]
	s.setTextShares(&g.textShares, p.Padding())
	add := func(postings *plan.Postings, kind listKind, index int, weight float64, shares *boundShares) {
		if postings != nil && weight > 0 {
			p.Prepare(postings)
			g.lists = append(g.lists, list{Postings: postings, kind: kind, index: index, weight: weight, shares: shares})
		}
	}
	g.file.Counts = zeros(g.file.Counts, len(s.weights))
	for atom, weight := range s.weights {
		add(p.Postings(atom), textList, atom, weight, &g.textShares)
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

// needed returns what the lists must add for a file to be collected. It is a little less, so that
// rounding never skips a tie.
func (g *segmentScorer) needed() float64 { return g.collector.threshold*(1-1e-9) - g.common }

// levels is the number of classes into which ranges are sorted by their bounds. A finer order would not pay.
const levels = 32

// orderRanges links the ranges that may have a file to collect into levels, and returns the first of each level, the
// best level first. A link is the number of a range plus one, or 0 for none.
func (g *segmentScorer) orderRanges(p *plan.Plan) (firsts [levels]int32) {
	least, most := max(g.needed(), 0), 0.0
	for word, files := range p.Possible {
		if files != 0 && g.sums[word] > most {
			most = g.sums[word]
		}
	}
	g.next = slices.Grow(g.next[:0], len(p.Possible))[:len(p.Possible)]
	scale := (levels - 1) / max(most-least, 1e-9)
	for word, files := range p.Possible {
		if sum := g.sums[word]; files != 0 && sum >= least {
			level := min(int((most-sum)*scale), levels-1)
			g.next[word], firsts[level] = firsts[level], int32(word+1)
		}
	}
	return firsts
}

// scoreRange collects those of up to 64 files that reach the threshold.
func (g *segmentScorer) scoreRange(word int, files uint64) {
	active, most := g.active[:0], 0.0
	for i := range g.lists {
		l := &g.lists[i]
		if l.files = l.Files[word] & files; l.files != 0 {
			l.bound = l.weight * l.shares[l.Bound(word)]
			active, most = append(active, l), most+l.bound
		}
	}
	g.active = active
	// A file must be in each list that the others cannot make up for, and in some list beyond the lightest few.
	if needed := g.needed(); needed > 0 {
		var lighter float64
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
	for ; files != 0; files &= files - 1 {
		g.scoreFile(64*word+bits.TrailingZeros64(files), most)
	}
}

// scoreFile replaces the bounds in most with the file's own scores, list by list, for as long as it may be collected.
func (g *segmentScorer) scoreFile(file int, most float64) {
	needed, bit := g.needed(), uint64(1)<<(file%64)
	for _, l := range g.active {
		if l.files&bit == 0 {
			most -= l.bound
		}
	}
	if most < needed {
		return
	}
	f := &g.file
	f.Size = g.sizes.Of(file)
	clear(f.Counts)
	clear(f.Fields)
	clear(f.Kinds)
	for _, l := range g.active {
		if l.files&bit == 0 {
			continue
		}
		switch value := l.Count(file); l.kind {
		case textList:
			f.Counts[l.index] = value
			most += g.termScore(l.weight, value, f.Size)
		case fieldList:
			f.Fields[l.index] = evidence.Fields(value)
			most += l.weight * g.shares[evidence.Fields(value)&evidence.AllFields]
		case definitionList:
			f.Kinds[l.index] = evidence.Kinds(value)
			most += g.definitionScore(l.index, evidence.Kinds(value))
		}
		if most -= l.bound; most < needed {
			return
		}
	}
	if g.evidence != nil {
		f.Demotions = g.evidence.demotionsOf(file)
	}
	g.collector.Collect(file, g.Score(f))
}
