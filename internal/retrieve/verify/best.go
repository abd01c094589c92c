package verify

import (
	"math/bits"
	"slices"
)

// merit is what a matching line has to offer among the few that are shown.
type merit struct {
	leaves  uint64  // those that match on it, modulo 64
	weight  float64 // of those leaves
	defines bool    // a name of the query
}

func (c *lineCollector) meritOf(hits []hit) (m merit) {
	if c.keep <= 0 {
		return m
	}
	for _, h := range hits {
		if !c.query.Leaves[h.leaf].Negated {
			m.leaves |= 1 << (h.leaf % 64)
		}
		for _, offset := range c.defined {
			m.defines = m.defines || h.Start <= offset && offset < h.End
		}
	}
	m.weight = c.weightOf(m.leaves)
	return m
}

func (c *lineCollector) weightOf(leaves uint64) (weight float64) {
	for ; leaves != 0; leaves &= leaves - 1 {
		weight += c.weights[bits.TrailingZeros64(leaves)]
	}
	return weight
}

// makeRoom reports whether a new line is worth keeping, and if it must drops a kept one for it.
//
// The line to go is the one whose loss would uncover the least of the query, by weight. If
// several are alike in that, a use goes before a definition, then a line with
// less of the query, then a later one.
func (c *lineCollector) makeRoom(line merit) bool {
	if c.keep < 0 || len(c.kept) < c.keep {
		return true
	}
	covered, twice := line.leaves, uint64(0)
	for i := range c.kept {
		covered, twice = covered|c.kept[i].leaves, twice|covered&c.kept[i].leaves
	}
	worst, worstMerit, leastLoss := -1, line, c.weightOf(line.leaves&^twice)
	for i := len(c.kept) - 1; i >= 0; i-- {
		m := c.kept[i].merit
		if loss := c.weightOf(m.leaves &^ twice); loss < leastLoss || loss == leastLoss && m.less(worstMerit) {
			worst, worstMerit, leastLoss = i, m, loss
		}
	}
	if worst >= 0 {
		c.kept = slices.Delete(c.kept, worst, worst+1)
	}
	return worst >= 0
}

func (m merit) less(other merit) bool {
	if m.defines != other.defines {
		return other.defines
	}
	return m.weight < other.weight
}
