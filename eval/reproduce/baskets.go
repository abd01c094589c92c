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

// basketContest indexes baskets of a shape, and returns queries from the same itemsets.
func (l *lab) basketContest(s shape, queries int) (*contest, signature.File, error) {
	if err := l.step(s.String()); err != nil {
		return nil, signature.File{}, err
	}
	g, c := quest.New(s.t, s.i, l.Seed), new(contest)
	asked := g.Baskets(queries)
	return c, asked, c.add(g.Baskets(s.d))
}

func basketShapes(l *lab) error {
	d, queries := l.size(200_000), l.queries(100)
	l.Method = fmt.Sprintf("The nearest neighbour of %d queries among D generated baskets of mean size T, made of itemsets of mean size I. %s", queries, contenders)
	sweeps := []struct {
		claim  string
		shapes []shape
	}{
		{"The tree's lead in pruning grows with T", []shape{{10, 6, d}, {20, 6, d}, {30, 6, d}}},
		{"It grows with I", []shape{{30, 6, d}, {30, 12, d}, {30, 18, d}, {30, 24, d}}},
		{"It grows with T where I/T stays 0.6", []shape{{10, 6, d}, {20, 12, d}, {30, 18, d}, {40, 24, d}, {50, 30, d}}},
		{"It grows with D", []shape{{10, 6, l.size(100_000)}, {10, 6, d}, {10, 6, l.size(300_000)}, {10, 6, l.size(500_000)}}},
	}
	table, outcomes := contestTable("Baskets"), map[shape]outcome{}
	var pruning, speed series
	for _, sweep := range sweeps {
		var lead series
		for _, s := range sweep.shapes {
			at := settingOf("the data", s)
			if outcomes[s] == nil {
				c, asked, err := l.basketContest(s, queries)
				if err != nil {
					return err
				}
				if outcomes[s], err = l.play(c, &table, s.String(), asked, 1, stree.Unlimited); err != nil {
					return err
				}
				pruning.add(at, outcomes[s].pruningLead())
				speed.add(at, outcomes[s].speedLead())
			}
			lead.add(at, outcomes[s].pruningLead())
		}
		l.judgeTrend(sweep.claim, lead, "against the tree, the table compares %s")
	}
	l.Tables = append(l.Tables, table)
	l.judge("The tree compares fewer baskets than the table", pruning, above(1), tableCompares, times)
	l.judge("The tree is faster than the table", speed, above(1), tableTakes, times)
	return nil
}

func driftingBaskets(l *lab) error {
	const batches = 5
	batch, queries := shape{10, 6, l.size(100_000)}, l.queries(100)
	l.Method = fmt.Sprintf("%d batches of %v, each from itemsets of its own, are inserted in turn; the table keeps the groups of the first, and loaded is built afresh. "+
		"Each of %d nearest-neighbour queries comes from one of the batches so far. %s", batches, batch, queries, contenders)
	table := contestTable("Batches")
	var c contest
	var generators []*quest.Generator
	var pruning, speed series
	for b := 1; b <= batches; b++ {
		if err := l.step(fmt.Sprint("batch ", b)); err != nil {
			return err
		}
		generators = append(generators, quest.New(batch.t, batch.i, l.rng.Uint64()))
		if err := c.add(generators[b-1].Baskets(batch.d)); err != nil {
			return err
		}
		asked := signature.File{Width: quest.Items}
		for range queries {
			asked.Append(generators[l.rng.IntN(b)].Baskets(1).At(0))
		}
		o, err := l.play(&c, &table, fmt.Sprint(b), asked, 1, stree.Unlimited)
		if err != nil {
			return err
		}
		at := settingOf("the number of batches", b)
		if pruning.add(at, o.pruningLead()); b > 1 {
			speed.add(at, o.speedLead())
		}
	}
	l.Tables = append(l.Tables, table)
	l.judgeTrend("The table falls behind the tree as the data drifts", pruning, "against the tree, it compares %s")
	l.judge("Once the data has drifted, the tree is faster", speed, above(1), tableTakes, times)
	return nil
}
