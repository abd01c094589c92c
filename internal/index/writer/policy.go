package writer

import (
	"math/bits"
	"slices"
)

// The merge policy. Segments fall into tiers by the size of their live files. Each tier spans a factor in size, and
// is merged when it has that many segments. So a text is rewritten once for each tier, and the number of segments
// that a search meets grows with the logarithm of the index's size.
//
// The factor is greater for large segments. Merging those takes seconds, and a build makes several at once.
const (
	lowestTier  = 256 << 10
	smallFactor = 4
	largeSize   = 16 << 20
	largeFactor = 16
	// A segment is rewritten when more than 1/deadShare of it is dead: files that have been changed or removed.
	deadShare = 4
)

const (
	// mostInputs bounds a merge, which compares the terms of all its inputs at every step.
	mostInputs = 32
	// inputMemory is for the streams of one input, and their copies of very long terms. A merge's readerMemory
	// covers the first smallFactor inputs.
	inputMemory = readerMemory / smallFactor
	// largestMerge keeps a segment within its 32-bit numbers and offsets, as each of the things that they count
	// takes at least two bytes of a merge's memory.
	largestMerge = 4 << 30
)

// A segmentSize is a segment's bytes, in all and without its dead files, and the memory that merging it takes.
type segmentSize struct {
	all, live int64
	memory    int
}

// A mergePlan is some merges that do not depend on each other.
type mergePlan struct {
	groups  [][]int // the places of the segments that each one rewrites as one
	workers int     // how many may run at once
	memory  int     // for each of those
}

// planMerges returns the next merges, or none. A merge that would take more than memory is left for an update that
// has more, so a segment stops growing when smallFactor of its size would not fit.
func planMerges(sizes []segmentSize, memory, workers int) mergePlan {
	single := min(memory, largestMerge)
	var tiers [64][]int
	var factors [64]int
	for i, s := range sizes {
		if s.memory <= single/smallFactor {
			tier, factor := tierOf(s.live)
			tiers[tier], factors[tier] = append(tiers[tier], i), factor
		}
	}
	for tier, members := range tiers {
		if len(members) > 0 && len(members) >= factors[tier] {
			return planTier(sizes, members, memory, min(workers, len(members)/factors[tier]))
		}
	}
	wasteful := func(s segmentSize) bool { return s.all-s.live > s.all/deadShare && s.memory <= single }
	if i := slices.IndexFunc(sizes, wasteful); i >= 0 {
		return mergePlan{[][]int{{i}}, 1, single}
	}
	return mergePlan{}
}

// tierOf returns the tier of a segment, and that tier's factor.
func tierOf(size int64) (tier, factor int) {
	if size < largeSize {
		return digits(size/lowestTier, smallFactor), smallFactor
	}
	return digits(largeSize/lowestTier-1, smallFactor) + digits(size/largeSize, largeFactor), largeFactor
}

// digits returns the length of n in a base that is a power of two.
func digits(n int64, base uint) int {
	width := bits.Len(base) - 1
	return (bits.Len64(uint64(n)) + width - 1) / width
}

// planTier merges all the members of a tier, of which a large build leaves many. It divides them into the fewest
// even groups that fit in memory and keep the workers busy.
func planTier(sizes []segmentSize, members []int, memory, workers int) mergePlan {
	largest := 0
	for _, i := range members {
		largest = max(largest, sizes[i].memory)
	}
	workers = max(1, min(workers, (memory+readerMemory)/(smallFactor*largest+readerMemory)))
	plan := mergePlan{workers: workers, memory: min((memory+readerMemory)/workers-readerMemory, largestMerge)}
	tooLarge := func(group []int) bool {
		needed := streamMemory(len(group))
		for _, i := range group {
			needed += sizes[i].memory
		}
		return len(group) > mostInputs || needed > plan.memory
	}
	for n := workers; plan.groups == nil || slices.ContainsFunc(plan.groups, tooLarge); n += workers {
		plan.groups = plan.groups[:0]
		for g := range n {
			plan.groups = append(plan.groups, members[g*len(members)/n:(g+1)*len(members)/n])
		}
	}
	plan.groups = slices.DeleteFunc(plan.groups, func(group []int) bool { return len(group) < 2 })
	return plan
}

// streamMemory returns what a merge of so many inputs takes for reading them, beyond readerMemory.
func streamMemory(inputs int) int { return max(0, inputs-smallFactor) * inputMemory }
