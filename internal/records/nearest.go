package records

import (
	"context"
	"fmt"
	"slices"

	"github.com/sigsearch/sigsearch/sigindex/stree"
	"github.com/sigsearch/sigsearch/signature"
)

// Limits say which sets count as near. K and Within may be [stree.Unlimited].
type Limits struct {
	Metric stree.Metric
	K      int
	Within float64
}

// A Target is what records are to be near: some records, which are left out of the
// answer, and some lists of items, each written as a condition without wildcards.
type Target struct {
	Records   []int
	Items     [][]string
	Aggregate stree.Aggregate // of the distances from several
}

// NearStats counts what [File.Nearest] or [File.Pairs] did.
type NearStats struct {
	stree.Stats
	Records int // in the file that was searched
}

// Nearest calls visit with the records nearest to a target, nearest first and
// ties by number.
func (f *File) Nearest(ctx context.Context, target Target, l Limits, visit func(r Record, distance float64) error) (NearStats, error) {
	var stats NearStats
	err := f.withSets(ctx, func(ix *setIndex) error {
		q := stree.Query{Metric: l.Metric, Aggregate: target.Aggregate}
		sets, err := f.targetSets(ix, target)
		if err != nil {
			return fmt.Errorf("%s: %w", f.name, err)
		}
		for _, set := range sets {
			s := stree.Set{Signature: signature.New(ix.width()), Size: len(set)}
			ix.code(s.Signature, set)
			q.Sets = append(q.Sets, s)
		}
		for _, number := range target.Records {
			q.Exclude = append(q.Exclude, uint32(number-1))
		}
		if !ix.exact() {
			q.Shared = func(set int, record uint32) (int, error) { return ix.shared(sets[set], record) }
		}
		neighbours, work, err := ix.tree.Nearest(q, l.K, l.Within)
		if err != nil {
			return err
		}
		stats = NearStats{work, ix.records()}
		numbers := make([]int, len(neighbours))
		for i, n := range neighbours {
			numbers[i] = int(n.ID)
		}
		return f.readRecords(ix.index, numbers, func(r Record) error {
			distance := neighbours[0].Distance
			neighbours = neighbours[1:]
			return visit(r, distance)
		})
	})
	return stats, err
}

func (f *File) targetSets(ix *setIndex, target Target) ([][]uint32, error) {
	var sets [][]uint32
	for _, number := range target.Records {
		if number < 1 || number > ix.records() {
			return nil, fmt.Errorf("there is no record %d: it has %d, counted from 1", number, ix.records())
		}
		set, err := ix.set(nil, uint32(number-1))
		if err != nil {
			return nil, err
		}
		sets = append(sets, set)
	}
	for _, items := range target.Items {
		set, err := f.numberItems(ix, items)
		if err != nil {
			return nil, err
		}
		sets = append(sets, set)
	}
	return sets, nil
}

// numberItems returns the set of the items written. One that no record has still
// counts in every distance.
func (f *File) numberItems(ix *setIndex, texts []string) ([]uint32, error) {
	numbers := map[string]uint32{}
	var spellings [][2]string // as written, and as a JSON number
	for _, text := range texts {
		c, err := parseCondition(text, ix.names)
		switch {
		case ix.records() == 0:
		case err != nil:
			return nil, err
		case !slices.Contains(ix.names, c.path):
			return nil, fmt.Errorf("%q is not one item: name a single field, without wildcards", text)
		case slices.ContainsFunc(f.opts.Ignore, func(path string) bool { return encloses(path, c.path) }):
			continue
		case !ix.format.isJSON():
			c.number = c.text
		}
		written, number := string(appendItem(nil, c.path, c.text)), string(appendItem(nil, c.path, c.number))
		if _, ok := numbers[number]; !ok {
			numbers[number] = uint32(ix.items + len(spellings))
		}
		numbers[written], spellings = numbers[number], append(spellings, [2]string{written, number})
	}
	err := ix.eachItem(func(number uint32, item []byte) {
		if _, wanted := numbers[string(item)]; wanted {
			numbers[string(item)] = number
		}
	})
	var set []uint32
	for _, s := range spellings {
		number := numbers[s[0]]
		if int(number) >= ix.items {
			if number = numbers[s[1]]; int(number) >= ix.items {
				f.note(fmt.Sprintf("no record has the item %q", s[0]))
			}
		}
		set = append(set, number)
	}
	slices.Sort(set)
	return slices.Compact(set), err
}
