package writer

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/internal/index"
)

// Whenever workers run and their segments fill, each file is dealt out once.
func TestScheduleDealsEachFileOnce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		files, workers := make([]index.StaleFile, rng.IntN(60)), 1+rng.IntN(4)
		for i := range files {
			files[i] = index.StaleFile{Path: fmt.Sprint(i), Size: rng.Int64N(1 << rng.IntN(24))}
		}
		s, dealt := newSchedule(files, workers), map[string]int{}
		running, filling := rng.Perm(workers), make([]bool, workers)
		for len(running) > 0 {
			at := rng.IntN(len(running))
			worker, deal := running[at], s.first
			if filling[worker] {
				deal = s.next
			}
			file, ok := deal(worker)
			if ok {
				dealt[file.Path]++
			} else if !filling[worker] {
				running = slices.Delete(running, at, at+1)
			}
			filling[worker] = ok && rng.IntN(10) > 0
		}
		for _, file := range files {
			if dealt[file.Path] != 1 {
				t.Fatalf("file %s of %d was dealt %d times", file.Path, len(files), dealt[file.Path])
			}
		}
	}
}

func TestASmallRemainderStartsNoSegment(t *testing.T) {
	s := newSchedule(make([]index.StaleFile, 100), 2)
	for range 48 {
		s.next(0)
		s.next(1)
	}
	if _, ok := s.first(0); ok {
		t.Error("a worker starts a segment for 4 files of 100, while another could take them")
	}
	if _, ok := s.first(1); !ok {
		t.Error("the last worker leaves files unread")
	}
}
