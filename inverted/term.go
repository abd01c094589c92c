package inverted

import (
	"iter"

	"github.com/sigsearch/sigsearch/internal/cpu/prefetch"
	"github.com/sigsearch/sigsearch/internal/store"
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

// openFiles returns a decoder of the term's files. It leaves the blocks untouched, as they are the larger part.
func (t *Term) openFiles() (store.Decoder, error) {
	blocks, err := t.findBlocks()
	if err != nil {
		return store.Decoder{}, err
	}
	data, err := t.index.data.Bytes(blocks.end, t.offset+t.length-blocks.end)
	prefetch.Bytes(data)
	return store.NewDecoder(data), err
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
	if len(e.Forms) > 1 {
		e.Forms[0].dropZeros()
	}
	return nil
}

// readEntry sets all of e. firstBlocks is as for [Term.readPlaces].
func (t *Term) readEntry(e *Entry, firstBlocks []byte) error {
	if err := t.ReadForms(e); err != nil {
		return err
	}
	bitmap, list, err := t.blocks(e.Blocks, firstBlocks)
	if bitmap != nil {
		list = bitmap.ToArray()
	}
	e.Blocks = list
	return err
}
