package similar

import (
	"cmp"
	"context"
	"os"
	"slices"

	"github.com/sigsearch/sigsearch/internal/index"
)

// A Query is the terms of the file that others are compared with, and how often each occurs.
type Query map[string]uint32

func newQuery(ctx context.Context, text termCounts) (Query, error) {
	q := make(Query, len(text.terms))
	for i, term := range text.terms {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		q[string(term)] = text.counts[i]
	}
	return q, nil
}

// overlap compares the query with the distinct terms of a text.
func (q Query) overlap(ctx context.Context, terms [][]byte) (Overlap, error) {
	o := Overlap{A: len(q), B: len(terms)}
	for _, term := range terms {
		if err := ctx.Err(); err != nil {
			return Overlap{}, err
		}
		if q[string(term)] > 0 {
			o.Shared++
		}
	}
	return o, nil
}

// A Neighbour is a file, by its path from the root, and how near it is to another.
type Neighbour struct {
	Name  string
	Value float64
}

// A Measure says how near two files are.
type Measure struct {
	Of         func(Overlap) float64
	IsDistance bool // less is nearer
	IsWeighted bool // terms count by their tf-idf weights
}

func (m Measure) compare(a, b float64) int {
	if m.IsDistance {
		return cmp.Compare(a, b)
	}
	return cmp.Compare(b, a)
}

// Nearest returns at most limit files, or all if that is 0, nearest first and ties by path. It leaves out
// files without words, those of no similarity, and the file at the path self.
func (f *Files) Nearest(ctx context.Context, q Query, self string, m Measure, limit int) ([]Neighbour, error) {
	compare := f.overlaps
	if m.IsWeighted {
		compare = f.weightedOverlaps
	}
	overlaps, err := compare(ctx, q)
	if err != nil {
		return nil, err
	}
	type measured struct {
		number int
		value  float64
	}
	var all []measured
	for number, o := range overlaps {
		if o.B > 0 && (o.Shared > 0 || m.IsDistance) {
			all = append(all, measured{number, m.Of(o)})
		}
	}
	slices.SortFunc(all, func(a, b measured) int { return m.compare(a.value, b.value) })
	var nearest []Neighbour
	selfPath, _, _ := index.Resolve(self) // if it is gone by now, it is none of these
	for _, file := range all {
		if limit > 0 && len(nearest) >= limit && file.value != nearest[limit-1].Value {
			break
		}
		// Through a link, or in another case, the file itself has another path.
		name, sameTerms := f.name(file.number), overlaps[file.number].Hamming() == 0
		if path := f.snapshot.Path(name); path != selfPath && (!sameTerms || !sameFile(path, self)) {
			nearest = append(nearest, Neighbour{name, file.value})
		}
	}
	slices.SortFunc(nearest, func(a, b Neighbour) int {
		return cmp.Or(m.compare(a.Value, b.Value), index.ComparePaths(a.Name, b.Name))
	})
	return nearest[:min(len(nearest), cmp.Or(limit, len(nearest)))], nil
}

// overlaps compares a query with each file. It is zero for those that are not in the view.
func (f *Files) overlaps(ctx context.Context, q Query) ([]Overlap, error) {
	all := make([]Overlap, f.count())
	fromIndex := func(s indexedFiles) error { return s.overlaps(ctx, q, all[s.first:]) }
	return all, f.eachTermSet(ctx, fromIndex, func(number int, text termCounts) (err error) {
		all[number], err = q.overlap(ctx, text.terms)
		return err
	})
}

func sameFile(a, b string) bool {
	aInfo, aErr := os.Stat(a)
	bInfo, bErr := os.Stat(b)
	return aErr == nil && bErr == nil && os.SameFile(aInfo, bInfo)
}
