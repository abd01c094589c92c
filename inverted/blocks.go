package inverted

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/signature"
)

// A coding is one of the ways to store a term's blocks. The package comment defines them.
type coding int

const (
	asGaps coding = iota
	asPlaces
	asRoaring
	codings
)

const (
	// mostPlaces is the most blocks that are stored as places. They take half the room of gaps, and three times
	// as long to read.
	mostPlaces = 64
	// A term in more than leastRoaring blocks, and in one of roaringShare, has a roaring bitmap. In a smaller share
	// that takes 16 bits for each block, and is no faster to read than gaps.
	leastRoaring, roaringShare = 1024, 16
)

// appendBlocks encodes the blocks of a term that is in some files.
func (w *writer) appendBlocks(dst []byte, blocks, files []uint32) []byte {
	dst = store.AppendInt(dst, len(blocks)*int(codings)+int(w.encodeBlocks(blocks, files)))
	if len(blocks) < shortestPack {
		return append(dst, w.scratch...)
	}
	return store.AppendField(dst, w.scratch)
}

// encodeBlocks chooses a coding, and leaves the blocks in w.scratch.
func (w *writer) encodeBlocks(blocks, files []uint32) coding {
	n := len(blocks)
	if n > max(leastRoaring, w.blocks/roaringShare) {
		buffer := bytes.NewBuffer(w.scratch[:0])
		_, _ = roaring.BitmapOf(blocks...).WriteTo(buffer) // a bytes.Buffer takes all
		w.scratch = buffer.Bytes()
		return asRoaring
	}
	// So few files are never stored as a bit vector, which readPlaces relies on.
	if w.firstBlocks != nil && n > 0 && n <= mostPlaces && w.findPlaces(blocks, files) {
		w.scratch = appendGaps(w.scratch[:0], w.places)
		return asPlaces
	}
	w.scratch = appendGaps(w.scratch[:0], blocks)
	return asGaps
}

// findPlaces numbers some blocks among all those of some files. It reports whether each of them is in one of the
// files, and each file has one of them.
func (w *writer) findPlaces(blocks, files []uint32) bool {
	w.places = w.places[:0]
	before := uint32(0) // the blocks of the files so far
	for _, file := range files {
		first, end := w.firstBlocks[file], w.firstBlocks[file+1]
		if len(blocks) == 0 || blocks[0] < first || blocks[0] >= end {
			return false
		}
		for ; len(blocks) > 0 && blocks[0] < end; blocks = blocks[1:] {
			w.places = append(w.places, before+blocks[0]-first)
		}
		before += end - first
	}
	return len(blocks) == 0
}

// storedBlocks says how and where in the index a term's blocks are stored. The term's files follow.
type storedBlocks struct {
	coding            coding
	count, start, end int
}

func (t *Term) findBlocks() (s storedBlocks, err error) {
	const longestHead = 1 + (shortestPack-1)*binary.MaxVarintLen32
	head, err := t.index.data.Bytes(t.offset, min(t.length, longestHead))
	if err != nil {
		return s, err
	}
	d, length := store.NewDecoder(head), 0
	if s.count = d.Int(); !t.index.version1 {
		s.count, s.coding = s.count/int(codings), coding(s.count)%codings
	} else if s.count > leastRoaring {
		s.coding = asRoaring
	}
	if s.count >= shortestPack || t.index.version1 {
		length = d.Int()
	} else {
		for numbers, n := d, 0; n < s.count; n++ {
			numbers.Int()
			length = len(d.Rest()) - len(numbers.Rest())
		}
	}
	s.start = t.offset + len(head) - len(d.Rest())
	if s.end = s.start + length; d.Failed() || s.end > t.offset+t.length || s.count > t.index.blocks {
		return s, ErrCorrupt
	}
	return s, nil
}

// Bitmap returns the blocks that hold the term. It may share the index's
// memory, which it copies before any change.
func (t *Term) Bitmap() (*roaring.Bitmap, error) {
	bitmap, list, err := t.blocks(nil, nil)
	if bitmap == nil && err == nil {
		bitmap = roaring.BitmapOf(list...)
	}
	return bitmap, err
}

// MarkBlocks sets the bit of each block that holds the term.
func (t *Term) MarkBlocks(set signature.Signature) error {
	s, err := t.findBlocks()
	if err != nil {
		return err
	}
	if s.coding == asPlaces {
		return t.markPlaces(s, set)
	}
	data, err := t.index.data.Bytes(s.start, s.end-s.start)
	if err != nil {
		return err
	}
	if d := store.NewDecoder(data); s.coding == asGaps {
		return corruptUnless(markGaps(&d, set, s.count, t.index.blocks))
	}
	bitmap, err := t.openBitmap(data)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(set, func(word uint64) bool { return word != 0 }) {
		set[:bitmap.DenseSize()].Or(bitmap.ToDense())
	} else {
		bitmap.WriteDenseTo(set) // which overwrites
	}
	return nil
}

func corruptUnless(ok bool) error {
	if !ok {
		return ErrCorrupt
	}
	return nil
}

// blocks returns the term's blocks: as a bitmap if they are stored so, or else as a list in the memory of buffer.
// firstBlocks is as for [Term.readPlaces].
func (t *Term) blocks(buffer []uint32, firstBlocks []byte) (*roaring.Bitmap, []uint32, error) {
	s, err := t.findBlocks()
	if err != nil {
		return nil, nil, err
	}
	if s.coding == asPlaces {
		list, err := t.readPlaces(s, slices.Grow(buffer[:0], placesMemory*s.count), firstBlocks)
		return nil, list, err
	}
	data, err := t.index.data.Bytes(s.start, s.end-s.start)
	if err != nil {
		return nil, nil, err
	}
	if d := store.NewDecoder(data); s.coding == asGaps {
		list, ok := readGaps(&d, buffer, s.count, t.index.blocks)
		return nil, list, corruptUnless(ok)
	}
	bitmap, err := t.openBitmap(data)
	return bitmap, nil, err
}

// openBitmap reads the term's blocks in place, if they are stored as a roaring bitmap.
func (t *Term) openBitmap(data []byte) (*roaring.Bitmap, error) {
	bitmap := roaring.New()
	if _, err := bitmap.FromBuffer(data); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrCorrupt, err)
	}
	// Runs are never written, as validating them takes quadratic time.
	if _, valid := t.index.validated.Load(t.offset); !valid {
		if bitmap.HasRunCompression() || bitmap.Validate() != nil ||
			bitmap.IsEmpty() || int(bitmap.Maximum()) >= t.index.blocks {
			return nil, ErrCorrupt
		}
		t.index.validated.Store(t.offset, true)
	}
	return bitmap, nil
}
