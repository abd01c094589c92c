package sgtable

import (
	"cmp"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/internal/quest"
	"github.com/sigsearch/sigsearch/sigindex/stree"
	"github.com/sigsearch/sigsearch/signature"
)

func TestTableAndScanMatchBruteForce(t *testing.T) {
	g := quest.New(10, 6, 1)
	baskets, queries := g.Baskets(2000), g.Baskets(20)
	table, scan := New(baskets), NewScan()
	table.Add(baskets)
	scan.Add(baskets)
	compared := map[*Table]int{}
	for i := range queries.Len() {
		query, all := queries.At(i), make([]stree.Neighbour, baskets.Len())
		for id := range all {
			all[id] = stree.Neighbour{ID: uint32(id), Distance: float64(query.Distance(baskets.At(id)))}
		}
		slices.SortStableFunc(all, func(a, b stree.Neighbour) int { return cmp.Compare(a.Distance, b.Distance) })
		for k, radius := range map[int]float64{1: stree.Unlimited, 30: stree.Unlimited, 5: 7, stree.Unlimited: 9.5} {
			want := slices.DeleteFunc(slices.Clone(all[:min(k, len(all))]), func(n stree.Neighbour) bool { return n.Distance > radius })
			for _, index := range []*Table{table, scan} {
				got, stats := index.Nearest(query, k, radius)
				if !slices.Equal(got, want) {
					t.Fatalf("%d groups, k %d, radius %v: got %v, want %v", len(index.groups), k, radius, got, want)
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
