package reproduce

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/sigsearch/sigsearch/eval/internal/document"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/hierarchy"
	"github.com/sigsearch/sigsearch/signature"
)

const (
	classes         = 3
	valuesPerObject = 4
)

// An object has a few values, of which the query asks about the first.
type object struct {
	values   [valuesPerObject]uint32
	children []object
}

// wanted is the hash of the value that the query asks of a class.
func wanted(class int) uint32 { return uint32(class) }

// newObject draws an object that meets its class's predicate with chance p, and holds d others.
func (r *runner) newObject(class, d int, p float64) object {
	var o object
	for i := range o.values {
		o.values[i] = classes + r.rng.Uint32N(1<<31)
	}
	if r.rng.Float64() < p {
		o.values[0] = wanted(class)
	}
	for i := 0; class+1 < classes && i < d; i++ {
		o.children = append(o.children, r.newObject(class+1, d, p))
	}
	return o
}

// A traversal visits objects from the top down, skipping the children that admits rejects.
type traversal struct {
	admits  func(child object, class int) bool
	visited int
}

func (t *traversal) meets(o object, class int) bool {
	t.visited++
	childMeets := func(child object) bool { return t.admits(child, class+1) && t.meets(child, class+1) }
	return o.values[0] == wanted(class) && (class == classes-1 || slices.ContainsFunc(o.children, childMeets))
}

// yongsFilter checks the signature of a child's own values, which its parent would keep.
func yongsFilter(code signature.Code) func(object, int) bool {
	return func(child object, class int) bool {
		kept, query := signature.New(code.Width), signature.New(code.Width)
		for _, value := range child.values {
			code.Add(kept, uint64(value))
		}
		code.Add(query, uint64(wanted(class)))
		return kept.Covers(query)
	}
}

func nestedObjects(r *runner) error {
	n := r.size(100_000)
	r.Method = fmt.Sprintf("%s objects at the top of a path of three classes. Each holds d of the next class, "+
		"and meets its own predicate with chance P; the paper has P = 0.1. Signatures are sized for a false-drop "+
		"rate of %v, and every method stops at an object's first child that qualifies. The paper only calculates: "+
		"its figures, with its false-drop rate of 0.01 and P_q of 0.5, are in brackets.",
		termtext.Number(n), hierarchy.FalseDropRate)
	code, err := signature.Design(valuesPerObject, hierarchy.FalseDropRate)
	if err != nil {
		return err
	}
	table := document.NewTable(1, "d, P", "Objects", "Matches", "Top-down visits", "Yong's method", "Hierarchy")
	var yongGain, hierarchyGain series
	for _, c := range []struct {
		d int
		p float64
	}{{1, 0.1}, {2, 0.1}, {1, 0.5}, {2, 0.5}} {
		at := settingOf("(d, P)", fmt.Sprintf("(%d, %v)", c.d, c.p))
		if err := r.step(at.value); err != nil {
			return err
		}
		plain := traversal{admits: func(object, int) bool { return true }}
		yong := traversal{admits: yongsFilter(code)}
		roots, matches := make([]object, n), []int{}
		for i := range roots {
			roots[i] = r.newObject(0, c.d, c.p)
			if met := plain.meets(roots[i], 0); met != yong.meets(roots[i], 0) {
				return errDisagree
			} else if met {
				matches = append(matches, i)
			}
		}
		visited, err := r.hierarchyVisits(roots, matches)
		if err != nil {
			return err
		}
		below, passing := float64(c.d)*(c.p+c.p*c.p), c.p+(1-c.p)*0.01
		withPrediction := func(measured int, share float64) string {
			return fmt.Sprintf("%s (%s)", termtext.Number(measured), whole(float64(n)*share))
		}
		table.Add(at.value, termtext.Number(n*(1+c.d+c.d*c.d)), termtext.Number(len(matches)),
			withPrediction(plain.visited, 1+below), withPrediction(yong.visited, 1+below*passing),
			withPrediction(visited, 0.5*(1+below*passing)))
		yongGain.add(at, float64(yong.visited)/float64(plain.visited))
		hierarchyGain.add(at, float64(visited)/float64(yong.visited))
	}
	r.tables = append(r.tables, table)
	r.judge("Yong's method visits fewer objects than plain top-down retrieval",
		yongGain, below(1), "it visits %s as many", percent)
	r.judge("Hierarchy retrieval visits at most half as many as Yong's method",
		hierarchyGain, atMost(0.5), "it visits %s as many", percent)
	return nil
}

// hierarchyVisits counts the objects that hierarchy retrieval visits, and checks that it misses no match.
func (r *runner) hierarchyVisits(roots []object, matches []int) (int, error) {
	b := hierarchy.NewBuilder()
	var conditions []hierarchy.Condition
	for class := range classes {
		if class > 0 {
			b.NewClass(class - 1)
		}
		conditions = append(conditions, hierarchy.Condition{{Class: class, Hash: wanted(class)}})
	}
	for _, root := range roots {
		root.addTo(b, hierarchy.Root)
	}
	var stored bytes.Buffer
	if err := b.Write(r.ctx, &stored); err != nil {
		return 0, err
	}
	h, err := hierarchy.Open(sigindex.Memory(stored.Bytes()))
	if err != nil {
		return 0, err
	}
	drops, stats, err := h.Retrieve(conditions)
	for _, match := range matches {
		if _, found := slices.BinarySearch(drops, match); !found && err == nil {
			err = errDisagree
		}
	}
	return stats.ObjectsVisited, err
}

func (o object) addTo(b *hierarchy.Builder, class int) {
	b.Begin(class)
	for _, value := range o.values {
		b.Add(value)
	}
	for _, child := range o.children {
		child.addTo(b, class+1)
	}
	b.End()
}
