package writer

import (
	"slices"
	"testing"
)

// Ten thousand small updates must leave few segments, and rewrite each byte few times.
func TestMergePolicy(t *testing.T) {
	const updates, each = 10_000, 100 << 10
	var sizes []segmentSize
	var rewritten, largest int64
	for range updates {
		sizes = append(sizes, segmentSize{all: each, live: each})
		for chosen := pickMerge(sizes, 0); chosen != nil; chosen = pickMerge(sizes, 0) {
			var sum int64
			for _, i := range slices.Backward(chosen) {
				sum += sizes[i].live
				sizes = slices.Delete(sizes, i, i+1)
			}
			sizes = append(sizes, segmentSize{all: sum, live: sum})
			rewritten, largest = rewritten+sum, max(largest, sum)
		}
	}
	if times := rewritten / (updates * each); len(sizes) > 64 || times > 6 || largest > 256<<20 {
		t.Errorf("%d segments, each byte rewritten %d times, the largest merge %d bytes", len(sizes), times, largest)
	}
}
