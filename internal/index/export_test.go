package index

// WithBudget gives a builder so little memory that a little text spills and
// makes many segments.
func (o UpdateOptions) WithBudget(bytes int) UpdateOptions {
	o.segmentBudget = bytes
	return o
}

// PickMerge applies the merge policy to segments of these sizes, in all and live.
func PickMerge(sizes [][2]int64) []int {
	var weights []weight
	for _, size := range sizes {
		weights = append(weights, weight{size[0], size[1]})
	}
	return pickMerge(weights)
}
