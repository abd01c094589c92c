package reproduce

import (
	"bytes"
	"errors"
	"slices"

	"github.com/sigsearch/sigsearch/eval/internal/document"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/sgtable"
	"github.com/sigsearch/sigsearch/sigindex/stree"
	"github.com/sigsearch/sigsearch/signature"
)

// A finder is a nearest-neighbour search: it returns the k sets nearest to a query, within a radius.
type finder func(query signature.Signature, k int, radius float64) ([]stree.Neighbour, stree.Stats, error)

// treeFinder searches the stored form of a tree as it is now.
func treeFinder(t *stree.Tree) (finder, error) {
	var data bytes.Buffer
	if _, err := t.WriteTo(&data); err != nil {
		return nil, err
	}
	t, err := stree.Open(sigindex.Memory(data.Bytes()))
	return func(query signature.Signature, k int, radius float64) ([]stree.Neighbour, stree.Stats, error) {
		return t.Nearest(stree.Query{Sets: []stree.Set{{Signature: query}}}, k, radius)
	}, err
}

// papersTree returns an empty tree whose pages hold what the paper's 4 KB do.
func papersTree(width int, split stree.Split) (*stree.Tree, error) {
	return stree.New(width, stree.Options{Capacity: min(256, 4096/((width+7)/8+4)), Split: split})
}

// An indexSet holds the same sets in each of the indexes that the SG-tree paper compares.
type indexSet struct {
	sets        signature.File
	scan, table *sgtable.Table
	tree        *stree.Tree
	finders     []finder
}

// The positions of the indexes in finders, and in the costs measured with them.
const (
	byScan = iota
	byTable
	byTree
	byLoaded
)

// indexSetMethod describes an indexSet, for an experiment's Method.
const indexSetMethod = "The tree is built by insertion, with group-average splits and 4 KB pages; " +
	"loaded is the bulk-loaded tree that the records commands use. " +
	"Both are searched best first, with bounds that also use the sizes of the sets. " +
	"The table has K = 15 and r = 1.5. All share one popcount routine and give the same answers."

// add adds sets to every index. The first call decides the SG-table's groups.
func (c *indexSet) add(sets signature.File) (err error) {
	if c.tree == nil {
		c.sets.Width, c.scan = sets.Width, new(sgtable.Table)
		if c.table, err = sgtable.New(sets); err != nil {
			return err
		}
		if c.tree, err = papersTree(sets.Width, stree.GroupAverage); err != nil {
			return err
		}
	}
	for i := range sets.Len() {
		if err := c.tree.Insert(uint32(c.tree.Len()), sets.At(i)); err != nil {
			return err
		}
	}
	c.sets.Words = append(c.sets.Words, sets.Words...)
	if err := errors.Join(c.scan.Add(sets), c.table.Add(sets)); err != nil {
		return err
	}
	loaded, err := stree.Load(c.sets, nil, stree.Options{})
	if err != nil {
		return err
	}
	byInsertion, insertedErr := treeFinder(c.tree)
	byLoading, loadedErr := treeFinder(loaded)
	c.finders = []finder{c.scan.Nearest, c.table.Nearest, byInsertion, byLoading}
	return errors.Join(insertedErr, loadedErr)
}

// A searchCost is what one index spent on a query: the share of the sets compared, pages read and time.
type searchCost struct{ share, pages, micros float64 }

// A trial is the result of one query: the distance of its farthest answer, and its cost in each index.
type trial struct {
	distance float64
	costs    []searchCost
}

// similarity runs the queries on finders of the same n sets, which must agree.
func (r *runner) similarity(finders []finder, n int, queries signature.File, k int, radius float64) ([]trial, error) {
	trials, answers := make([]trial, queries.Len()), make([][]stree.Neighbour, queries.Len())
	for q := range trials {
		trials[q].costs = make([]searchCost, len(finders))
	}
	micros, err := r.timeEach(len(finders), len(trials), func(f, q int) error {
		answer, stats, err := finders[f](queries.At(q), k, radius)
		trials[q].costs[f] = searchCost{share: float64(stats.Sets) / float64(n), pages: float64(stats.Pages)}
		if f == 0 {
			answers[q] = answer
		} else if err == nil && !slices.Equal(answer, answers[q]) {
			err = errDisagree
		}
		return err
	})
	for q, answer := range answers {
		if len(answer) > 0 {
			trials[q].distance = answer[len(answer)-1].Distance
		}
		for f := range micros {
			trials[q].costs[f].micros = micros[f][q]
		}
	}
	return trials, err
}

// A meanCosts has each index's mean cost over some queries.
type meanCosts []searchCost

func meanCostsOf(trials []trial) meanCosts {
	means, n := make(meanCosts, len(trials[0].costs)), float64(len(trials))
	for _, t := range trials {
		for f, e := range t.costs {
			means[f] = searchCost{means[f].share + e.share/n, means[f].pages + e.pages/n, means[f].micros + e.micros/n}
		}
	}
	return means
}

// measure runs the queries on every index, and adds a row of their mean costs to a table.
func (r *runner) measure(
	c *indexSet, table *document.Table, row string, queries signature.File, k int, radius float64,
) (meanCosts, error) {
	trials, err := r.similarity(c.finders, c.sets.Len(), queries, k, radius)
	if err != nil {
		return nil, err
	}
	o := meanCostsOf(trials)
	table.Add(o.cells(row)...)
	return o, nil
}

func costTable(first string) document.Table {
	return document.NewTable(1, first, "Table compares", "Tree", "Loaded", "Buckets", "Tree pages", "Scan µs",
		"Table µs", "Tree µs", "Loaded µs")
}

func (m meanCosts) cells(name string) []string {
	cells := []string{
		name, percent(m[byTable].share), percent(m[byTree].share), percent(m[byLoaded].share),
		whole(m[byTable].pages), whole(m[byTree].pages),
	}
	for _, e := range m {
		cells = append(cells, whole(e.micros))
	}
	return cells
}

// pruningRatio is how many times as many sets the table compares as the tree.
func (m meanCosts) pruningRatio() float64 { return ratio(1e6*m[byTable].share, 1e6*m[byTree].share) }

// speedRatio is how many times as long the table takes as the tree.
func (m meanCosts) speedRatio() float64 { return ratio(m[byTable].micros, m[byTree].micros) }

// How a finding words pruningRatio and speedRatio.
const (
	tableCompares = "the table compares %s as many"
	tableTakes    = "the table takes %s as long"
)
