package substring

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"maps"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/sigsearch/sigsearch/internal/index/ngram"
)

// Inverted is a sorted dictionary of n-grams, each with a serialised roaring bitmap of the pieces that have it.
// It folds case as the signatures do, so it gives the candidates that they would if no two n-grams shared a bit.
type Inverted struct {
	Distinct []int // how many different n-grams each piece has

	grams, ends []uint32
	bitmaps     []byte
}

func foldedGram(text []byte) uint32 { return binary.LittleEndian.Uint32(text) | 0x20202020 }

// NewInverted indexes some pieces.
func NewInverted(ctx context.Context, pieces [][]byte) (*Inverted, error) {
	x, lists := &Inverted{Distinct: make([]int, len(pieces))}, map[uint32]*[]uint32{}
	for piece, text := range pieces {
		var recent [1 << 14]uint32 // n-grams of this piece, which spare most look-ups in the map
		for ; len(text) >= ngram.N; text = text[1:] {
			gram := foldedGram(text)
			slot := &recent[gram*0x9E3779B1>>18]
			if *slot == gram {
				continue
			}
			*slot = gram
			list := lists[gram]
			if list == nil {
				list = new([]uint32)
				lists[gram] = list
			}
			if n := len(*list); n == 0 || (*list)[n-1] != uint32(piece) {
				*list = append(*list, uint32(piece))
				x.Distinct[piece]++
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	var stored bytes.Buffer
	x.grams = slices.Sorted(maps.Keys(lists))
	for _, gram := range x.grams {
		bitmap := roaring.BitmapOf(*lists[gram]...)
		bitmap.RunOptimize()
		if _, err := bitmap.WriteTo(&stored); cmp.Or(err, ctx.Err()) != nil {
			return nil, cmp.Or(err, ctx.Err())
		}
		x.ends = append(x.ends, uint32(stored.Len()))
	}
	x.bitmaps = stored.Bytes()
	return x, nil
}

// Bytes returns the size of the dictionary and the bitmaps.
func (x *Inverted) Bytes() int { return 4*len(x.grams) + 4*len(x.ends) + len(x.bitmaps) }

// Lists returns the pieces of each distinct n-gram of a string.
func (x *Inverted) Lists(literal string) (lists []*roaring.Bitmap, err error) {
	var grams []uint32
	for text := []byte(literal); len(text) >= ngram.N; text = text[1:] {
		grams = append(grams, foldedGram(text))
	}
	slices.Sort(grams)
	for _, gram := range slices.Compact(grams) {
		list := roaring.New()
		if i, found := slices.BinarySearch(x.grams, gram); found {
			var start uint32
			if i > 0 {
				start = x.ends[i-1]
			}
			if _, err := list.FromBuffer(x.bitmaps[start:x.ends[i]]); err != nil {
				return nil, err
			}
		}
		lists = append(lists, list)
	}
	return lists, nil
}

// Search returns the pieces that have all the n-grams of a string, which must have at least one.
func (x *Inverted) Search(literal string) ([]uint32, error) {
	lists, err := x.Lists(literal)
	slices.SortFunc(lists, func(a, b *roaring.Bitmap) int {
		return cmp.Compare(a.GetCardinality(), b.GetCardinality())
	})
	return roaring.FastAnd(lists...).ToArray(), err
}
