package bitset

import (
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/signature"
)

func TestRangesAndNeighboursAcrossWords(t *testing.T) {
	const n = 130
	for member := range n {
		s := signature.New(n)
		s.Set(member)
		for first := 0; first <= n; first += 7 {
			for end := first; end <= n; end++ {
				added := signature.New(n)
				AddRange(added, Full(n), first, end)
				inside := first <= member && member < end
				if AnyInRange(s, first, end) != inside || added.Has(member) != inside {
					t.Fatalf("%d is misplaced against %d to %d", member, first, end)
				}
			}
		}
		if next := Next(s); !next.Has(member+1) || !slices.Equal(Previous(next), s) {
			t.Fatalf("%d has the wrong neighbours", member)
		}
	}
}

func TestNextMember(t *testing.T) {
	s := Set{1 << 5, 0, 1 | 1<<63}
	for from, want := range map[int]int{0: 5, 5: 5, 6: 128, 128: 128, 129: 191, 192: 192, 500: 192} {
		if got := NextMember(s, from); got != want {
			t.Errorf("from %d: got %d, want %d", from, got, want)
		}
	}
}
