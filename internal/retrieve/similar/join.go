package similar

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"github.com/sigsearch/sigsearch/internal/cpu/interrupt"
	"github.com/sigsearch/sigsearch/internal/cpu/parallel"
	"github.com/sigsearch/sigsearch/signature"
)

// A Pair is the IDs of two sets and their Jaccard similarity.
type Pair struct {
	A, B       uint32
	Similarity float64
}

// pairs returns, in no order, every pair of sets whose Jaccard similarity is at
// least threshold, which must be above 0. It also returns how many pairs passed
// the filters and were compared. No set may be added afterwards.
func (c *collection) pairs(ctx context.Context, threshold float64) (pairs []Pair, compared int, err error) {
	return c.join(ctx, threshold, nil)
}

// join is pairs. If linked is not nil, it unites each pair's positions in c.sets there instead of returning it.
//
// It uses prefix filtering. If all sets list their terms in one order, two that share n terms must share one
// that is not among the last n−1 of either. With the rarest terms first, few sets meet in those prefixes.
// Each pair that does is tested by its signatures, and then on its terms.
func (c *collection) join(ctx context.Context, threshold float64, linked forest) ([]Pair, int, error) {
	if err := c.sort(ctx); err != nil {
		return nil, 0, err
	}
	j := &join{sets: c.sets, linked: linked, threshold: threshold, overlapRatio: threshold / (1 + threshold)}
	if err := cmp.Or(j.buildSignatures(ctx), j.indexPrefixes(ctx, len(c.frequencies))); err != nil {
		return nil, 0, err
	}
	probers := make([]*prober, parallel.Workers())
	for worker := range probers {
		terms := signature.New(len(c.frequencies))
		probers[worker] = &prober{join: j, terms: terms, lastProbe: make([]uint32, len(c.sets))}
	}
	err := parallel.EachOn(ctx, len(probers), len(c.sets), func(worker, i int) error {
		probers[worker].probe(ctx, uint32(i))
		return ctx.Err()
	})
	var pairs []Pair
	compared := 0
	for _, p := range probers {
		pairs, compared = append(pairs, p.pairs...), compared+p.compared
	}
	return pairs, compared, err
}

// sort puts the smallest set first, and in each set the rarest term first.
func (c *collection) sort(ctx context.Context) error {
	c.numbers = nil
	next := make([]uint32, len(c.sets)+2) // a counting sort: the next free rank for each frequency
	for _, frequency := range c.frequencies {
		next[frequency+1]++
	}
	prefixSums(next)
	ranks, ranked := make([]uint32, len(c.frequencies)), make([]uint32, len(c.frequencies))
	for term, frequency := range c.frequencies {
		ranks[term], ranked[next[frequency]] = next[frequency], frequency
		next[frequency]++
	}
	c.frequencies = ranked
	bySize := func(a, b set) int { return cmp.Or(len(a.terms)-len(b.terms), cmp.Compare(a.id, b.id)) }
	if err := interrupt.Sort(ctx.Err, c.sets, bySize); err != nil {
		return err
	}
	return parallel.Each(ctx, len(c.sets), func(_, i int) error {
		terms := c.sets[i].terms
		for at, term := range terms {
			terms[at] = ranks[term]
		}
		const quick = 1 << 20 // up to so many terms sort in a tenth of a second, so the sort need not be stoppable
		if len(terms) > quick {
			return interrupt.Sort(ctx.Err, terms, cmp.Compare)
		}
		slices.Sort(terms)
		return nil
	})
}

func prefixSums(counts []uint32) {
	for i := 1; i < len(counts); i++ {
		counts[i] += counts[i-1]
	}
}

// A join pairs each set with those before it, which are no larger.
type join struct {
	sets         []set
	linked       forest
	threshold    float64
	overlapRatio float64 // the terms that two sets must share, over the sum of their sizes
	signatures   signature.File
	postings     []posting // an inverted index of the prefixes, by term and then by set
	starts       []uint32  // where each term's postings start
}

// A posting says where a term stands in the prefix of a set.
type posting struct {
	set, size uint32
	rest      uint32 // terms from this one to the end
}

