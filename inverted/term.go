package inverted

import (
	"encoding/binary"
	"fmt"
	"iter"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/sigsearch/sigsearch/internal/cpu/prefetch"
	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/signature"
)

// A Term is an entry of the dictionary, whose postings are read on demand.
type Term struct {
	Text []byte

	index          *Index
	offset, length int
	forms          []byte // as stored; empty if the term is its only form
	word           []byte // scratch space for words
}

// HasForm reports whether any form of the term passes a test.
func (t *Term) HasForm(test func(word []byte) bool) bool {
	for _, word := range t.words() {
		if test(word) {
			return true
		}
	}
	return false
}

// words yields the term's forms with their numbers, each valid until the next.
func (t *Term) words() iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		if len(t.forms) == 0 {
			yield(0, t.Text)
			return
		}
		for d, n := store.NewDecoder(t.forms), 0; d.More(); n++ {
			kept := min(d.Int(), len(t.Text))
			t.word = append(append(t.word[:0], t.Text[:kept]...), d.Field()...)
			if !yield(n, t.word) {
				return
			}
		}
	}
}

// split returns the number of the term's blocks, and where in the index their stored form starts and ends.
// The term's files follow.
func (t *Term) split() (count, start, end int, err error) {
	head, err := t.index.data.Bytes(t.offset, min(t.length, 2*binary.MaxVarintLen64))
	if err != nil {
		return 0, 0, 0, err
	}
	d := store.NewDecoder(head)
	count, length := d.Int(), d.Int()
	if start = t.offset + len(head) - len(d.Rest()); d.Failed() || start+length > t.offset+t.length {
		return 0, 0, 0, ErrCorrupt
	}
	return count, start, start + length, nil
}

// openFiles returns a decoder of the term's files. It leaves the blocks untouched, as they are the larger part.
func (t *Term) openFiles() (store.Decoder, error) {
	_, _, start, err := t.split()
	if err != nil {
		return store.Decoder{}, err
	}
	data, err := t.index.data.Bytes(start, t.offset+t.length-start)
	prefetch.Bytes(data)
	return store.NewDecoder(data), err
}

// Bitmap returns the blocks that hold the term. It may share the index's
// memory, which it copies before any change.
func (t *Term) Bitmap() (*roaring.Bitmap, error) {
	bitmap, list, err := t.blocks(nil)
	if bitmap == nil && err == nil {
		bitmap = roaring.BitmapOf(list...)
	}
	return bitmap, err
}

// MarkBlocks sets the bit of each block that holds the term.
func (t *Term) MarkBlocks(set signature.Signature) error {
	count, data, err := t.storedBlocks()
	if err != nil {
		return err
	}
	if t.index.listsBlocks(count) {
		if d := store.NewDecoder(data); count > t.index.blocks || !markGaps(&d, set, count, t.index.blocks) {
			return ErrCorrupt
		}
		return nil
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

// storedBlocks returns the number of the term's blocks, and their stored form.
func (t *Term) storedBlocks() (count int, data []byte, err error) {
	count, start, end, err := t.split()
	if err == nil {
		data, err = t.index.data.Bytes(start, end-start)
	}
	return count, data, err
}

// listsBlocks reports whether so many blocks are stored as a list of gaps, not as a bitmap.
func (x *Index) listsBlocks(count int) bool { return count <= maxBlockList(x.blocks, x.version1) }

// blocks returns the term's blocks in the form in which they are stored.
func (t *Term) blocks(buffer []uint32) (*roaring.Bitmap, []uint32, error) {
	count, data, err := t.storedBlocks()
	if err != nil {
		return nil, nil, err
	}
	if !t.index.listsBlocks(count) {
		bitmap, err := t.openBitmap(data)
		return bitmap, nil, err
	}
	d := store.NewDecoder(data)
	list, ok := readGaps(&d, buffer, count, t.index.blocks)
	if !ok {
		return nil, nil, ErrCorrupt
	}
	return nil, list, nil
}

// openBitmap reads the term's blocks in place, if they are stored as a bitmap.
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

// ReadFiles sets p to the term's count in each file that holds it.
func (t *Term) ReadFiles(p *Postings) error {
	d, err := t.openFiles()
	if err == nil && !p.read(&d, t.index.files) {
		err = ErrCorrupt
	}
	return err
}

// ReadForms sets e's term and forms, and leaves it without blocks.
func (t *Term) ReadForms(e *Entry) error {
	d, err := t.openFiles()
	if err != nil {
		return err
	}
	e.reset(t.Text)
	for n, word := range t.words() {
		form := e.addForm(word)
		if !form.read(&d, t.index.files) {
			return ErrCorrupt
		}
		if n > 0 {
			e.Forms[0].subtract(form.Postings)
		}
	}
	return nil
}

func (t *Term) readEntry(e *Entry) error {
	if err := t.ReadForms(e); err != nil {
		return err
	}
	bitmap, list, err := t.blocks(e.Blocks)
	if bitmap != nil {
		list = bitmap.ToArray()
	}
	e.Blocks = list
	return err
}
