package similar

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
)

// families returns sets of skewed terms, many of them small edits of an earlier one.
func families(random *rand.Rand) (sets []map[int]bool) {
	universe := 2 + random.IntN(300)
	draw := func() int { return random.IntN(1 + random.IntN(universe)) }
	for range random.IntN(60) {
		terms, added := map[int]bool{}, random.IntN(80)
		if len(sets) > 0 && random.IntN(3) > 0 {
			for term := range sets[random.IntN(len(sets))] {
				terms[term] = true
			}
			for range random.IntN(12) {
				delete(terms, draw())
			}
			added = random.IntN(4)
		}
		for range added {
			terms[draw()] = true
		}
		sets = append(sets, terms)
	}
	return sets
}

func collect(sets []map[int]bool) *collection {
	var c collection
	for id, set := range sets {
		var terms [][]byte
		for term := range set {
			terms = append(terms, []byte(strconv.Itoa(term)))
		}
		slices.SortFunc(terms, slices.Compare)
		_ = c.add(context.Background(), uint32(id), terms) // only a context fails it
	}
	return &c
}

func overlappingPairs(sets []map[int]bool) (pairs []Pair) {
	for a := range sets {
		for b := a + 1; b < len(sets); b++ {
			shared := 0
			for term := range sets[a] {
				if sets[b][term] {
					shared++
				}
			}
			if shared > 0 {
				union := len(sets[a]) + len(sets[b]) - shared
				pairs = append(pairs, Pair{uint32(a), uint32(b), float64(shared) / float64(union)})
			}
		}
	}
	return pairs
}

func sorted(pairs []Pair) []Pair {
	for i, p := range pairs {
		pairs[i].A, pairs[i].B = min(p.A, p.B), max(p.A, p.B)
	}
	slices.SortFunc(pairs, func(a, b Pair) int { return cmp.Or(cmp.Compare(a.A, b.A), cmp.Compare(a.B, b.B)) })
	return pairs
}

func TestPairsEqualBruteForce(t *testing.T) {
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 0))
		sets := families(random)
		all, c := overlappingPairs(sets), collect(sets)
		thresholds := []float64{1e-9, 0.1, 0.5, 0.7, 0.8, 0.9, 1}
		for range min(len(all), 10) { // a pair exactly at the threshold is where rounding would lose it
			thresholds = append(thresholds, all[random.IntN(len(all))].Similarity)
		}
		for _, threshold := range thresholds {
			want := slices.DeleteFunc(slices.Clone(all), func(p Pair) bool { return p.Similarity < threshold })
			got, _, err := c.pairs(t.Context(), threshold)
			if err != nil || !slices.Equal(sorted(got), want) {
				t.Fatalf("seed %d, threshold %v: got %v, %v; want %v", seed, threshold, got, err, want)
			}
		}
	}
}

func TestCommonTermsMakeNoCandidates(t *testing.T) {
	var sets []map[int]bool
	for id := range 100 {
		terms := map[int]bool{}
		for i := range 40 {
			terms[i] = true
			terms[100+10*id+i%10] = true
		}
		sets = append(sets, terms)
	}
	if pairs, compared, err := collect(sets).pairs(t.Context(), 0.9); len(pairs) > 0 || compared > 0 || err != nil {
		t.Errorf("compared %d pairs, and found %v, %v", compared, pairs, err)
	}
}

func TestPairsStopWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := collect([]map[int]bool{{1: true}, {1: true}}).pairs(ctx, 0.9); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
