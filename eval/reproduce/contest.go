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

// A finder returns the k sets nearest to a query, within a radius.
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

// A contest is the same sets under each of the indexes that the paper compares.
type contest struct {
	sets        signature.File
	scan, table *sgtable.Table
	tree        *stree.Tree
	finders     []finder
}

// The places of the contenders.
const (
	byScan = iota
	byTable
	byTree
	byLoaded
)

const contenders = "The tree is built by insertion, with group-average splits and 4 KB pages; loaded is the bulk-loaded tree that the records commands use. " +
	"Both are searched best first, with bounds that also use the sizes of the sets. The table has K = 15 and r = 1.5. All share one popcount routine and give the same answers."

// add gives the indexes more sets. The first that it is given decide the table's groups.
func (c *contest) add(sets signature.File) (err error) {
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

// An effort is what one finder spent on a query.
type effort struct{ share, pages, micros float64 }

// A trial is one query: how far its last answer lay, and each finder's effort.
type trial struct {
	distance float64
	efforts  []effort
}

// similarity runs the queries on finders of the same n sets, which must agree.
func (l *lab) similarity(finders []finder, n int, queries signature.File, k int, radius float64) ([]trial, error) {
	trials, answers := make([]trial, queries.Len()), make([][]stree.Neighbour, queries.Len())
	for q := range trials {
		trials[q].efforts = make([]effort, len(finders))
	}
	micros, err := l.timeEach(len(finders), len(trials), func(f, q int) error {
		answer, stats, err := finders[f](queries.At(q), k, radius)
		trials[q].efforts[f] = effort{share: float64(stats.Sets) / float64(n), pages: float64(stats.Pages)}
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
			trials[q].efforts[f].micros = micros[f][q]
		}
	}
	return trials, err
}

// An outcome is each finder's mean effort.
type outcome []effort

func outcomeOf(trials []trial) outcome {
	means, n := make(outcome, len(trials[0].efforts)), float64(len(trials))
	for _, t := range trials {
		for f, e := range t.efforts {
			means[f] = effort{means[f].share + e.share/n, means[f].pages + e.pages/n, means[f].micros + e.micros/n}
		}
	}
	return means
}

// play runs a round of a contest, and adds its row to a table.
func (l *lab) play(c *contest, table *document.Table, row string, queries signature.File, k int, radius float64) (outcome, error) {
	trials, err := l.similarity(c.finders, c.sets.Len(), queries, k, radius)
	if err != nil {
		return nil, err
	}
	o := outcomeOf(trials)
	table.Add(o.cells(row)...)
	return o, nil
}

func contestTable(first string) document.Table {
	return newTable(first, "Table compares", "Tree", "Loaded", "Buckets", "Tree pages", "Scan µs", "Table µs", "Tree µs", "Loaded µs")
}

func (o outcome) cells(name string) []string {
	cells := []string{name, percent(o[byTable].share), percent(o[byTree].share), percent(o[byLoaded].share), whole(o[byTable].pages), whole(o[byTree].pages)}
	for _, e := range o {
		cells = append(cells, whole(e.micros))
	}
	return cells
}

// pruningLead is how many times as many sets the table compares as the tree.
func (o outcome) pruningLead() float64 { return ratio(1e6*o[byTable].share, 1e6*o[byTree].share) }

// speedLead is how many times as long the table takes as the tree.
func (o outcome) speedLead() float64 { return ratio(o[byTable].micros, o[byTree].micros) }

const (
	tableCompares = "the table compares %s as many"
	tableTakes    = "the table takes %s as long"
)
