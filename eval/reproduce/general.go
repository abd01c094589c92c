package reproduce

import (
	"fmt"
	"time"

	"github.com/sigsearch/sigsearch/eval/internal/document"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/gtree"
	"github.com/sigsearch/sigsearch/sigindex/tree"
	"github.com/sigsearch/sigsearch/signature"
)

// A group is a column of table 1 in "On general signature trees".
type group struct {
	name                                string
	signatures, width, weight, pageSize int
}

func (r *runner) groups() []group {
	small, large := r.size(100*1024), r.size(200*1024)
	return []group{
		{"I", small, 64, 32, 1024}, {"II", large, 64, 16, 2048},
		{"III", small, 128, 64, 1024}, {"IV", large, 128, 32, 2048},
	}
}

func (g group) String() string {
	return fmt.Sprintf("%s: %s, %d/%d", g.name, termtext.Number(g.signatures), g.width, g.weight)
}

func insertionAgainstBalance(r *runner) error {
	queries := r.queries(20)
	r.Method = fmt.Sprintf("The paper's four groups of random signatures, given as number, width/weight. "+
		"%d queries as heavy as the signatures.", queries)
	table := document.NewTable(2, "Group", "Built by", "Height", "Mean depth", "Compares", "Build ms")
	var higher, slower, more series
	for _, g := range r.groups() {
		if err := r.step("group " + g.name); err != nil {
			return err
		}
		file, start := r.randomSignatures(g.signatures, g.width, g.weight), time.Now()
		inserted, err := tree.New(g.width)
		if err == nil {
			err = insertAll(inserted, file)
		}
		if err != nil {
			return err
		}
		inserting, start := microseconds(start), time.Now()
		balanced, err := tree.Balanced(file)
		if err != nil {
			return err
		}
		balancing := microseconds(start)
		costs, err := r.containment(g.signatures, r.randomSignatures(queries, g.width, g.weight), inserted, balanced)
		if err != nil {
			return err
		}
		a, b, at := inserted.Stats(), balanced.Stats(), settingOf("the group", g.name)
		table.Add(g.String(), "insertion", fmt.Sprint(a.Height), figure(a.MeanDepth), whole(costs[0].compared),
			figure(inserting/1000))
		table.Add("", "balancing", fmt.Sprint(b.Height), figure(b.MeanDepth), whole(costs[1].compared),
			figure(balancing/1000))
		higher.add(at, ratio(float64(a.Height), float64(b.Height)))
		slower.add(at, ratio(balancing, inserting))
		more.add(at, ratio(costs[0].compared, costs[1].compared))
	}
	r.tables = append(r.tables, table)
	r.judge("Balancing gives a lower tree than insertion", higher, above(1), "insertion's is %s as high", times)
	r.judge("Balancing takes longer", slower, above(1), "it takes %s as long", times)
	r.judge("Implied: a search of the balanced tree compares fewer signatures",
		more, above(1), "one of insertion's compares %s as many", times)
	return nil
}

// pagedTrees are the trees of one file for l = 1, 2 and 3.
type pagedTrees [3]sigindex.Pagination

func paginate(file signature.File, pageSize int) (trees pagedTrees, err error) {
	for i := range trees {
		t, err := gtree.Balanced(file, i+1)
		if err != nil {
			return trees, err
		}
		if trees[i], err = t.Paginate(pageSize); err != nil {
			return trees, err
		}
	}
	return trees, nil
}

// accesses returns the mean pages read, of the tree and the file together.
func (trees pagedTrees) accesses(queries signature.File) (pages [3]float64, err error) {
	for i, t := range trees {
		for q := range queries.Len() {
			count, err := t.Accesses(queries.At(q))
			if err != nil {
				return pages, err
			}
			pages[i] += float64(count.Tree+count.File) / float64(queries.Len())
		}
	}
	return pages, nil
}

func generalTrees(r *runner) error {
	queries := r.queries(20)
	r.Method = fmt.Sprintf("The paper's four groups, given as number, width/weight, in its pages of 1 or 2 KB "+
		"and with its sizes of node. Distinct pages of tree and file that a query reads, as the mean of %d. "+
		"The paper does not give the queries' weight: it is that of the signatures, and then varies on group I.",
		queries)
	table := document.NewTable(1, "Group", "Reads, l=1", "l=2", "l=3", "Tree pages, l=1", "l=2", "l=3", "File pages")
	var two, three, smaller series
	var first pagedTrees
	for i, g := range r.groups() {
		if err := r.step("group " + g.name); err != nil {
			return err
		}
		trees, err := paginate(r.randomSignatures(g.signatures, g.width, g.weight), g.pageSize)
		if err != nil {
			return err
		}
		if i == 0 {
			first = trees
		}
		pages, err := trees.accesses(r.randomSignatures(queries, g.width, g.weight))
		if err != nil {
			return err
		}
		size := func(bits int) float64 { return float64(trees[bits-1].Total().Tree) }
		table.Add(g.String(), whole(pages[0]), whole(pages[1]), whole(pages[2]), whole(size(1)), whole(size(2)),
			whole(size(3)), termtext.Number(trees[0].Total().File))
		at := settingOf("the group", g.name)
		two.add(at, ratio(pages[1], pages[0]))
		three.add(at, ratio(pages[2], pages[0]))
		smaller.add(at, ratio(max(size(2), size(3)), size(1)))
	}
	r.tables = append(r.tables, table)
	r.judge("With l = 2 a query reads far fewer pages than in the binary tree (read as at most 75%)",
		two, atMost(0.75), "it reads %s", percent)
	r.judge("With l = 3 it reads fewer too, in every group", three, below(1), "it reads %s", percent)
	r.judge("General trees are smaller than the binary tree",
		smaller, below(1), "the larger of the two takes %s of its pages", percent)
	return generalTreesByWeight(r, first, queries)
}

func generalTreesByWeight(r *runner, trees pagedTrees, queries int) error {
	table := document.NewTable(1, "Query weight", "Reads, l=1", "l=2", "l=3")
	var falling, advantage series
	var before [3]float64
	for i, weight := range []int{8, 16, 24, 32, 40, 48} {
		pages, err := trees.accesses(r.randomSignatures(queries, r.groups()[0].width, weight))
		if err != nil {
			return err
		}
		table.Add(fmt.Sprint(weight), whole(pages[0]), whole(pages[1]), whole(pages[2]))
		at := settingOf(queryWeight, weight)
		if advantage.add(at, ratio(pages[0], max(pages[1], pages[2]))); i > 0 {
			falling.add(at, max(ratio(pages[0], before[0]), ratio(pages[1], before[1]), ratio(pages[2], before[2])))
		}
		before = pages
	}
	r.tables = append(r.tables, table)
	r.judge("Heavier queries read fewer pages in all three trees",
		falling, below(1), "8 more bits leave at most %s of the reads", percent)
	r.judgeTrend("Weight helps general trees more than the binary tree",
		advantage, "against the worse of them, the binary tree reads %s")
	return nil
}
