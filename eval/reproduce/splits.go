package reproduce

import (
	"errors"
	"fmt"
	"time"

	"github.com/sigsearch/sigsearch/eval/internal/document"
	"github.com/sigsearch/sigsearch/sigindex/stree"
)

func splitPolicies(r *runner) error {
	rows, queries, description := r.categoricalRows()
	r.Method = fmt.Sprintf("%s Trees are built by insertion, in 4 KB pages, and asked for the nearest neighbour "+
		"of %d queries. An area is the mean number of bits set in the entries of a level, counted from the leaves.",
		description, queries.Len())
	names := []string{
		stree.GroupAverage: "group average", stree.SpanningTree: "spanning tree", stree.Quadratic: "quadratic",
	}
	finders := make([]finder, len(names))
	areas, inserting := make([][]float64, len(names)), make([]float64, len(names))
	for split, name := range names {
		if err := r.step(name); err != nil {
			return err
		}
		t, err := papersTree(rows.Width, stree.Split(split))
		if err != nil {
			return err
		}
		start := time.Now()
		if err := insertAll(t, rows); err != nil {
			return err
		}
		inserting[split] = microseconds(start) / float64(rows.Len())
		var areasErr error
		areas[split], areasErr = t.MeanAreas()
		if finders[split], err = treeFinder(t); err != nil || areasErr != nil {
			return errors.Join(err, areasErr)
		}
	}
	trials, err := r.similarity(finders, rows.Len(), queries, 1, stree.Unlimited)
	if err != nil {
		return err
	}
	o := meanCostsOf(trials)
	table := document.NewTable(1, "Split", "Area 1", "Area 2", "Area 3", "Insert µs", "Compares", "Search µs", "Pages",
		"Compares in the paper")
	for split, inPaper := range []string{"4.78%", "5.72%", "15.79%"} {
		cells := []string{names[split], "", "", ""}
		for level := 1; level < min(len(areas[split]), len(cells)); level++ {
			cells[level] = whole(areas[split][level])
		}
		table.Add(append(cells, figure(inserting[split]), percent(o[split].share), whole(o[split].micros),
			whole(o[split].pages), inPaper)...)
	}
	r.tables = append(r.tables, table)

	aboveLeaves := func(split stree.Split) float64 { return areas[split][min(1, len(areas[split])-1)] }
	var tighter, fewer, slower, best series
	for _, split := range []stree.Split{stree.GroupAverage, stree.SpanningTree} {
		at := settingOf("the split", names[split])
		tighter.add(at, ratio(aboveLeaves(split), aboveLeaves(stree.Quadratic)))
		fewer.add(at, o[split].share/o[stree.Quadratic].share)
		slower.add(at, ratio(inserting[split], inserting[stree.Quadratic]))
	}
	best.add(setting{}, o[stree.GroupAverage].share/min(o[stree.SpanningTree].share, o[stree.Quadratic].share))
	r.judge("The two clustering splits give smaller areas than the quadratic",
		tighter, below(1), "theirs are %s of its, at level 1", percent)
	r.judge("Their trees compare far fewer rows (read as at most half)",
		fewer, atMost(0.5), "they compare %s as many", percent)
	r.judge("The quadratic split inserts fastest", slower, above(1), "the others take %s as long", times)
	r.judge("Group average builds the best tree",
		best, below(1), "it compares %s as many rows as the better of the others", percent)
	return nil
}
