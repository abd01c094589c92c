package inverted

import (
	"bytes"
	"encoding/binary"

	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/signature"
)

// Counts is a term's count in each of its files. A count is decoded when it is read, in any order.
// It is not safe for concurrent use.
type Counts struct {
	stored []byte
	starts []byte // as in skips
	bounds []byte
	length int

	// The frame that was last read.
	frame       packedFrame
	frameNumber int
}

// MarkFiles sets the bit of each file that holds the term, in a set that must be
// all zero, and makes counts the term's counts.
func (t *Term) MarkFiles(set signature.Signature, counts *Counts) error {
	d, err := t.openFiles()
	if err != nil {
		return err
	}
	files := t.index.files
	n, skips := readSkips(&d, files)
	var ok bool
	if isDense(n, files) {
		var data []byte
		data, ok = denseWords(&d, n, files)
		for i := range len(data) / 8 {
			set[i] = binary.LittleEndian.Uint64(data[8*i:])
		}
	} else {
		ok = markGaps(&d, set, n, files)
	}
	*counts = Counts{stored: d.Rest(), starts: skips.starts, bounds: skips.bounds, length: n, frameNumber: -1}
	if ok && counts.starts == nil {
		counts.starts, ok = findFrames(counts.stored, n)
	}
	if !ok || d.Failed() {
		*counts = Counts{}
		return ErrCorrupt
	}
	return nil
}

// Bounds returns what the [Bound] that was given to [WriteWith] said of the term: a byte for each word of
// the set from [Term.MarkFiles] that is not zero. It is empty for a term that was stored without them.
func (c *Counts) Bounds() []byte { return c.bounds }

// At returns the count in the file of some rank: 0 for the term's first file, 1
// for the next, and so on. Past its last file that is 0.
func (c *Counts) At(rank int) uint32 {
	if uint(rank) >= uint(c.length) {
		return 0
	}
	number, place := rank/frameSize, rank%frameSize
	if number != c.frameNumber {
		d, n := c.decoderAt(number), min(frameSize, c.length-number*frameSize)
		if n < shortestPack {
			for range place {
				d.Int()
			}
			return uint32(d.Int()) + 1
		}
		if c.frameNumber = number; !c.frame.take(&d, n) {
			c.frame = packedFrame{} // a check of the index reports it
		}
	}
	f := &c.frame
	count := unpack(f.lows, place, f.width)
	if patch := bytes.IndexByte(f.places, byte(place)); patch >= 0 {
		count |= unpack(f.highs, patch, f.highWidth) << (f.width & 31)
	}
	return count + 1
}

func (c *Counts) decoderAt(frame int) store.Decoder {
	if frame == 0 {
		return store.NewDecoder(c.stored)
	}
	start := int(binary.LittleEndian.Uint32(c.starts[4*(frame-1):]))
	return store.NewDecoder(c.stored[min(start, len(c.stored)):])
}
