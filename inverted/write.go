package inverted

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/internal/store/le"
)

// batchSize is how many bytes of the dictionary are buffered before they are written.
// Large batches keep a scan of the dictionary off the pages of the postings.
const batchSize = 1 << 18

// largestGroup ends a group of very long terms early, as a group is written and
// read in one piece.
const largestGroup = 1 << 15

// Write stores the entries of an index that has the given numbers of blocks and files.
func Write(w io.Writer, entries Entries, blocks, files int) error {
	return WriteWith(w, entries, blocks, files, WriteOptions{})
}

// WriteOptions tell [WriteWith] what else it may store. Each field may be left out.
type WriteOptions struct {
	// FirstBlocks has the number of each file's first block. With it the lists of blocks take less room.
	FirstBlocks []uint32
	// Bound prepares the index for ranking. It gets the bounds of each common term, for [Counts.Bounds], and if it
	// has blocks the sums that [Index.PrefixSum] returns.
	Bound Bound
}

// WriteWith is [Write] with options.
func WriteWith(w io.Writer, entries Entries, blocks, files int, opts WriteOptions) error {
	out := writer{w: w, blocks: blocks, files: files, bound: opts.Bound}
	if opts.FirstBlocks != nil && blocks > 0 {
		if len(opts.FirstBlocks) != files {
			return fmt.Errorf("%d first blocks do not fit %d files: give one for each", len(opts.FirstBlocks), files)
		}
		out.firstBlocks = append(slices.Clip(opts.FirstBlocks), uint32(blocks))
		out.write(le.Bytes(out.firstBlocks))
	}
	if opts.Bound != nil && blocks > 0 {
		out.summer = newSummer(files)
	}
	return out.writeAll(entries)
}

// A writer writes postings as they come, and the dictionary in batches between them.
type writer struct {
	w       io.Writer
	blocks  int
	files   int
	bound   Bound // may be nil
	written int
	err     error

	firstBlocks []uint32 // of each file, and then the number of blocks; may be nil

	group    []byte // the group being filled
	inGroup  int    // its number of terms
	previous []byte // its last term
	span     span   // of its words
	groups   int    // that are finished
	batch    []byte // finished groups, not yet written
	short    []byte // the short postings of those and of group
	table    []byte // with offsets into batch for the groups that are still there
	flushed  int    // the bytes of table that describe written groups
	chunk    chunk  // the signatures not yet written
	chunks   []byte // the offsets of the others

	summer *summer // may be nil
	sums   []byte  // the list of the sums written

	postings, scratch []byte
	sum, spare        Postings
	places            []uint32
}

func (w *writer) writeAll(entries Entries) error {
	for entry, err := range entries {
		if err != nil {
			return err
		}
		if w.add(entry); w.err != nil {
			return w.err
		}
	}
	w.endGroup()
	w.endSums(0)
	w.flushBatch()
	if w.groups%chunkGroups >= leastChunk {
		w.flushChunk()
	}
	w.write(binary.LittleEndian.AppendUint32(w.sums, uint32(len(w.sums))))
	w.write(w.chunks)
	w.write(w.table)
	var tail []byte
	for run := range slices.Chunk(w.table, runLength*recordSize) {
		tail = append(tail, run[:keySize]...)
	}
	tail = binary.LittleEndian.AppendUint32(tail, uint32(w.groups)|version2)
	tail = binary.LittleEndian.AppendUint32(tail, uint32(w.blocks))
	w.write(binary.LittleEndian.AppendUint32(tail, uint32(w.files)))
	return w.err
}

func (w *writer) write(p []byte) {
	if w.err == nil {
		_, w.err = w.w.Write(p)
	}
	w.written += len(p)
}

