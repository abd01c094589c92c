package inverted

import (
	"encoding/binary"

	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/signature"
)

// Counts is a term's count in each of its files, decoded only where it is
// read. It is fastest read in ascending order, and is not safe for concurrent use.
type Counts struct {
	stored []byte
	length int

	rest   store.Decoder
	first  int      // the rank of frame[0]
	frame  []uint32 // each less one
	frames frameReader
}

// MarkFiles sets the bit of each file that holds the term, in a set that must be
// all zero, and makes counts the term's counts.
func (t *Term) MarkFiles(set signature.Signature, counts *Counts) error {
	_, _, d, err := t.open()
	if err != nil {
		return err
	}
	n, files := d.Int(), t.index.files
	var ok bool
	if isDense(n, files) {
		var data []byte
		data, ok = denseWords(&d, n, files)
		for i := range len(data) / 8 {
			set[i] = binary.LittleEndian.Uint64(data[8*i:])
		}
	} else {
		ok = markGaps(&d, &counts.frames, set, n, files)
	}
	counts.stored, counts.length = d.Rest(), n
	counts.rewind()
	// A frame's bounds are checked here, so that At cannot fail.
	var f packedFrame
	for ; ok && n >= shortestPack; n -= frameSize {
		ok = f.take(&d, min(n, frameSize))
	}
	if !ok || n > 0 && counts.frames.read(&d, n) == nil {
		return ErrCorrupt
	}
	return nil
}

func (c *Counts) rewind() { c.rest, c.first, c.frame = store.NewDecoder(c.stored), 0, nil }

// At returns the count in the file of some rank: 0 for the term's first file, 1
// for the next, and so on. Past its last file that is 0.
func (c *Counts) At(rank int) uint32 {
	if i := uint(rank - c.first); i < uint(len(c.frame)) {
		return c.frame[i] + 1
	}
	return c.seek(rank)
}

// seek decodes the frame that holds a rank, skipping the frames before it.
func (c *Counts) seek(rank int) uint32 {
	if rank < 0 || rank >= c.length {
		return 0
	}
	if rank < c.first {
		c.rewind()
	}
	var f packedFrame
	for c.first += len(c.frame); c.first+frameSize <= rank; c.first += frameSize {
		f.take(&c.rest, frameSize)
	}
	c.frame = c.frames.read(&c.rest, min(frameSize, c.length-c.first))
	return c.frame[rank-c.first] + 1
}
