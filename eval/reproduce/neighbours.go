package reproduce

import (
	"fmt"
	"slices"

	"github.com/sigsearch/sigsearch/sigindex/stree"
	"github.com/sigsearch/sigsearch/signature"
)

func basketNeighbours(r *runner) error {
	s, few, many := shape{30, 18, r.size(200_000)}, r.queries(100), r.queries(1000)
	r.Method = fmt.Sprintf("%d queries for each k and radius on %v, and %d sorted by how far their nearest "+
		"neighbour lies. %s", few, s, many, indexSetMethod)
	c, queries, err := r.indexBaskets(s, many)
	if err != nil {
		return err
	}
	if err := r.byDistance(c, queries); err != nil {
		return err
	}
	queries.Words = queries.Words[:few*signature.Words(queries.Width)]
	if err := r.byK(c, queries); err != nil {
		return err
	}
	speed, err := r.byRadius(c, queries)
	if err != nil {
		return err
	}
	r.judge("At radius 2 the table is faster",
		series{speed.settings[:1], speed.values[:1]}, below(1), tableTakes, times)
	r.judge("At larger radii the tree is faster",
		series{speed.settings[1:], speed.values[1:]}, above(1), tableTakes, times)
	return nil
}

func rowNeighbours(r *runner) error {
	if err := r.step("indexing"); err != nil {
		return err
	}
	rows, queries, description := r.categoricalRows()
	r.Method = fmt.Sprintf("%s %d queries for each k and radius. %s", description, queries.Len(), indexSetMethod)
	var c indexSet
	if err := c.add(rows); err != nil {
		return err
	}
	if err := r.byK(&c, queries); err != nil {
		return err
	}
	speed, err := r.byRadius(&c, queries)
	if err == nil {
		r.judge("At every radius the tree is faster than the table", speed, above(1), tableTakes, times)
	}
	return err
}

func (r *runner) byDistance(c *indexSet, queries signature.File) error {
	if err := r.step("the nearest neighbour"); err != nil {
		return err
	}
	trials, err := r.similarity(c.finders, c.sets.Len(), queries, 1, stree.Unlimited)
	if err != nil {
		return err
	}
	all, table := meanCostsOf(trials), costTable("Nearest at")
	var speed series
	for _, band := range []struct {
		name     string
		from, to float64
	}{{"0", 0, 0}, {"1–3", 1, 3}, {"4–10", 4, 10}, {"11–20", 11, 20}, {"over 20", 21, stree.Unlimited}} {
		inside := slices.DeleteFunc(slices.Clone(trials), func(t trial) bool {
			return t.distance < band.from || t.distance > band.to
		})
		if len(inside) == 0 {
			continue
		}
		o := meanCostsOf(inside)
		if table.Add(o.cells(band.name)...); band.from > 3 {
			speed.add(settingOf("the distance", band.name), o.speedRatio())
		}
	}
	table.Add(all.cells("any")...)
	r.tables = append(r.tables, table)
	if len(speed.values) > 0 {
		r.judge("Where the neighbour is more than 3 away, the tree is faster than the table",
			speed, above(1), tableTakes, times)
	}
	return nil
}

func (r *runner) byK(c *indexSet, queries signature.File) error {
	table := costTable("k")
	var small, large series
	for _, k := range []int{1, 10, 100, 1000, 10_000} {
		if err := r.step(fmt.Sprint("k = ", k)); err != nil {
			return err
		}
		o, err := r.measure(c, &table, fmt.Sprint(k), queries, k, stree.Unlimited)
		if err != nil {
			return err
		}
		if k < 1000 {
			small.add(settingOf("k", k), o.speedRatio())
		} else {
			large.add(settingOf("k", k), ratio(o[byScan].micros, min(o[byTable].micros, o[byTree].micros)))
		}
	}
	r.tables = append(r.tables, table)
	r.judge("For k up to 100 the tree is faster than the table", small, above(1), tableTakes, times)
	r.judge("From k = 1000 neither is of use (read as under twice the scan's speed)",
		large, below(2), "the scan takes %s as long as the better", times)
	return nil
}

// byRadius returns how many times as long the table takes as the tree.
func (r *runner) byRadius(c *indexSet, queries signature.File) (speed series, err error) {
	table := costTable("Radius")
	for radius := 2; radius <= 10; radius += 2 {
		if err := r.step(fmt.Sprint("radius ", radius)); err != nil {
			return speed, err
		}
		o, err := r.measure(c, &table, fmt.Sprint(radius), queries, stree.Unlimited, float64(radius))
		if err != nil {
			return speed, err
		}
		speed.add(settingOf("the radius", radius), o.speedRatio())
	}
	r.tables = append(r.tables, table)
	return speed, nil
}
