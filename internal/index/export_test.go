package index

import "github.com/sigsearch/sigsearch/internal/files/walk"

// WithBudget gives a builder so little memory that a little text spills and
// makes many segments.
func (o UpdateOptions) WithBudget(bytes int) UpdateOptions {
	o.segmentBudget = bytes
	return o
}

// WithBatches makes the files wait in batches of so many bytes.
func (o UpdateOptions) WithBatches(bytes int) UpdateOptions {
	o.batchSize = bytes
	return o
}

// WithMergeMemory gives merges, and the finishing of segments, so many bytes.
func (o UpdateOptions) WithMergeMemory(bytes int) UpdateOptions {
	o.mergeMemory = bytes
	return o
}

// PickMerge applies the merge policy to segments of these sizes, in all and live.
func PickMerge(sizes [][2]int64) []int {
	var weights []weight
	for _, size := range sizes {
		weights = append(weights, weight{all: size[0], live: size[1]})
	}
	return pickMerge(weights, 0)
}

// FreshInChangedRoot returns those of the root's files that would be read again if its entries had changed.
func (s *Snapshot) FreshInChangedRoot(files []walk.File) (names []string) {
	l := s.newLook(nil)
	l.dirs, _ = s.catalog()
	for _, file := range l.compare("", 0, files) {
		names = append(names, file.Path)
	}
	return names
}
