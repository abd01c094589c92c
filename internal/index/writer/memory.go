package writer

import (
	"fmt"

	"github.com/sigsearch/sigsearch/internal/cpu/parallel"
	"github.com/sigsearch/sigsearch/internal/index"
)

const (
	// DefaultMemory is the budget of an update that is given none.
	DefaultMemory = 512 << 20
	// LeastMemory is the smallest budget that an update accepts.
	LeastMemory = 64 << 20
)

const (
	// workerMemory is the memory for each worker. Less would not pay, as each one
	// repeats the vocabulary.
	workerMemory = 128 << 20
	// readerMemory is what a worker's buffers take for reading, decoding and writing.
	readerMemory = 12 << 20
	// runtimeMemory is what the Go runtime counts for itself against its limit.
	runtimeMemory = 4 << 20
	// The files that wait to be read take 1/batchShare of the memory.
	batchShare = 32
	// leastBuilder is the least memory in which a worker makes segments of a useful size.
	leastBuilder = 4 << 20
	// largestBudget keeps a builder within its 32-bit addresses.
	largestBudget = 1 << 30
)

// HeapLimit returns the limit for the Go runtime that holds a process to so much
// memory. The rest is for what the runtime does not count: the program, the pages
// of mapped files, and what is allocated while a collection runs.
func HeapLimit(memory int64) int64 { return memory - memory/8 - 16<<20 }

// dataMemory returns the part of a memory budget that is left for an update's data.
func dataMemory(memory int64) int64 { return HeapLimit(memory) - runtimeMemory - memory/batchShare }

// available returns the memory that is left for building or merging segments.
func (u *update) available() int { return int(dataMemory(u.Memory) - u.reserved) }

// workers returns how many goroutines the memory allows.
func (u *update) workers() int {
	return int(max(1, min(int64(parallel.Workers()), u.Memory/workerMemory)))
}

// requireMemory returns an error unless so many more bytes are available. what says what they are for.
func (u *update) requireMemory(bytes int, what string) error {
	if bytes <= u.available() {
		return nil
	}
	return u.tooLittleMemory(bytes, what)
}

// tooLittleMemory returns the error that names a budget in which so many more bytes would be available.
func (u *update) tooLittleMemory(bytes int, what string) error {
	const step = 32 << 20
	enough := u.Memory / step * step
	for dataMemory(enough) < u.reserved+int64(bytes+bytes/8) { // bytes varies a little with the budget
		enough += step
	}
	return fmt.Errorf("%d MB of memory is too little for %s: run `sigsearch index --memory %dM`",
		u.Memory>>20, what, enough>>20)
}

// releasePages gives back the mapped pages of some segments, so that they do not count as memory in use.
func releasePages(segments []index.LiveSegment) {
	for _, seg := range segments {
		seg.Release()
	}
}
