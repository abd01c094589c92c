package writer

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/segment"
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

// weight is a segment's size, in all and without its dead files, and the memory
// that merging it needs.
type weight struct {
	all, live int64
	need      int
}

func (u *update) weigh(part index.Part) weight {
	defer part.Release()
	var w weight
	sizes := part.Sizes()
	for file := range part.Files() {
		cost := sizes.Of(file) + fileCost
		if w.all += cost; part.Live.Has(file) {
			w.live += cost
		}
	}
	size := int64(part.Bytes())
	return weight{size, int64(float64(size) * float64(w.live) / float64(max(w.all, 1))), part.MergeNeed(u.target.Layout)}
}

// pickMerge returns the segments to rewrite as one, or none. A merge that would
// take more than memory is left for an update that has more.
func pickMerge(weights []weight, memory int) []int {
	var tiers [64][]int
	for i, w := range weights {
		if w.live < largeSize && w.need <= memory/mergeFactor {
			tier := (bits.Len64(uint64(w.live/lowestTier)) + 1) / 2
			if tiers[tier] = append(tiers[tier], i); len(tiers[tier]) == mergeFactor {
				return tiers[tier]
			}
		}
	}
	wasteful := func(w weight) bool { return w.all-w.live > w.all/deadShare && w.need <= memory }
	if i := slices.IndexFunc(weights, wasteful); i >= 0 {
		return []int{i}
	}
	return nil
}

// canConvert reports whether there is the memory to give the old segments the new
// engines. If not, their files are read again, into smaller segments.
func (u *update) canConvert() bool {
	return slices.Equal(u.old.Layout.Engines, u.target.Layout.Engines) ||
		!slices.ContainsFunc(u.old.Parts, func(p index.Part) bool { return p.MergeNeed(u.target.Layout) > u.mergeRoom() })
}

// mergeRoom leaves room for the streams of a merge, and their copies of very long terms.
func (u *update) mergeRoom() int { return cmp.Or(u.Limits.Merge, u.room()-readerMemory) }

// merge gives the old segments the new engines, and applies the merge policy.
func (u *update) merge(ctx context.Context) error {
	u.parts = slices.DeleteFunc(u.parts, func(p index.Part) bool { return p.Files() == 0 })
	if !slices.Equal(u.old.Layout.Engines, u.target.Layout.Engines) {
		for len(u.parts) > 0 && !slices.Contains(u.opened, u.parts[0].Segment) {
			if err := u.rewrite(ctx, []int{0}); err != nil {
				return err
			}
		}
	}
	weighed := map[*segment.Segment]weight{}
	for {
		var weights []weight
		for _, part := range u.parts {
			if _, ok := weighed[part.Segment]; !ok {
				weighed[part.Segment] = u.weigh(part)
			}
			weights = append(weights, weighed[part.Segment])
		}
		chosen := pickMerge(weights, u.mergeRoom())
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
	ref, err := segment.Merge(ctx, u.target, inputs, u.mergeRoom())
	if err != nil {
		return err
	}
	for _, i := range slices.Backward(chosen) {
		u.parts = slices.Delete(u.parts, i, i+1)
	}
	return u.openNew(ref)
}
