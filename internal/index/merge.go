package index

import (
	"context"
	"math/bits"
	"slices"

	"github.com/sigsearch/sigsearch/internal/segment"
)

// Segments fall into tiers by live size, each mergeFactor times the last. A
// full tier is merged, so a text is rewritten once a tier, and a search meets
// few segments. A large segment is only rewritten to drop its dead files.
const (
	mergeFactor = 4
	lowestTier  = 256 << 10
	largeSize   = 16 << 20
	// deadShare is the part of a segment that may be dead, as one in so many.
	deadShare = 4
)

// weight is a segment's size, in all and without its dead files.
type weight struct{ all, live int64 }

func weigh(part Part) weight {
	var w weight
	sizes := part.Sizes()
	for file := range part.Files() {
		cost := sizes.Of(file) + fileCost
		if w.all += cost; part.Live.Has(file) {
			w.live += cost
		}
	}
	size := int64(part.Bytes())
	return weight{size, int64(float64(size) * float64(w.live) / float64(max(w.all, 1)))}
}

// pickMerge returns the segments to rewrite as one, or none.
func pickMerge(weights []weight) []int {
	var tiers [64][]int
	for i, w := range weights {
		if w.live < largeSize {
			tier := (bits.Len64(uint64(w.live/lowestTier)) + 1) / 2
			if tiers[tier] = append(tiers[tier], i); len(tiers[tier]) == mergeFactor {
				return tiers[tier]
			}
		}
	}
	if i := slices.IndexFunc(weights, func(w weight) bool { return w.all-w.live > w.all/deadShare }); i >= 0 {
		return []int{i}
	}
	return nil
}

// merge gives the old segments the new engines, and applies the merge policy.
func (u *update) merge(ctx context.Context) error {
	u.parts = slices.DeleteFunc(u.parts, func(p Part) bool { return p.Files() == 0 })
	if !slices.Equal(u.old.Layout.Engines, u.target.Layout.Engines) {
		for len(u.parts) > 0 && !slices.Contains(u.opened, u.parts[0].Segment) {
			if err := u.rewrite(ctx, []int{0}); err != nil {
				return err
			}
		}
	}
	for {
		var weights []weight
		for _, part := range u.parts {
			weights = append(weights, weigh(part))
		}
		chosen := pickMerge(weights)
		if chosen == nil {
			return nil
		}
		if err := u.rewrite(ctx, chosen); err != nil {
			return err
		}
	}
}

// rewrite replaces the parts at these ascending places with one at the end.
func (u *update) rewrite(ctx context.Context, chosen []int) error {
	var inputs []segment.Selection
	for _, i := range chosen {
		inputs = append(inputs, segment.Selection{Segment: u.parts[i].Segment, Chosen: u.parts[i].Live})
	}
	ref, err := segment.Merge(ctx, u.target, inputs)
	if err != nil {
		return err
	}
	for _, i := range slices.Backward(chosen) {
		u.parts = slices.Delete(u.parts, i, i+1)
	}
	return u.openNew(ref)
}
