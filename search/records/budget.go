package records

import "fmt"

// The memory that a search may use, the building of its index included.
const (
	defaultMemory = 512 << 20
	leastMemory   = 64 << 20
	// fixedMemory is for the program itself and its buffers.
	fixedMemory = 32 << 20
	// Of the rest, a segment and a record take one part in so many.
	segmentShare, recordShare = 4, 16
)

// A budget divides the memory among the things that grow with a file.
type budget struct {
	memory  int
	segment int // bytes that the records of one segment of an index take while it is built
	record  int // bytes of text in one record
	cells   int // in one row
	answers int // neighbours or pairs, which are sorted before they are given
	mapped  int // bytes of an index that stay mapped while records are read
}

func newBudget(memory int64) budget {
	free := int(memory - fixedMemory)
	return budget{
		memory: int(memory),
		// A larger segment would make one step of a build too long to be interrupted.
		segment: min(free, defaultMemory-fixedMemory) / segmentShare,
		record:  min(free/recordShare, 1<<30),
		cells:   free / 1024,
		answers: free / 96,
		mapped:  free / 8,
	}
}

// building is the most bytes that a segment may take with its last record. Offsets in a segment have 32 bits.
func (b budget) building() int { return min(b.segment+(b.memory-fixedMemory)/segmentShare, 1<<31-1) }

// needed returns the least memory, up to that of b, for a segment and a record of these sizes,
// or 0 if any will do.
func (b budget) needed(segment, record int) int {
	if segment < 2*b.segment {
		segment = min(segment, b.segment) // its last record may overfill it
	}
	if memory := fixedMemory + max(segmentShare*segment, recordShare*record); memory > leastMemory {
		return min(memory, b.memory)
	}
	return 0
}

// A memoryError says that something does not fit in the budget.
type memoryError struct {
	what   string
	memory int
}

func (e *memoryError) Error() string {
	return fmt.Sprintf("%s for --memory %dM: allow more", e.what, e.memory>>20)
}

func (b budget) exceeded(what string) error { return &memoryError{what, b.memory} }

func (b budget) recordTooLarge() error { return b.exceeded("the record is too large") }
