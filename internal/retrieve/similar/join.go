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
//
// With terms in one order, two sets that share n terms share one before the last
// n−1 of either. Rarest first, those prefixes are terms that few other sets have.
// The pairs that meet there are filtered by signature, and refined on their terms.
func (c *collection) pairs(ctx context.Context, threshold float64) (pairs []Pair, compared int, err error) {
	if err := c.sort(ctx); err != nil {
		return nil, 0, err
	}
	j := &join{sets: c.sets, threshold: threshold, share: threshold / (1 + threshold)}
	if err := cmp.Or(j.sign(ctx), j.indexPrefixes(ctx, len(c.holders))); err != nil {
		return nil, 0, err
	}
	probers := make([]*prober, parallel.Workers())
	for worker := range probers {
		probers[worker] = &prober{join: j, terms: signature.New(len(c.holders)), metBy: make([]uint32, len(c.sets))}
	}
	err = parallel.EachOn(ctx, len(probers), len(c.sets), func(worker, i int) error {
		probers[worker].probe(ctx, uint32(i))
		return ctx.Err()
	})
	for _, p := range probers {
		pairs, compared = append(pairs, p.pairs...), compared+p.compared
	}
	return pairs, compared, err
}

// sort puts the smallest set first, and in each set the rarest term first.
func (c *collection) sort(ctx context.Context) error {
	c.numbers = nil
	next := make([]uint32, len(c.sets)+2) // for each number of holders, the next free rank
	for _, holders := range c.holders {
		next[holders+1]++
	}
	accumulate(next)
	ranks, ranked := make([]uint32, len(c.holders)), make([]uint32, len(c.holders))
	for term, holders := range c.holders {
		ranks[term], ranked[next[holders]] = next[holders], holders
		next[holders]++
	}
	c.holders = ranked
	bySize := func(a, b set) int { return cmp.Or(len(a.terms)-len(b.terms), cmp.Compare(a.id, b.id)) }
	if err := interrupt.Sort(ctx.Err, c.sets, bySize); err != nil {
		return err
	}
	return parallel.Each(ctx, len(c.sets), func(_, i int) error {
		terms := c.sets[i].terms
		for at, term := range terms {
			terms[at] = ranks[term]
		}
		const quick = 1 << 20 // so many take a tenth of a second, and a sort that can be stopped is slower
		if len(terms) > quick {
			return interrupt.Sort(ctx.Err, terms, cmp.Compare)
		}
		slices.Sort(terms)
		return nil
	})
}

func accumulate(counts []uint32) {
	for i := 1; i < len(counts); i++ {
		counts[i] += counts[i-1]
	}
}

// A join pairs each set with those before it, which are no larger.
type join struct {
	sets       []set
	threshold  float64
	share      float64 // of the sum of their sizes, which two sets must have in common
	signatures signature.File
	starts     []uint32 // of each term's places
	places     []place  // in the order of the sets
}

// A place is where a term stands in the prefix of a set.
type place struct {
	set, size uint32
	rest      uint32 // terms from this one to the end
}

// atLeast rounds up, but never because of an error in the last place.
func atLeast(x float64) int { return max(1, int(math.Ceil(x*(1-1e-12)))) }

// needed returns how many terms two sets of these sizes must share.
func (j *join) needed(a, b int) int { return atLeast(j.share * float64(a+b)) }

// sign gives each term one bit. Every bit in which two signatures differ then
// stands for a term that is in one set alone.
func (j *join) sign(ctx context.Context) error {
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
	prefix := func(s set) []uint32 { return s.terms[:len(s.terms)-j.needed(len(s.terms), len(s.terms))+1] }
	next := make([]uint32, terms+1)
	for _, s := range j.sets {
		if err := ctx.Err(); err != nil {
			return err
		}
		for _, term := range prefix(s) {
			next[term+1]++
		}
	}
	accumulate(next)
	j.starts, j.places = slices.Clone(next), make([]place, next[terms])
	for i, s := range j.sets {
		if err := ctx.Err(); err != nil {
			return err
		}
		for at, term := range prefix(s) {
			j.places[next[term]] = place{uint32(i), uint32(len(s.terms)), uint32(len(s.terms) - at)}
			next[term]++
		}
	}
	return nil
}

// A prober is one worker's part in a join.
type prober struct {
	*join
	terms    signature.Signature // of the set being probed
	metBy    []uint32            // for each set, the last one that met it; the first meets none
	pairs    []Pair
	compared int
}

func (p *prober) probe(ctx context.Context, i uint32) {
	own := p.sets[i]
	for _, term := range own.terms {
		p.terms.Set(int(term))
	}
	size, row := len(own.terms), p.signatures.At(int(i))
	smallest := atLeast(p.threshold * float64(size))
	for at, term := range own.terms[:size-smallest+1] {
		if ctx.Err() != nil {
			break
		}
		places := p.places[p.starts[term]:p.starts[term+1]]
		for _, other := range places[sort.Search(len(places), func(n int) bool { return int(places[n].size) >= smallest }):] {
			// This is the first term that the two share, unless they have met already.
			// Later sets are larger, and need no fewer.
			needed := p.needed(size, int(other.size))
			if other.set >= i || size-at < needed {
				break
			}
			if int(other.rest) < needed || p.metBy[other.set] == i {
				continue
			}
			p.metBy[other.set] = i
			if row.Distance(p.signatures.At(int(other.set))) <= size+int(other.size)-2*needed {
				p.compare(own, other, needed)
			}
		}
	}
	for _, term := range own.terms {
		p.terms.Clear(int(term))
	}
}

func (p *prober) compare(own set, from place, needed int) {
	p.compared++
	other, shared := p.sets[from.set], int(from.rest)
	for _, term := range other.terms[from.size-from.rest:] {
		if shared -= int(^p.terms[term/64] >> (term % 64) & 1); shared < needed {
			return
		}
	}
	if similarity := (Overlap{len(own.terms), len(other.terms), shared}).Jaccard(); similarity >= p.threshold {
		p.pairs = append(p.pairs, Pair{other.id, own.id, similarity})
	}
}
