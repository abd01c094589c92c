package reproduce

import (
	"context"
	"fmt"
	"path/filepath"

	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/search/records"
	"github.com/sigsearch/sigsearch/signature"
)

// maxDomain is the most values that an attribute of the Census data has.
const maxDomain = 53

const (
	minRows  = 200
	maxItems = 4096 // the SG-table counts every pair of them
)

// Rows are categorical records, with a bit for each value of each attribute.
type Rows struct {
	name       string
	attributes int
	sets       signature.File
}

// ReadRows reads a file of records, such as CSV without a header. It drops the
// attributes of over 53 values, as the paper drops numerical ones.
func ReadRows(ctx context.Context, path string) (*Rows, error) {
	file, err := records.Open(ctx, path, records.Options{Dialect: records.Dialect{NoHeader: true}})
	if err != nil {
		return nil, err
	}
	defer file.Close()
	type item struct{ field, value string }
	var items []item
	var sets [][]int
	numbers, domains := map[item]int{}, map[string]int{}
	_, err = file.Find(ctx, nil, func(r records.Record) error {
		var set []int
		err := r.Values(func(field string, value []byte) {
			it := item{field, string(value)}
			if _, ok := numbers[it]; !ok {
				numbers[it], items = len(items), append(items, it)
				domains[field]++
			}
			set = append(set, numbers[it])
		})
		sets = append(sets, set)
		return err
	})
	if err != nil {
		return nil, err
	}
	rows, bits := &Rows{name: filepath.Base(path)}, map[int]int{}
	for number, it := range items {
		if domains[it.field] <= maxDomain {
			bits[number] = len(bits)
		}
	}
	for _, values := range domains {
		if values <= maxDomain {
			rows.attributes++
		}
	}
	if len(sets) < minRows || rows.attributes < 2 || len(bits) > maxItems {
		return nil, fmt.Errorf("%s has %s, and %d categorical attributes with %d values in all: "+
			"the experiments need %d rows, 2 attributes of at most %d values, and at most %d values",
			path, termtext.Count(len(sets), "row"), rows.attributes, len(bits), minRows, maxDomain, maxItems)
	}
	rows.sets = signature.NewFile(len(bits), len(sets))
	for i, set := range sets {
		for _, number := range set {
			if bit, ok := bits[number]; ok {
				rows.sets.At(i).Set(bit)
			}
		}
	}
	return rows, nil
}

// categoricalRows splits the rows at random into those to index and queries, and describes them.
func (r *runner) categoricalRows() (rows, queries signature.File, description string) {
	all, asked := r.Rows, r.queries(100)
	if all == nil {
		all = r.generateRows(r.size(200_000) + asked)
	}
	rows.Width, queries.Width = all.sets.Width, all.sets.Width
	for i := range all.sets.Len() {
		if r.rng.IntN(all.sets.Len()-i) < asked-queries.Len() {
			queries.Append(all.sets.At(i))
		} else {
			rows.Append(all.sets.At(i))
		}
	}
	return rows, queries, fmt.Sprintf("The paper's Census data is not included. Standing in for it: "+
		"%s, with %s rows of %d attributes and %d values.",
		all.name, termtext.Number(rows.Len()), all.attributes, rows.Width)
}

// generateRows imitates what the paper says of the Census data: 36 attributes of 2 to
// 53 values, 525 in all. A row is one of 200 skewed types with a fifth of its values
// drawn again, since attributes that were independent would give no index a chance.
func (r *runner) generateRows(n int) *Rows {
	const types, changed = 200, 0.2
	domains := []int{
		2, 2, 3, 3, 3, 3, 4, 4, 5, 5, 5, 6, 6, 6, 6, 7, 7, 8, 8, 9, 9, 10, 10, 10, 15, 15, 17, 24, 24, 24, 38, 38, 43,
		43, 50, maxDomain,
	}
	skewed := func(n int) int { return r.rng.IntN(1 + r.rng.IntN(n)) }
	typical, width := make([][types]int, len(domains)), 0
	for a, values := range domains {
		for t := range types {
			typical[a][t] = skewed(values)
		}
		width += values
	}
	sets := signature.NewFile(width, n)
	for i := range n {
		t, first := skewed(types), 0
		for a, values := range domains {
			value := typical[a][t]
			if r.rng.Float64() < changed {
				value = skewed(values)
			}
			sets.At(i).Set(first + value)
			first += values
		}
	}
	return &Rows{"generated data of its shape", len(domains), sets}
}
