package reproduce

import (
	"fmt"

	"github.com/sigsearch/sigsearch/internal/fixtures/quest"
	"github.com/sigsearch/sigsearch/sigindex/stree"
	"github.com/sigsearch/sigsearch/signature"
)

// A shape is the mean size T of D baskets, made of itemsets of mean size I.
type shape struct{ t, i, d int }

func (s shape) String() string {
	if s.d%1000 != 0 {
		return fmt.Sprintf("T%d.I%d.D%d", s.t, s.i, s.d)
	}
	return fmt.Sprintf("T%d.I%d.D%dK", s.t, s.i, s.d/1000)
}

// indexBaskets indexes generated baskets of a shape, and returns queries made of the same itemsets.
func (r *runner) indexBaskets(s shape, queries int) (*indexSet, signature.File, error) {
	if err := r.step(s.String()); err != nil {
		return nil, signature.File{}, err
	}
	g, c := quest.New(s.t, s.i, r.Seed), new(indexSet)
	asked := g.Baskets(queries)
	return c, asked, c.add(g.Baskets(s.d))
}

func basketShapes(r *runner) error {
	d, queries := r.size(200_000), r.queries(100)
	r.Method = fmt.Sprintf("The nearest neighbour of %d queries among D generated baskets of mean size T, made of "+
		"itemsets of mean size I. %s", queries, indexSetMethod)
	sweeps := []struct {
		claim  string
		shapes []shape
	}{
		{"The tree's lead in pruning grows with T", []shape{{10, 6, d}, {20, 6, d}, {30, 6, d}}},
		{"It grows with I", []shape{{30, 6, d}, {30, 12, d}, {30, 18, d}, {30, 24, d}}},
		{"It grows with T where I/T stays 0.6", []shape{
			{10, 6, d}, {20, 12, d}, {30, 18, d}, {40, 24, d}, {50, 30, d},
		}},
		{"It grows with D", []shape{
			{10, 6, r.size(100_000)}, {10, 6, d}, {10, 6, r.size(300_000)}, {10, 6, r.size(500_000)},
		}},
	}
	table, costs := costTable("Baskets"), map[shape]meanCosts{}
	var pruning, speed series
	for _, sweep := range sweeps {
		var advantage series
		for _, s := range sweep.shapes {
			at := settingOf("the data", s)
			if costs[s] == nil {
				c, asked, err := r.indexBaskets(s, queries)
				if err != nil {
					return err
				}
				if costs[s], err = r.measure(c, &table, s.String(), asked, 1, stree.Unlimited); err != nil {
					return err
				}
				pruning.add(at, costs[s].pruningRatio())
				speed.add(at, costs[s].speedRatio())
			}
			advantage.add(at, costs[s].pruningRatio())
		}
		r.judgeTrend(sweep.claim, advantage, "against the tree, the table compares %s")
	}
	r.tables = append(r.tables, table)
	r.judge("The tree compares fewer baskets than the table", pruning, above(1), tableCompares, times)
	r.judge("The tree is faster than the table", speed, above(1), tableTakes, times)
	return nil
}

func driftingBaskets(r *runner) error {
	const batches = 5
	batch, queries := shape{10, 6, r.size(100_000)}, r.queries(100)
	r.Method = fmt.Sprintf("%d batches of %v, each from itemsets of its own, are inserted in turn; "+
		"the table keeps the groups of the first, and loaded is built afresh. "+
		"Each of %d nearest-neighbour queries comes from one of the batches so far. %s",
		batches, batch, queries, indexSetMethod)
	table := costTable("Batches")
	var c indexSet
	var generators []*quest.Generator
	var pruning, speed series
	for b := 1; b <= batches; b++ {
		if err := r.step(fmt.Sprint("batch ", b)); err != nil {
			return err
		}
		generators = append(generators, quest.New(batch.t, batch.i, r.rng.Uint64()))
		if err := c.add(generators[b-1].Baskets(batch.d)); err != nil {
			return err
		}
		asked := signature.File{Width: quest.Items}
		for range queries {
			asked.Append(generators[r.rng.IntN(b)].Baskets(1).At(0))
		}
		o, err := r.measure(&c, &table, fmt.Sprint(b), asked, 1, stree.Unlimited)
		if err != nil {
			return err
		}
		at := settingOf("the number of batches", b)
		if pruning.add(at, o.pruningRatio()); b > 1 {
			speed.add(at, o.speedRatio())
		}
	}
	r.tables = append(r.tables, table)
	r.judgeTrend("The table falls behind the tree as the data drifts", pruning, "against the tree, it compares %s")
	r.judge("Once the data has drifted, the tree is faster", speed, above(1), tableTakes, times)
	return nil
}
