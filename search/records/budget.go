package records

import (
	"cmp"
	"fmt"
	"math"
)

const (
	defaultMemory = 512 << 20
	leastMemory   = 64 << 20
	fixedMemory   = 32 << 20 // for the program itself and its buffers

	// A segment may take a quarter of the rest, and the text of a record a sixteenth.
	segmentShare, recordShare = 4, 16

	// maxSegment is the largest segment, as [indexer.size] counts it, whose offsets fit in 32 bits.
	maxSegment = 1 << 33
)

// A budget divides the memory of a search, and of the building of its index, among the things that grow.
type budget struct {
	memory  int
	segment int // bytes at which a segment is written out
	sample  int // bytes of text from which the layout is detected
	values  int // cells in that sample, or items in a batch of sets
	answers int // neighbours or pairs that are sorted in memory
	mapped  int // bytes of an index that stay mapped while records are read

	// A record is held whole. If the budget is strict, one that passes these limits is refused.
	strict     bool
	recordText int // bytes
	recordSize int // bytes of the segment that it ends
	rowCells   int
}

// newBudget divides [Options.Memory]. The default is not strict, so that it refuses no file.
func newBudget(memory int64) budget {
	free := int(cmp.Or(memory, defaultMemory) - fixedMemory)
	b := budget{
		memory: free + fixedMemory,
		// A larger segment would make one step of a build too long to be interrupted.
		segment: min(free, defaultMemory-fixedMemory) / segmentShare,
		sample:  free / recordShare,
		values:  free / 1024,
		answers: free / 128,
		mapped:  free / 8,

		recordText: math.MaxInt,
		recordSize: math.MaxInt,
		rowCells:   math.MaxInt,
	}
	if memory != 0 {
		b.strict, b.recordText, b.recordSize, b.rowCells = true, b.sample, b.segment+free/segmentShare, b.values
	}
	return b
}

// needed returns the least memory that holds a segment and a record of these sizes, or 0 if any will do.
func (b budget) needed(segment, record int) int {
	if segment < 2*b.segment {
		segment = min(segment, b.segment) // its last record may overfill it
	}
	memory := fixedMemory + max(segmentShare*segment, recordShare*record)
	if memory <= leastMemory {
		return 0
	} else if b.strict {
		return min(memory, b.memory)
	}
	return memory
}

// A memoryError says that something does not fit in a strict budget.
type memoryError struct {
	what   string
	memory int
}

func (e *memoryError) Error() string {
	return fmt.Sprintf("%s for --memory %dM: allow more", e.what, e.memory>>20)
}

func (b budget) exceeded(what string) error { return &memoryError{what, b.memory} }

func (b budget) recordTooLarge() error { return b.exceeded("the record is too large") }