func (w *writer) add(e *Entry) {
	w.addToSums(e)
	if w.inGroup == 0 {
		// flushBatch turns the place in short into a distance.
		w.group = binary.LittleEndian.AppendUint32(w.group[:0], uint32(len(w.short)))
		w.group, w.previous = store.AppendInt(w.group, w.written), w.previous[:0]
		w.table = binary.BigEndian.AppendUint64(w.table, keyOf(e.Term))
		w.span = span{least: math.MaxUint64}
	}
	for i := range e.Forms {
		if len(e.Forms[i].Files) > len(e.Forms[0].Files) {
			e.Forms[0], e.Forms[i] = e.Forms[i], e.Forms[0]
		}
	}
	w.encodePostings(e)
	if len(w.postings) < leastLong {
		w.short = append(w.short, w.postings...)
	} else {
		w.write(w.postings)
	}

	w.group = w.appendEdit(w.group, w.previous, e.Term)
	w.previous = append(w.previous[:0], e.Term...)
	if len(e.Forms) == 1 && bytes.Equal(e.Forms[0].Word, e.Term) {
		w.group = store.AppendInt(w.group, 2*len(w.postings))
	} else {
		w.scratch = w.scratch[:0]
		for _, form := range e.Forms {
			w.scratch = w.appendEdit(w.scratch, e.Term, form.Word)
		}
		w.group = store.AppendField(store.AppendInt(w.group, 2*len(w.postings)+1), w.scratch)
	}
	if w.inGroup++; w.inGroup == groupTerms || len(w.group) >= largestGroup {
		w.endGroup()
	}
}

func (w *writer) encodePostings(e *Entry) {
	total := e.Forms[0].Postings
	for _, form := range e.Forms[1:] {
		w.spare.setSum(total, form.Postings)
		w.sum, w.spare = w.spare, w.sum
		total = w.sum
	}
	w.postings = w.appendBlocks(w.postings[:0], e.Blocks, total.Files)
	if w.bound != nil && len(total.Files) >= leastBounded {
		w.postings = appendBoundedPostings(w.postings, total, w.files, w.bound)
	} else {
		w.postings = appendPostings(w.postings, total, w.files)
	}
	for _, form := range e.Forms[1:] {
		w.postings = appendPostings(w.postings, form.Postings, w.files)
	}
}

// appendEdit front-codes to: the length of the prefix that it shares with from, then the rest. It also
// adds to to the group's span and signature, which have from already.
func (w *writer) appendEdit(dst, from, to []byte) []byte {
	kept := commonPrefix(from, to)
	w.span.add(keyOf(to))
	w.chunk.add(w.groups%chunkGroups, to, kept)
	return store.AppendField(store.AppendInt(dst, kept), to[kept:])
}

func (w *writer) endGroup() {
	if w.inGroup == 0 {
		return
	}
	w.table = binary.LittleEndian.AppendUint64(w.table, uint64(len(w.batch))|w.span.encode()<<offsetBits)
	w.batch, w.inGroup = store.AppendField(w.batch, w.group), 0
	if len(w.batch) >= batchSize || len(w.short) >= 4*batchSize {
		w.flushBatch()
	}
	if w.groups++; w.groups%chunkGroups == 0 {
		w.flushChunk()
	}
}

func (w *writer) flushChunk() {
	w.chunks = binary.LittleEndian.AppendUint64(w.chunks, uint64(w.written))
	for bit := range signatureBits {
		w.scratch = w.chunk.appendSlice(w.scratch[:0], bit)
		w.write(w.scratch)
	}
	w.chunk = w.chunk[:0]
}

func (w *writer) flushBatch() {
	w.write(w.short)
	for ; w.flushed < len(w.table); w.flushed += recordSize {
		record := w.table[w.flushed+keySize:]
		start := offsetAt(record)
		binary.LittleEndian.PutUint64(record, binary.LittleEndian.Uint64(record)+uint64(w.written))
		d := store.NewDecoder(w.batch[start:])
		group := d.Field()
		binary.LittleEndian.PutUint32(group, uint32(len(w.short)+start)-binary.LittleEndian.Uint32(group))
	}
	w.write(w.batch)
	w.batch, w.short = w.batch[:0], w.short[:0]
}
