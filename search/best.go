package search

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/sigsearch/sigsearch/internal/plan"
)

// A selection scores files, and keeps as candidates at least the best so many
// below some score. As its floor rises it skips the files that cannot reach it,
// after Turtle and Flood, "Query evaluation: strategies and optimizations".
type selection struct {
	*scorer
	kept   []candidate
	wanted int
	below  float64

	floor float64   // no lower score is among the best
	best  []float64 // the highest scores so far, and some lower ones
	needs []need    // for each atom that scores, in the query's order
	order []*need   // lightest first
}

// A need is what the floor asks of one atom.
type need struct {
	atom   int
	weight float64
	hits   *plan.Hits
	// A file must hold some essential atom and each required one, and no atom
	// fewer than least times.
	essential, required bool
	least               uint32
	counts              [64]uint32
}

func newSelection(s *scorer, kept []candidate, wanted int, below float64) *selection {
	sel := &selection{scorer: s, kept: kept, wanted: wanted, below: below, floor: math.Inf(-1), needs: make([]need, 0, len(s.weights))}
	for atom, weight := range s.weights {
		if weight > 0 {
			sel.needs = append(sel.needs, need{atom: atom, weight: weight})
			sel.order = append(sel.order, &sel.needs[len(sel.needs)-1])
		}
	}
	slices.SortFunc(sel.order, func(a, b *need) int { return cmp.Compare(a.weight, b.weight) })
	return sel
}

func (s *selection) offer(c candidate) {
	if c.score < s.floor || c.score >= s.below {
		return
	}
	if s.kept = append(s.kept, c); c.score == s.floor || s.wanted == math.MaxInt {
		return
	}
	if s.best = append(s.best, c.score); len(s.best)/2 >= s.wanted {
		slices.Sort(s.best)
		s.best = s.best[:copy(s.best, s.best[len(s.best)-s.wanted:])]
		s.raiseFloor(s.best[0])
	}
}

// raiseFloor relies on an atom adding less than its weight to any score.
func (s *selection) raiseFloor(floor float64) {
	s.floor = floor
	floor *= 1 - 1e-9 // so that rounding never skips a tie
	var total, lighter float64
	for _, n := range s.order {
		total += n.weight
	}
	for _, n := range s.order {
		lighter += n.weight
		own := floor - (total - n.weight)
		if n.essential, n.required = lighter >= floor, own > 0; n.required {
			n.least = uint32(min(own*s.base/max(n.weight-own, 1e-300), 1<<31))
		}
	}
}

// offerPart scores the files of a part from its postings, 64 at a time.
func (s *selection) offerPart(part int, p *plan.Plan) {
	for i := range s.needs {
		s.needs[i].hits = p.Hits(s.needs[i].atom)
	}
	sizes := p.Sizes()
	var scores [64]float64
	for word, files := range p.May {
		if files == 0 {
			continue
		}
		if files = s.narrow(word, files); files == 0 {
			continue
		}
		for i := range s.needs {
			n := &s.needs[i]
			for holders := files & n.hits.Files[word]; holders != 0; holders &= holders - 1 {
				bit := bits.TrailingZeros64(holders) % 64
				scores[bit] += s.part(n.weight, n.counts[bit], sizes.Of(64*word+bit))
			}
		}
		for ; files != 0; files &= files - 1 {
			bit := bits.TrailingZeros64(files) % 64
			if scores[bit] >= s.floor {
				s.offer(candidate{scores[bit], source{int32(part), int32(64*word + bit)}})
			}
			scores[bit] = 0
		}
	}
}

// narrow returns the files that may reach the floor, and gathers their counts.
func (s *selection) narrow(word int, files uint64) uint64 {
	if s.floor > 0 {
		var some uint64
		for _, n := range s.order {
			if n.required {
				files &= n.hits.Files[word]
			}
			if n.essential {
				some |= n.hits.Files[word]
			}
		}
		files &= some
	}
	for _, n := range slices.Backward(s.order) {
		if holders := files & n.hits.Files[word]; holders != 0 {
			files &^= n.hits.Gather(word, holders, n.least, &n.counts)
		}
	}
	return files
}

// finish returns all the candidates from the floor up.
func (s *selection) finish() []candidate {
	return slices.DeleteFunc(s.kept, func(c candidate) bool { return c.score < s.floor })
}
