package retrieve

import (
	"io"
	"sync"

	"github.com/sigsearch/sigsearch/internal/text/evidence"
)

// A headedText has its start in memory. The search for definitions, the verifier and the reading of the lines to show
// then share one read, where each would make its own, and the verifier one for each run of blocks.
type headedText struct {
	io.ReaderAt
	head []byte
}

var headedTexts = sync.Pool{New: func() any { return new(headedText) }}

// readHead reads up to so many bytes of a text. The caller must release the result.
func readHead(text io.ReaderAt, length int) *headedText {
	t := headedTexts.Get().(*headedText)
	if cap(t.head) < length {
		t.head = make([]byte, max(length, 2*cap(t.head)))
	}
	n := 0
	if length > 0 {
		n, _ = text.ReadAt(t.head[:length], 0) // the verifier meets any error too
	}
	t.ReaderAt, t.head = text, t.head[:n]
	return t
}

// Head returns what is in memory, which package chunk uses without a copy.
func (t *headedText) Head() []byte { return t.head }

func (t *headedText) release() {
	t.ReaderAt = nil
	headedTexts.Put(t)
}

// headLength returns how much of a text to read at once: all that is searched for definitions if those are wanted,
// and otherwise a short text whole.
func headLength(size int64, defines bool) int {
	const short = 32 << 10 // which takes as long to copy as a few system calls
	if defines || size <= short {
		return int(min(size, evidence.TextSize))
	}
	return 0
}
