package sgtable

import (
	"cmp"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/sigindex/stree"
	"github.com/sigsearch/sigsearch/signature"
)

// randomBaskets returns n sets, each with most items of two of 60 overlapping patterns.
func randomBaskets(rng *rand.Rand, n int) signature.File {
	baskets := signature.File{Width: 300}
	for range n {
		set := signature.New(baskets.Width)
		for range 2 {
			for first, i := 5*rng.IntN(60), 0; i < 7; i++ {
				if rng.IntN(5) > 0 {
					set.Set((first + i) % baskets.Width)
				}
			}
		}
		baskets.Append(set)
	}
	return baskets
}

func TestTableAndScanMatchBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	baskets, queries := randomBaskets(rng, 2000), randomBaskets(rng, 20)
	table, err := New(baskets)
	if err != nil {
		t.Fatal(err)
	}
	scan := new(Table)
	if err := errors.Join(table.Add(baskets), scan.Add(baskets)); err != nil {
		t.Fatal(err)
	}
	compared := map[*Table]int{}
	for i := range queries.Len() {
		query, all := queries.At(i), make([]stree.Neighbour, baskets.Len())
		for id := range all {
			all[id] = stree.Neighbour{ID: uint32(id), Distance: float64(query.Distance(baskets.At(id)))}
		}
		slices.SortStableFunc(all, func(a, b stree.Neighbour) int { return cmp.Compare(a.Distance, b.Distance) })
		for k, radius := range map[int]float64{1: stree.Unlimited, 30: stree.Unlimited, 5: 7, stree.Unlimited: 9.5} {
			beyond := func(n stree.Neighbour) bool { return n.Distance > radius }
			want := slices.DeleteFunc(slices.Clone(all[:min(k, len(all))]), beyond)
			for _, index := range []*Table{table, scan} {
				got, stats, err := index.Nearest(query, k, radius)
				if err != nil || !slices.Equal(got, want) {
					t.Fatalf("%d groups, k %d, radius %v: got %v, %v, want %v",
						len(index.groups), k, radius, got, err, want)
				}
				compared[index] += stats.Sets
			}
		}
	}
	if compared[scan] != 4*queries.Len()*baskets.Len() || compared[table] >= compared[scan] {
		t.Errorf("the table compared %d sets and the scan %d", compared[table], compared[scan])
	}
}

func TestItemsThatOccurTogetherAreGrouped(t *testing.T) {
	sample := signature.File{Width: 6}
	for _, text := range []string{"100100", "100100", "010010", "010010", "001001", "001001", "110000"} {
		set, err := signature.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		sample.Append(set)
	}
	var got []string
	for _, group := range groupItems(sample, 3) {
		got = append(got, group.Text(6))
	}
	if want := []string{"100100", "010010", "001001"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestBadArgumentsAreRefused(t *testing.T) {
	table, err := New(signature.File{Width: 64})
	if err != nil {
		t.Fatal(err)
	}
	nearest := func(width, k int, radius float64) error {
		_, _, err := table.Nearest(signature.New(width), k, radius)
		return err
	}
	_, noWidth := New(signature.File{})
	_, tooWide := New(signature.File{Width: maxWidth + 1})
	for name, err := range map[string]error{
		"a sample of no width":       noWidth,
		"too wide a sample":          tooWide,
		"sets of another width":      table.Add(signature.File{Width: 65}),
		"a query of another width":   nearest(65, 1, 1),
		"a k of 0":                   nearest(64, 0, 1),
		"a negative radius":          nearest(64, 1, -1),
		"a radius that is no number": nearest(64, 1, math.NaN()),
	} {
		if err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}
