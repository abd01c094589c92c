package records

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/sigsearch/sigsearch/sigindex/stree"
)

// A collector merges the answers of the segments. A neighbour is a pair whose A is 0.
type collector struct {
	bounds
	budget budget
	pairs  []stree.Pair
	full   bool       // k pairs have been seen
	last   stree.Pair // if so, no pair after this is among the first k
}

func comparePairs(a, b stree.Pair) int {
	if a.Distance != b.Distance {
		return cmp.Compare(a.Distance, b.Distance)
	}
	return cmp.Compare(uint64(a.A)<<32|uint64(a.B), uint64(b.A)<<32|uint64(b.B))
}

// radius returns the greatest distance at which the records a and b, or later ones, could
// be among the answers, and whether there is any.
func (s *collector) radius(a, b int) (radius float64, open bool) {
	if !s.full {
		return s.within, true
	}
	if radius = s.last.Distance; comparePairs(s.last, stree.Pair{A: uint32(a), B: uint32(b), Distance: radius}) < 0 {
		radius = math.Nextafter(radius, -1) // they would lose a tie
	}
	return radius, radius >= 0
}

func (s *collector) add(pairs []stree.Pair) error {
	if s.pairs == nil {
		s.pairs = pairs
	} else {
		s.pairs = append(s.pairs, pairs...)
	}
	if min(len(s.pairs), s.k) > s.budget.answers {
		return s.tooMany()
	}
	// Sorting a long list for a few new pairs would cost more than the tighter radius saves.
	if extra := len(s.pairs) - s.k; extra >= 0 && (!s.full || extra > s.k/8) {
		slices.SortFunc(s.pairs, comparePairs)
		s.pairs, s.full, s.last = s.pairs[:s.k], true, s.pairs[s.k-1]
	}
	return nil
}

func (s *collector) tooMany() error {
	return fmt.Errorf("%w, or ask for fewer with -k or a lower --within",
		s.budget.exceeded(fmt.Sprintf("over %d answers are too many", s.budget.answers)))
}

// sorted returns the answers, nearest first and ties by number.
func (s *collector) sorted(ctx context.Context) ([]stree.Pair, error) {
	return interruptible(ctx, func() ([]stree.Pair, error) {
		slices.SortFunc(s.pairs, comparePairs)
		return s.pairs[:min(len(s.pairs), s.k)], nil
	})
}

// interruptible runs work that takes no context, and leaves it behind if the context ends
// first. The work must read no mapped file.
func interruptible[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var result, none T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = work()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}
