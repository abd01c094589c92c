// Package slots is a signature file in memory that takes updates. Each block has a
// slot, which is its row, and a deleted block's slot is reused by the next insertion.
package slots

import (
	"fmt"
	"slices"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/arguments"
	"github.com/sigsearch/sigsearch/signature"
)

// A Table gives each block a slot, and keeps its signature in that row.
type Table struct {
	Rows signature.File
	Live signature.Signature // the slots in use

	blocks []uint32 // by slot
	slotOf map[uint32]int
	free   []int
	limit  int // above every block ever added
}

// New returns an empty table.
func New(width int) (*Table, error) {
	return &Table{Rows: signature.File{Width: width}, slotOf: map[uint32]int{}}, arguments.CheckWidth(width)
}

// Add stores a block and returns its slot.
func (t *Table) Add(block uint32, s signature.Signature) (int, error) {
	if err := arguments.CheckEntry(block, s, t.Rows.Width); err != nil {
		return 0, err
	}
	if _, present := t.slotOf[block]; present {
		return 0, fmt.Errorf("block %d is in the index already: delete it first", block)
	}
	slot := len(t.blocks)
	if n := len(t.free); n > 0 {
		slot, t.free = t.free[n-1], t.free[:n-1]
		copy(t.Rows.At(slot), s)
		t.blocks[slot] = block
	} else {
		t.Rows.Append(s)
		t.blocks = append(t.blocks, block)
		if slot%64 == 0 {
			t.Live = append(t.Live, 0)
		}
	}
	t.Live.Set(slot)
	t.slotOf[block] = slot
	t.limit = max(t.limit, int(block)+1)
	return slot, nil
}

// Remove frees the slot of a block that was added with s.
func (t *Table) Remove(block uint32, s signature.Signature) (slot int, found bool, err error) {
	if err := arguments.CheckSignature(s, t.Rows.Width); err != nil {
		return 0, false, err
	}
	slot, found = t.slotOf[block]
	if !found || !slices.Equal(t.Rows.At(slot), s) {
		return 0, false, nil
	}
	delete(t.slotOf, block)
	t.Live.Clear(slot)
	t.free = append(t.free, slot)
	return slot, true, nil
}

// Query checks the arguments of a search, and returns the query's signature.
func (t *Table) Query(q sigindex.Query, drops signature.Signature) (signature.Signature, error) {
	return arguments.Query(q, t.Rows.Width, drops, t.limit)
}

// Report sets in drops the blocks of the matching slots.
func (t *Table) Report(matches, drops signature.Signature) {
	for slot := range matches.Bits() {
		drops.Set(int(t.blocks[slot]))
	}
}
