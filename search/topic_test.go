package search_test

import (
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/search"
)

// plainTopic is the cosine of two texts' tf-idf vectors, among files with these sets of terms.
func plainTopic(a, b []string, sets map[string]map[string]bool) float64 {
	vector := func(words []string) (weights map[string]float64, length float64) {
		weights = map[string]float64{}
		for _, word := range analyze.Words(strings.Join(words, " ")) {
			weights[analyze.English.Term(word)]++
		}
		for term, count := range weights {
			files := 0.0
			for _, set := range sets {
				if set[term] {
					files++
				}
			}
			weights[term] = (1 + math.Log(count)) * math.Log(float64(len(sets)+1)/max(files, 1))
			length = math.Hypot(length, weights[term])
		}
		return weights, length
	}
	aWeights, aLength := vector(a)
	bWeights, bLength := vector(b)
	product := 0.0
	for term, weight := range aWeights {
		product += weight * bWeights[term]
	}
	return product / (aLength * bLength)
}

func TestTopicEqualsBruteForce(t *testing.T) {
	outside := newLikeFolder(t, 0)
	eachLikeState(t, func(f *likeFolder, index *search.Index, dir string) {
		outside.write("outside", append(f.compose(), "w20", "nowhere", "w20")...)
		sets := f.termsUnder(dir)
		inside := slices.Min(slices.Collect(maps.Keys(sets)))
		queries := map[string][]string{outside.path("outside"): outside.words["outside"]}
		queries[f.path(inside)] = f.words[inside]
		for path, words := range queries {
			want := map[string]float64{}
			for name := range sets {
				if value := plainTopic(words, f.words[name], sets); value > 0 && f.path(name) != path {
					want[f.path(name)] = value
				}
			}
			got, err := index.Similar(t.Context(), path, search.SimilarOptions{Metric: search.Topic})
			if err != nil || len(got) != len(want) {
				t.Fatalf("%s in %q:\ngot  %v, %v\nwant %v", path, dir, got, err, want)
			}
			for i, n := range got {
				if math.Abs(n.Similarity-want[n.Path]) > 3e-4 || i > 0 && n.Similarity > got[i-1].Similarity {
					t.Fatalf("%s in %q: number %d is %v, want %v", path, dir, i, n, want[n.Path])
				}
			}
		}
	})
}

func TestTopicIsTheSameWithAnyIndex(t *testing.T) {
	f := newLikeFolder(t, 7)
	f.write("query", "w20", "w21", "w20", "the")
	f.write("query copy", "w20", "w21", "w20", "the")
	similar := func() []search.Neighbour {
		got, err := f.open("").Similar(t.Context(), f.path("query"), search.SimilarOptions{Metric: search.Topic})
		f.must(err)
		return got
	}
	for range 3 {
		f.change(15)
		before := similar()
		f.update("inverted")
		if after := similar(); !slices.Equal(before, after) || after[0].Similarity != 1 {
			t.Fatalf("before the update %v\nafter it %v", before, after)
		}
	}
}
