package writer

import (
	"fmt"

	"github.com/sigsearch/sigsearch/internal/cpu/parallel"
	"github.com/sigsearch/sigsearch/internal/index"
)

// The memory that an update may use.
const (
	DefaultMemory = 512 << 20
	LeastMemory   = 64 << 20
)

const (
	// workerMemory is the memory for each worker. Less would not pay, as each one
	// repeats the vocabulary.
	workerMemory = 128 << 20
	// readerMemory is what a worker's buffers take for reading, decoding and writing.
	readerMemory = 12 << 20
	// runtimeMemory is what the Go runtime counts for itself against its limit.
	runtimeMemory = 4 << 20
	// batchShare is the part of the memory, as one in so many, for files that wait to be read.
	batchShare = 32
	// leastBuilder is the least memory in which a worker makes segments of some use.
	leastBuilder = 4 << 20
	// largestBudget keeps a builder within its 32-bit addresses.
	largestBudget = 1 << 30
)

// HeapLimit returns the limit for the Go runtime that holds a process to so much
// memory. The rest is for what the runtime does not count: the program, the pages
// of mapped files, and what is allocated while a collection runs.
func HeapLimit(memory int64) int64 { return memory - memory/8 - 16<<20 }

// roomIn returns what an update with so much memory has for its data.
func roomIn(memory int64) int64 { return HeapLimit(memory) - runtimeMemory - memory/batchShare }

// room returns what is left for building or merging segments.
func (u *update) room() int { return int(roomIn(u.Memory) - u.held) }

// workers returns how many goroutines the memory allows.
func (u *update) workers() int {
	return int(max(1, min(int64(parallel.Workers()), u.Memory/workerMemory)))
}

// require refuses to go on unless there is room for need more bytes, which are for what.
func (u *update) require(need int, what string) error {
	if need <= u.room() {
		return nil
	}
	return u.refuse(need, what)
}

// refuse returns the error that says which memory has room for need bytes.
func (u *update) refuse(need int, what string) error {
	const step = 32 << 20
	enough := u.Memory / step * step
	for roomIn(enough) < u.held+int64(need+need/8) { // the need varies a little with the memory
		enough += step
	}
	return fmt.Errorf("%d MB of memory is too little for %s: run `sigsearch index --memory %dM`",
		u.Memory>>20, what, enough>>20)
}

// release gives back the pages that have been read of some segments.
func release(parts []index.Part) {
	for _, part := range parts {
		part.Release()
	}
}
