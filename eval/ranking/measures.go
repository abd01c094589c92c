package main

import (
	"maps"
	"math"
	"slices"
)

// grades holds the documents relevant to one query, each with a grade above 0.
type grades map[string]int

// averagePrecision is the mean precision at the rank of each relevant document. One not found counts as 0.
func (g grades) averagePrecision(ranked []string) float64 {
	var found, sum float64
	for i, document := range ranked {
		if g[document] > 0 {
			found++
			sum += found / float64(i+1)
		}
	}
	return sum / float64(len(g))
}

// nDCG is the normalised discounted cumulative gain of the first cutoff results.
// It takes a grade as its gain, as trec_eval does.
func (g grades) nDCG(ranked []string, cutoff int) float64 {
	discounted := func(gains []int) (sum float64) {
		for i, gain := range gains[:min(cutoff, len(gains))] {
			sum += float64(gain) / math.Log2(float64(i+2))
		}
		return sum
	}
	var gains []int
	for _, document := range ranked {
		gains = append(gains, g[document])
	}
	ideal := slices.SortedFunc(maps.Values(g), func(a, b int) int { return b - a })
	return discounted(gains) / discounted(ideal)
}
