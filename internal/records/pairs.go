package records

import (
	"context"
	"slices"

	"github.com/sigsearch/sigsearch/sigindex/stree"
)

// Pairs returns the closest pairs of records, closest first and ties by number.
// The second of each pair is a record of other or, if that is nil, a later one of f.
func (f *File) Pairs(ctx context.Context, other *File, l Limits) (pairs []stree.Pair, stats NearStats, err error) {
	join := func(tree *stree.Tree, j stree.Join, searched *setIndex, first func(a uint32) ([]uint32, error)) error {
		if j.Metric = l.Metric; !searched.exact() {
			j.Shared = func(a, b uint32) (int, error) {
				set, err := first(a)
				if err != nil {
					return 0, err
				}
				return searched.shared(set, b)
			}
		}
		stats.Records = searched.records()
		pairs, stats.Stats, err = tree.Pairs(ctx, j, l.K, l.Within)
		return err
	}
	err = f.withSets(ctx, func(ix *setIndex) error {
		if other == nil {
			return join(ix.tree, stree.Join{}, ix, func(a uint32) ([]uint32, error) { return ix.set(make([]uint32, 0, 32), a) })
		}
		own, err := ix.all()
		if err != nil {
			return err
		}
		return other.withSets(ctx, func(second *setIndex) error {
			sets, err := own.numberedAs(second)
			if err != nil {
				return err
			}
			tree, err := second.load(sets)
			if err != nil {
				return err
			}
			return join(tree, stree.Join{With: second.tree}, second, func(a uint32) ([]uint32, error) { return sets[a], nil })
		})
	})
	for i := range pairs {
		pairs[i].A++
		pairs[i].B++
	}
	return pairs, stats, err
}

// A collection is all the sets of a file, with the numbers of their items.
type collection struct {
	numbers map[string]uint32
	sets    [][]uint32
}

func (s *setIndex) all() (collection, error) {
	c := collection{map[string]uint32{}, make([][]uint32, s.records())}
	err := s.eachItem(func(number uint32, item []byte) { c.numbers[string(item)] = number })
	for i := 0; err == nil && i < len(c.sets); i++ {
		c.sets[i], err = s.set(nil, uint32(i))
		if slices.ContainsFunc(c.sets[i], func(item uint32) bool { return int(item) >= len(c.numbers) }) {
			err = s.file.Corrupt("a record has an item that is not listed")
		}
	}
	return c, err
}

// numberedAs returns the sets with their items numbered as another file numbers them.
func (c collection) numberedAs(other *setIndex) ([][]uint32, error) {
	translated := make([]uint32, len(c.numbers))
	for number := range translated {
		translated[number] = uint32(other.items + number)
	}
	err := other.eachItem(func(theirs uint32, item []byte) {
		if ours, ok := c.numbers[string(item)]; ok {
			translated[ours] = theirs
		}
	})
	sets := make([][]uint32, len(c.sets))
	for i, set := range c.sets {
		sets[i] = renumbered(slices.Clone(set), translated)
	}
	return sets, err
}
