package similar

import (
	"context"
	"sync"

	"github.com/sigsearch/sigsearch/internal/bitset"
	"github.com/sigsearch/sigsearch/inverted"
)

// A Collection gathers sets of terms to find the near pairs among them. It takes
// four bytes for each term of each set. The zero value is ready to use, and sets
// may be added concurrently.
type Collection struct {
	mutex   sync.Mutex
	numbers map[string]uint32
	holders []uint32 // for each term, how many sets have it
	sets    []set
}

type set struct {
	id    uint32
	terms []uint32
}

// Add adds a set of distinct terms.
func (c *Collection) Add(id uint32, terms [][]byte) {
	numbers := make([]uint32, len(terms))
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for i, term := range terms {
		numbers[i] = c.number(term)
		c.holders[numbers[i]]++
	}
	c.keep(id, numbers)
}

// AddIndex adds the wanted ones of an index's files, with IDs that count from first.
func (c *Collection) AddIndex(ctx context.Context, index *inverted.Index, files int, wanted bitset.Set, first uint32) error {
	sizes, err := setSizes(ctx, index, files)
	if err != nil {
		return err
	}
	sets := make([][]uint32, files)
	for file := range wanted.Bits() {
		sets[file] = make([]uint32, 0, sizes[file])
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	err = eachList(index, "", func(term []byte, holders []uint32) {
		number := c.number(term)
		for _, file := range holders {
			if sets[file] != nil {
				sets[file] = append(sets[file], number)
				c.holders[number]++
			}
		}
	})
	for file, terms := range sets {
		c.keep(first+uint32(file), terms)
	}
	return err
}

func (c *Collection) keep(id uint32, terms []uint32) {
	if len(terms) > 0 {
		c.sets = append(c.sets, set{id, terms})
	}
}

func (c *Collection) number(term []byte) uint32 {
	number, known := c.numbers[string(term)]
	if !known {
		if c.numbers == nil {
			c.numbers = map[string]uint32{}
		}
		number = uint32(len(c.holders))
		c.numbers[string(term)], c.holders = number, append(c.holders, 0)
	}
	return number
}
