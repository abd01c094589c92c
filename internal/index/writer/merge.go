package writer

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/segment"
)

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
			if err := u.rewrite(ctx, mergePlan{[][]int{{0}}, 1, u.mergeMemory()}); err != nil {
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
		plan := planMerges(sizes, u.mergeMemory(), u.workers())
		if len(plan.groups) == 0 {
			return nil
		}
		if err := u.rewrite(ctx, plan); err != nil {
			return err
		}
	}
}

// rewrite replaces each group of segments with a new one at the end.
func (u *update) rewrite(ctx context.Context, plan mergePlan) error {
	refs := make([]segment.Ref, len(plan.groups))
	err := inParallel(ctx, plan.workers, len(plan.groups), func(ctx context.Context, g int) (err error) {
		var inputs []segment.Selection
		for _, i := range plan.groups[g] {
			inputs = append(inputs, segment.Selection{Segment: u.segments[i].Segment, Chosen: u.segments[i].Live})
		}
		refs[g], err = segment.Merge(ctx, u.target, inputs, plan.memory-streamMemory(len(inputs)))
		return err
	})
	if err != nil {
		return err
	}
	for _, i := range slices.Backward(slices.Concat(plan.groups...)) {
		u.removeIfNew(u.segments[i].Segment)
		u.segments = slices.Delete(u.segments, i, i+1)
	}
	for _, ref := range refs {
		if err := u.openNew(ref); err != nil {
			return err
		}
	}
	return nil
}

// removeIfNew deletes a merged segment at once if this update made it, as no manifest lists it.
func (u *update) removeIfNew(s *segment.Segment) {
	if i := slices.Index(u.opened, s); i >= 0 {
		u.opened = slices.Delete(u.opened, i, i+1)
		s.Close()
		_ = u.FS.Remove(filepath.Join(u.target.Dir, s.Ref.Name)) // what stays is cleared when the update ends
	}
}
