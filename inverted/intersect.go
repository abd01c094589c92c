package inverted

import (
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/sigsearch/sigsearch/signature"
)

// Intersect sets the bit of each block that holds all of some terms, in a set
// that must be all zero.
func (x *Index) Intersect(terms []string, set signature.Signature) error {
	rarestFirst := make([]Term, len(terms))
	for i, text := range terms {
		term, found, err := x.Lookup(text)
		if !found {
			return err
		}
		rarestFirst[i] = term
	}
	slices.SortFunc(rarestFirst, func(a, b Term) int { return a.length - b.length })

	// Lists are intersected as they come. Bitmaps wait until there is a list to probe them with.
	var list, buffer []uint32
	var bitmaps []*roaring.Bitmap
	for i := range rarestFirst {
		bitmap, other, err := rarestFirst[i].blocks(buffer, nil)
		switch {
		case err != nil:
			return err
		case bitmap != nil:
			bitmaps = append(bitmaps, bitmap)
		case list == nil:
			list = other
		default:
			list, buffer = keepShared(list, other), other
		}
		for ; list != nil && len(bitmaps) > 0; bitmaps = bitmaps[1:] {
			list = slices.DeleteFunc(list, func(block uint32) bool { return !bitmaps[0].Contains(block) })
		}
		if list != nil && len(list) == 0 {
			return nil
		}
	}
	for _, block := range list {
		set.Set(int(block))
	}
	if len(bitmaps) == 1 {
		bitmaps[0].WriteDenseTo(set)
	} else if len(bitmaps) > 1 {
		roaring.FastAnd(bitmaps...).WriteDenseTo(set)
	}
	return nil
}

// keepShared intersects two ascending lists, in the memory of the first.
func keepShared(list, other []uint32) []uint32 {
	return slices.DeleteFunc(list, func(value uint32) bool {
		for len(other) > 0 && other[0] < value {
			other = other[1:]
		}
		return len(other) == 0 || other[0] != value
	})
}
