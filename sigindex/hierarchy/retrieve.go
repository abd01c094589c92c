package hierarchy

import (
	"slices"

	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/signature"
)

// A Term is a value, hashed as for [Builder.Add], in an object of some class.
type Term struct {
	Class int
	Hash  uint32
}

// A Condition holds for a record that has any of these terms inside it.
type Condition []Term

// Stats counts what a retrieval did.
type Stats struct {
	SignaturesChecked int
	SlicesRead        int
	ObjectsVisited    int // those whose signatures passed, at any depth
}

// A query is a node of a query signature tree: what one object must cover, and
// what some objects inside it must.
type query struct {
	class    *class
	sig      signature.Signature
	children []*query
}

func newQuery(c *class) *query { return &query{class: c, sig: signature.New(c.code.Width)} }

// add superimposes a term on the path from q down to class c, and returns the last node.
//
// The paper has one node for each class. But where a parent holds several objects,
// different ones may meet different conditions, and their superimposed signatures
// would lose that record. There each condition gets a branch of its own.
func (q *query) add(c *class, hash uint32) *query {
	node := q
	if c != q.class {
		parent := q.add(c.parent, hash)
		i := slices.IndexFunc(parent.children, func(child *query) bool { return child.class == c && c.single })
		if i < 0 {
			i, parent.children = len(parent.children), append(parent.children, newQuery(c))
		}
		node = parent.children[i]
	}
	c.code.Add(node.sig, uint64(hash))
	return node
}

// Retrieve returns, in ascending order, the records that may meet every condition.
// It gives false drops, but never a miss.
func (h *Hierarchy) Retrieve(conditions []Condition) ([]int, Stats, error) {
	r := retrieval{Hierarchy: h, rows: make([]sigindex.Rows, len(h.classes))}
	root := newQuery(h.classes[Root])
	var choices []Condition // those of several terms, which cannot be superimposed
	for _, c := range conditions {
		for _, term := range c {
			if term.Class < 0 || term.Class >= len(h.classes) {
				return nil, Stats{}, unknownClass(term.Class)
			}
		}
		if len(c) == 1 {
			root.add(h.classes[c[0].Class], c[0].Hash)
		} else {
			choices = append(choices, c)
		}
	}
	var records []int
	if len(choices) > 0 && len(choices) == len(conditions) {
		records, choices = r.bottomUp(choices[0]), choices[1:]
	} else {
		records = r.search(root.class, root.sig)
		records = slices.DeleteFunc(records, func(record int) bool { return !r.visit(root, record) })
	}
	for _, c := range choices {
		alternatives := make([]*query, len(c))
		for i, term := range c {
			alternatives[i] = newQuery(root.class)
			alternatives[i].add(h.classes[term.Class], term.Hash)
		}
		records = slices.DeleteFunc(records, func(record int) bool {
			return !slices.ContainsFunc(alternatives, func(q *query) bool {
				return r.covers(q.class, record, q.sig) && r.visit(q, record)
			})
		})
	}
	return records, r.stats, r.err
}

// visit is top-down hierarchy retrieval below an object that covers q. It reports
// whether each child of q is met by some object inside that one.
func (r *retrieval) visit(q *query, object int) bool {
	r.stats.ObjectsVisited++
	return !slices.ContainsFunc(q.children, func(child *query) bool { return !r.holds(child, object) })
}

// holds reports whether some object inside parent may meet q.
func (r *retrieval) holds(q *query, parent int) bool {
	c := q.class
	for object := r.firstChild(c, parent); object < c.objects && r.number(c.parents, object) == parent; object++ {
		if r.covers(c, object, q.sig) && r.visit(q, object) {
			return true
		}
	}
	return false
}

// bottomUp finds the records for a condition of several terms, as the paper suggests for a
// path that is not fixed: it searches each term's own class, and follows the parents up.
func (r *retrieval) bottomUp(condition Condition) []int {
	root := r.classes[Root]
	records := signature.New(root.objects)
	for _, term := range condition {
		q := newQuery(r.classes[term.Class])
		q.add(q.class, term.Hash)
		for _, object := range r.search(q.class, q.sig) {
			r.stats.ObjectsVisited++
			for c := q.class; c != root; c = c.parent {
				object = r.number(c.parents, object)
			}
			if object >= root.objects {
				r.failed(section.Corrupt("an object lies in no record"))
				return nil
			}
			records.Set(object)
		}
	}
	return slices.Collect(records.Bits())
}
