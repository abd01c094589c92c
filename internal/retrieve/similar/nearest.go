package similar

import (
	"cmp"
	"context"
	"os"
	"slices"

	"github.com/sigsearch/sigsearch/internal/cpu/interrupt"
	"github.com/sigsearch/sigsearch/internal/cpu/parallel"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/inverted"
)

// A Query is the set of terms that others are compared with.
type Query map[string]bool

// newQuery copies distinct terms.
func newQuery(ctx context.Context, terms [][]byte) (Query, error) {
	q := make(Query, len(terms))
	for _, term := range terms {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		q[string(term)] = true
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
		if q[string(term)] {
			o.Shared++
		}
	}
	return o, nil
}

// overlaps compares the query with each of the files of an index.
func (q Query) overlaps(ctx context.Context, index *inverted.Index, files int) ([]Overlap, error) {
	sizes, err := setSizes(ctx, index, files)
	if err != nil {
		return nil, err
	}
	overlaps := make([]Overlap, files)
	for file, size := range sizes {
		overlaps[file] = Overlap{A: len(q), B: int(size)}
	}
	var postings inverted.Postings
	for text := range q {
		term, found, err := index.Lookup(text)
		if err == nil && found {
			err = term.ReadFiles(&postings)
		}
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		if found {
			for _, file := range postings.Files {
				overlaps[file].Shared++
			}
		}
	}
	return overlaps, nil
}

// setSizes counts the terms of each file. The index does not store that number,
// so this reads every list of files.
func setSizes(ctx context.Context, index *inverted.Index, files int) ([]uint32, error) {
	counts := make([][]uint32, parallel.Workers())
	for worker := range counts {
		counts[worker] = make([]uint32, files)
	}
	err := parallel.EachOn(ctx, len(counts), 256, func(worker, initial int) error {
		sizes := counts[worker]
		return eachList(ctx, index, string([]byte{byte(initial)}), func(_ []byte, holders []uint32) {
			for _, file := range holders {
				sizes[file]++
			}
		})
	})
	for _, sizes := range counts[1:] {
		for file, size := range sizes {
			counts[0][file] += size
		}
	}
	return counts[0], err
}

// eachList calls visit with each term that has a prefix, and the files that hold it.
func eachList(ctx context.Context, index *inverted.Index, prefix string, visit func(term []byte, files []uint32)) error {
	var postings inverted.Postings
	for term, err := range interrupt.Seq(ctx.Err, index.Terms(prefix)) {
		if err == nil {
			err = term.ReadFiles(&postings)
		}
		if err != nil {
			return err
		}
		visit(term.Text, postings.Files)
	}
	return nil
}

// A Neighbour is a file, by its path from the root, and how near it is to another.
type Neighbour struct {
	Name  string
	Value float64
}

// A Measure is a method of [Overlap], and whether less of it is nearer.
type Measure struct {
	Of         func(Overlap) float64
	IsDistance bool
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
	overlaps, err := f.overlaps(ctx, q)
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
	return all, f.eachTermSet(ctx, func(part int, postings *inverted.Index) error {
		overlaps, err := q.overlaps(ctx, postings, f.snapshot.Parts[part].Files())
		if err != nil {
			return err
		}
		for file := range f.view.Indexed[part].Bits() {
			all[f.firsts[part]+file] = overlaps[file]
		}
		return nil
	}, func(number int, terms [][]byte) (err error) {
		all[number], err = q.overlap(ctx, terms)
		return err
	})
}

func sameFile(a, b string) bool {
	aInfo, aErr := os.Stat(a)
	bInfo, bErr := os.Stat(b)
	return aErr == nil && bErr == nil && os.SameFile(aInfo, bInfo)
}
