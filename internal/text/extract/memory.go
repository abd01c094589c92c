package extract

import "fmt"

// Memory is the bytes that a decoder may take for what it must hold whole. With
// zero, only the fixed limits apply.
type Memory int64

// A bound limits the size of something that must be held in memory, such as the window of a decompressor.
type bound struct {
	size   int64
	copies int64  // the bytes of memory that each of its bytes takes
	reason string // for refusing a file that exceeds it, with a verb for the size in MiB
}

// limit returns the size that is allowed within so much memory.
func (b bound) limit(memory Memory) int64 {
	if memory <= 0 {
		return b.size
	}
	return min(b.size, int64(memory)/b.copies)
}

// exceeded returns the refusal of a file that goes beyond the limit.
func (b bound) exceeded(memory Memory) error {
	if b.limit(memory) < b.size {
		return memory.TooLittle(b.size * b.copies)
	}
	return &Refusal{Reason: fmt.Sprintf(b.reason, b.size>>20)}
}

// TooLittle returns the refusal of a file that needs more memory than m, and at most enough.
func (m Memory) TooLittle(enough int64) error {
	reason := fmt.Sprintf("decoding it needs over %d MiB of memory; allow more", m>>20)
	return &Refusal{Reason: reason, Retry: true, Memory: enough}
}
