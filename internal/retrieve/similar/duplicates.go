package similar

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/sigsearch/sigsearch/internal/cpu/interrupt"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/signature"
)

// A collection gathers sets of terms to find the near pairs among them. It takes
// four bytes for each term of each set. The zero value is ready to use, and sets
// may be added concurrently.
type collection struct {
	mutex       sync.Mutex
	numbers     map[string]uint32 // of the terms
	frequencies []uint32          // for each term, how many sets have it
	sets        []set
}

// A set is the terms of one file, by their numbers.
type set struct {
	id    uint32
	terms []uint32
}

// add adds a set of distinct terms.
func (c *collection) add(ctx context.Context, id uint32, terms [][]byte) error {
	numbers := make([]uint32, len(terms))
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for i, term := range terms {
		if err := ctx.Err(); err != nil {
			return err
		}
		numbers[i] = c.number(term)
		c.frequencies[numbers[i]]++
	}
	c.keep(id, numbers)
	return nil
}

// addSegment adds the files of a segment that are in the view.
func (c *collection) addSegment(ctx context.Context, s indexedFiles) error {
	sizes, err := s.setSizes(ctx)
	if err != nil {
		return err
	}
	sets := make([][]uint32, s.files)
	for file := range s.inView.Bits() {
		sets[file] = make([]uint32, 0, sizes[file])
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	err = s.eachPostings(ctx, "", func(term []byte, files []uint32) {
		number := c.number(term)
		for _, file := range files {
			if sets[file] != nil {
				sets[file] = append(sets[file], number)
				c.frequencies[number]++
			}
		}
	})
	for file, terms := range sets {
		c.keep(uint32(s.first+file), terms)
	}
	return err
}

func (c *collection) keep(id uint32, terms []uint32) {
	if len(terms) > 0 {
		c.sets = append(c.sets, set{id, terms})
	}
}

func (c *collection) number(term []byte) uint32 {
	number, known := c.numbers[string(term)]
	if !known {
		if c.numbers == nil {
			c.numbers = map[string]uint32{}
		}
		number = uint32(len(c.frequencies))
		c.numbers[string(term)], c.frequencies = number, append(c.frequencies, 0)
	}
	return number
}

func (f *Files) collect(ctx context.Context) (*collection, error) {
	var sets collection
	return &sets, f.eachTermSet(ctx,
		func(s indexedFiles) error { return sets.addSegment(ctx, s) },
		func(number int, text termCounts) error { return sets.add(ctx, uint32(number), text.terms) })
}

// Duplicates returns the pairs of files whose Jaccard similarity is at least threshold, best
// first and ties by path. A pair's A and B are positions in names, which is sorted.
func (f *Files) Duplicates(ctx context.Context, threshold float64) (pairs []Pair, names []string, err error) {
	sets, err := f.collect(ctx)
	if err == nil {
		pairs, _, err = sets.pairs(ctx, threshold)
	}
	if err != nil {
		return nil, nil, err
	}
	names, err = f.order(ctx, pairs)
	return pairs, names, err
}

// order sorts pairs, and renumbers their files by the sorted names that it returns.
func (f *Files) order(ctx context.Context, pairs []Pair) (names []string, err error) {
	paired := signature.New(f.count())
	for _, p := range pairs {
		paired.Set(int(p.A))
		paired.Set(int(p.B))
	}
	numbers, byNumber := slices.Collect(paired.Bits()), make([]string, f.count())
	for _, number := range numbers {
		byNumber[number] = f.name(number)
	}
	slices.SortFunc(numbers, func(a, b int) int { return index.ComparePaths(byNumber[a], byNumber[b]) })
	ranks := make([]uint32, f.count())
	for rank, number := range numbers {
		ranks[number], names = uint32(rank), append(names, byNumber[number])
	}
	for i, p := range pairs {
		pairs[i].A, pairs[i].B = min(ranks[p.A], ranks[p.B]), max(ranks[p.A], ranks[p.B])
	}
	return names, interrupt.Sort(ctx.Err, pairs, func(a, b Pair) int {
		return cmp.Or(cmp.Compare(b.Similarity, a.Similarity), cmp.Compare(a.A, b.A), cmp.Compare(a.B, b.B))
	})
}