// roundUp is the ceiling of x, and at least 1. It allows for a rounding error that has put x just above an integer.
func roundUp(x float64) int { return max(1, int(math.Ceil(x*(1-1e-12)))) }

// minOverlap returns how many terms two sets of these sizes must share.
func (j *join) minOverlap(a, b int) int { return roundUp(j.overlapRatio * float64(a+b)) }

// buildSignatures hashes each term to one bit. Two sets then differ in at least as many terms as their
// signatures do in bits.
func (j *join) buildSignatures(ctx context.Context) error {
	const width = 1024
	j.signatures = signature.File{Width: width, Words: make([]uint64, len(j.sets)*signature.Words(width))}
	return parallel.EachOn(ctx, 1, len(j.sets), func(_, i int) error {
		row := j.signatures.At(i)
		for _, term := range j.sets[i].terms {
			row.Set(int(term % width))
		}
		return nil
	})
}

func (j *join) indexPrefixes(ctx context.Context, terms int) error {
	prefix := func(s set) []uint32 { return s.terms[:len(s.terms)-j.minOverlap(len(s.terms), len(s.terms))+1] }
	next := make([]uint32, terms+1)
	for _, s := range j.sets {
		if err := ctx.Err(); err != nil {
			return err
		}
		for _, term := range prefix(s) {
			next[term+1]++
		}
	}
	prefixSums(next)
	j.starts, j.postings = slices.Clone(next), make([]posting, next[terms])
	for i, s := range j.sets {
		if err := ctx.Err(); err != nil {
			return err
		}
		for at, term := range prefix(s) {
			j.postings[next[term]] = posting{uint32(i), uint32(len(s.terms)), uint32(len(s.terms) - at)}
			next[term]++
		}
	}
	return nil
}

// A prober is one worker of a join. To probe a set is to look up its prefix, and compare the sets found.
type prober struct {
	*join
	terms     signature.Signature // of the set being probed
	lastProbe []uint32            // for each set, the last probe that found it; probe 0 finds none
	pairs     []Pair
	compared  int
}

func (p *prober) probe(ctx context.Context, i uint32) {
	own := p.sets[i]
	for _, term := range own.terms {
		p.terms.Set(int(term))
	}
	size, row := len(own.terms), p.signatures.At(int(i))
	smallest := roundUp(p.threshold * float64(size))
	for at, term := range own.terms[:size-smallest+1] {
		if ctx.Err() != nil {
			break
		}
		postings := p.postings[p.starts[term]:p.starts[term+1]]
		tooSmall := sort.Search(len(postings), func(n int) bool { return int(postings[n].size) >= smallest })
		for _, other := range postings[tooSmall:] {
			// This is the first term that the two share, unless they have met already.
			// Later sets are larger, and need no fewer.
			minOverlap := p.minOverlap(size, int(other.size))
			if other.set >= i || size-at < minOverlap {
				break
			}
			if int(other.rest) < minOverlap || p.lastProbe[other.set] == i {
				continue
			}
			p.lastProbe[other.set] = i
			if p.linked != nil && p.linked.root(i) == p.linked.root(other.set) {
				continue
			}
			if row.Distance(p.signatures.At(int(other.set))) <= size+int(other.size)-2*minOverlap {
				p.compare(i, other, minOverlap)
			}
		}
	}
	for _, term := range own.terms {
		p.terms.Clear(int(term))
	}
}

// compare counts the shared terms from a posting on, and gives up once too many are missing.
func (p *prober) compare(i uint32, from posting, minOverlap int) {
	p.compared++
	own, other, shared := p.sets[i], p.sets[from.set], int(from.rest)
	for _, term := range other.terms[from.size-from.rest:] {
		if shared -= int(^p.terms[term/64] >> (term % 64) & 1); shared < minOverlap {
			return
		}
	}
	switch similarity := (Overlap{len(own.terms), len(other.terms), shared}).Jaccard(); {
	case similarity < p.threshold:
	case p.linked != nil:
		p.linked.union(i, from.set)
	default:
		p.pairs = append(p.pairs, Pair{other.id, own.id, similarity})
	}
}
