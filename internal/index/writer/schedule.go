package writer

import (
	"sync"

	"github.com/sigsearch/sigsearch/internal/index"
)

// A schedule deals out files to workers. Neighbouring files have words in common, so giving each worker a range
// keeps the dictionaries small.
type schedule struct {
	files []index.StaleFile

	mutex  sync.Mutex
	ranges []fileRange
	taken  []int64 // by each worker for its segment in hand, as the sum of cost
	left   int64   // the same of the files not yet taken
	active int     // the workers that have not been told to stop
}

// A fileRange is the files that a worker has yet to read.
type fileRange struct{ next, end int }

// cost returns the work of indexing a file, in bytes of text.
func cost(file index.StaleFile) int64 { return file.Size + fileCost }

// newSchedule gives each worker a range with about the same amount of work.
func newSchedule(files []index.StaleFile, workers int) *schedule {
	s := &schedule{files: files, ranges: make([]fileRange, workers), taken: make([]int64, workers), active: workers}
	for _, file := range files {
		s.left += cost(file)
	}
	var sum int64
	for i, file := range files {
		r := &s.ranges[sum*int64(workers)/s.left]
		if r.end == 0 {
			r.next = i
		}
		r.end, sum = i+1, sum+cost(file)
	}
	return s
}

// first returns the first file of a worker's next segment, or false if the worker is to stop. Every segment slows
// every search, so a small remainder is left to the other workers, whose segments probably have room for it.
func (s *schedule) first(worker int) (file index.StaleFile, ok bool) {
	const smallShare = 8 // of the worker's last segment
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.active == 1 || s.left >= s.taken[worker]/smallShare {
		s.taken[worker] = 0
		file, ok = s.take(worker)
	}
	if !ok {
		s.active--
	}
	return file, ok
}

// next returns a further file for a worker's segment, if any is left.
func (s *schedule) next(worker int) (index.StaleFile, bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.take(worker)
}

// take is next with the lock held. A worker that has run out takes over half of the largest range.
func (s *schedule) take(worker int) (index.StaleFile, bool) {
	own := &s.ranges[worker]
	if own.next == own.end {
		largest := own
		for i := range s.ranges {
			if r := &s.ranges[i]; r.end-r.next > largest.end-largest.next {
				largest = r
			}
		}
		if largest == own {
			return index.StaleFile{}, false
		}
		*own = fileRange{(largest.next + largest.end) / 2, largest.end}
		largest.end = own.next
	}
	file := s.files[own.next]
	own.next++
	s.taken[worker] += cost(file)
	s.left -= cost(file)
	return file, true
}
