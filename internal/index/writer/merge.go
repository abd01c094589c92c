package writer

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/segment"
)

// The merge policy. Segments fall into tiers by the size of their live files, each tier mergeFactor times the
// last. When a tier has mergeFactor segments they are merged, so a text is rewritten once for each tier, and a
// search meets few segments. A segment over largeSize is only rewritten to drop its dead files: those that have
// been changed or removed.
const (
	mergeFactor = 4
	lowestTier  = 256 << 10
	largeSize   = 16 << 20
	// A segment is rewritten when more than 1/deadShare of it is dead.
	deadShare = 4
)

// A segmentSize is a segment's bytes, in all and without its dead files, and the memory that merging it takes.
type segmentSize struct {
	all, live int64
	memory    int
}

func (u *update) measure(seg index.LiveSegment) segmentSize {
	defer seg.Release()
	var all, live int64
	texts := seg.Sizes()
	for file := range seg.Files() {
		cost := texts.Of(file) + fileCost
		if all += cost; seg.Live.Has(file) {
			live += cost
		}
	}
	bytes := int64(seg.Bytes())
	liveBytes := int64(float64(bytes) * float64(live) / float64(max(all, 1)))
	return segmentSize{bytes, liveBytes, seg.MergeMemory(u.target.Layout)}
}

// pickMerge returns the segments to rewrite as one, or none. A merge that would
// take more than memory is left for an update that has more.
func pickMerge(sizes []segmentSize, memory int) []int {
	var tiers [64][]int
	for i, s := range sizes {
		if s.live < largeSize && s.memory <= memory/mergeFactor {
			tier := (bits.Len64(uint64(s.live/lowestTier)) + 1) / 2
			if tiers[tier] = append(tiers[tier], i); len(tiers[tier]) == mergeFactor {
				return tiers[tier]
			}
		}
	}
	wasteful := func(s segmentSize) bool { return s.all-s.live > s.all/deadShare && s.memory <= memory }
	if i := slices.IndexFunc(sizes, wasteful); i >= 0 {
		return []int{i}
	}
	return nil
}

// canConvert reports whether there is the memory to give the old segments the new
// engines. If not, their files are read again, into smaller segments.
func (u *update) canConvert() bool {
	tooLarge := func(p index.LiveSegment) bool { return p.MergeMemory(u.target.Layout) > u.mergeMemory() }
	return !u.mustConvert() || !slices.ContainsFunc(u.old.Segments, tooLarge)
}

// mustConvert reports whether the old segments have other structures than the new ones.
func (u *update) mustConvert() bool {
	from, to := u.old.Layout, u.target.Layout
	return !slices.Equal(from.Engines, to.Engines) || from.Ngrams != to.Ngrams || from.Pairs != to.Pairs
}

// lacksFilters reports whether the files must be read again for their n-grams or pairs, as those of format 1 must.
func (u *update) lacksFilters() bool {
	return slices.ContainsFunc(u.old.Segments, func(s index.LiveSegment) bool {
		return u.target.Layout.Ngrams && !s.HasNgrams() || u.target.Layout.Pairs && !s.HasPairs()
	})
}

// mergeMemory returns the memory for a merge. The rest is for its streams, and their copies of very long terms.
func (u *update) mergeMemory() int { return cmp.Or(u.Limits.Merge, u.available()-readerMemory) }

// merge rewrites the old segments if the engines have changed, and then applies the merge policy.
func (u *update) merge(ctx context.Context) error {
	u.segments = slices.DeleteFunc(u.segments, func(p index.LiveSegment) bool { return p.Files() == 0 })
	if u.mustConvert() {
		for len(u.segments) > 0 && !slices.Contains(u.opened, u.segments[0].Segment) {
			if err := u.rewrite(ctx, []int{0}); err != nil {
				return err
			}
		}
	}
	measured := map[*segment.Segment]segmentSize{}
	for {
		var sizes []segmentSize
		for _, seg := range u.segments {
			if _, ok := measured[seg.Segment]; !ok {
				measured[seg.Segment] = u.measure(seg)
			}
			sizes = append(sizes, measured[seg.Segment])
		}
		chosen := pickMerge(sizes, u.mergeMemory())
		if chosen == nil {
			return nil
		}
		if err := u.rewrite(ctx, chosen); err != nil {
			return err
		}
	}
}

// rewrite replaces the segments at these ascending places with one at the end.
func (u *update) rewrite(ctx context.Context, chosen []int) error {
	var inputs []segment.Selection
	for _, i := range chosen {
		inputs = append(inputs, segment.Selection{Segment: u.segments[i].Segment, Chosen: u.segments[i].Live})
	}
	ref, err := segment.Merge(ctx, u.target, inputs, u.mergeMemory())
	if err != nil {
		return err
	}
	for _, i := range slices.Backward(chosen) {
		u.segments = slices.Delete(u.segments, i, i+1)
	}
	return u.openNew(ref)
}
