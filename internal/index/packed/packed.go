// Package packed stores bit-sliced files without padding, for the size classes of pair and n-gram signatures.
package packed

import (
	"context"
	"encoding/binary"

	"github.com/sigsearch/sigsearch/internal/cpu/transpose"
	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/signature"
)

// A File is a stored bit-sliced file without padding between its slices: Width slices of Count bits each. It suits
// a size class, which may have very few signatures. Its width is a multiple of 64, and at least [PaddingSize]
// bytes of the section follow it.
type File struct {
	Data                 section.Data
	Offset, Width, Count int
}

// PaddingSize is the zero bytes that end a section of such files. They let a slice be read in whole words.
const PaddingSize = 16

// End returns the offset that follows the slices.
func (p *File) End() int { return p.Offset + p.Width/8*p.Count }

// And intersects set with the slice of a bit, from signature number first on.
func (p *File) And(set signature.Signature, bit, first int) error {
	if len(set) == 0 {
		return nil
	}
	start := bit*p.Count + first
	data, err := section.Bytes(p.Data, p.Offset+start/8, 8*len(set)+1)
	if err != nil {
		return err
	}
	shift := uint(start % 8)
	for i := range set {
		set[i] &= binary.LittleEndian.Uint64(data[8*i:])>>shift | uint64(data[8*i+8])<<(64-shift)
	}
	return nil
}

// Slice returns the slice of a bit.
func (p *File) Slice(bit int) (Slice, error) {
	start := bit * p.Count
	data, err := section.Bytes(p.Data, p.Offset+start/8, p.Count/8+9)
	return Slice{data, uint(start % 8)}, err
}

// A Slice is one slice of a [File].
type Slice struct {
	data  []byte
	shift uint
}

// Bit returns the bit of signature number i, which must be in the file.
func (s *Slice) Bit(i uint) uint {
	i += s.shift
	return uint(s.data[i/8]) >> (i % 8) & 1
}

// Intersect returns the AND of some slices, for the signatures from first to last only. It is kept at the end
// of buffer, which is returned too.
func Intersect(buffer []byte, slices []Slice, first, last uint) (Slice, []byte) {
	const step = 56 // the whole bytes that one load gives at any shift
	start := len(buffer)
	for at := first; at <= last; at += step {
		word := ^uint64(0)
		for i := range slices {
			bit := at + slices[i].shift
			word &= binary.LittleEndian.Uint64(slices[i].data[bit/8:]) >> (bit % 8)
		}
		buffer = binary.LittleEndian.AppendUint64(buffer, word)[:len(buffer)+step/8]
	}
	return Slice{buffer[start:], -first}, buffer
}

// A Run is consecutive signatures of a file that a merge keeps.
type Run struct {
	*File
	First, Length int
}

// RunMemory is the most bytes of runs for each signature, while their list grows: every other one may start a run.
const RunMemory = 28

// maxRun bounds how much a merge reads at once.
const maxRun = 2048

// Extend adds signature number i of a file to the last run, or starts another.
func Extend(runs []Run, file *File, i int) []Run {
	if len(runs) > 0 {
		if last := &runs[len(runs)-1]; last.File == file && last.First+last.Length == i && last.Length < maxRun {
			last.Length++
			return runs
		}
	}
	return append(runs, Run{file, i, 1})
}

// A Writer writes a section that has packed files in it.
type Writer struct {
	*section.Writer
	words   []uint64 // complete, and not yet written
	partial uint64
	used    uint // bits of partial
}

// PutFile writes the slices of some signatures.
func (w *Writer) PutFile(ctx context.Context, file signature.File) error {
	count := file.Len()
	if count == 0 {
		return nil
	}
	check := func(int) error { return ctx.Err() }
	err := transpose.Slices(file, nil, signature.Words(count), check, func(slice []uint64) { w.putBits(slice, count) })
	w.putWords()
	return err
}

// PutRuns writes one file with the signatures of some runs, which all have the same width. It joins their slices as
// they are, reading forward.
func (w *Writer) PutRuns(ctx context.Context, runs []Run) error {
	if len(runs) == 0 {
		return nil
	}
	buffer := signature.New(maxRun)
	for bit := range runs[0].Width {
		for _, r := range runs {
			slice := buffer[:signature.Words(r.Length)]
			slice[len(slice)-1] = 0
			slice.SetFirst(r.Length)
			if err := r.And(slice, bit, r.First); err != nil {
				return err
			}
			w.putBits(slice, r.Length)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	w.putWords()
	return nil
}

// putBits appends the first count bits of a slice, whose other bits must be zero.
func (w *Writer) putBits(slice []uint64, count int) {
	for i, word := range slice[:signature.Words(count)] {
		w.partial |= word << w.used
		used := w.used + uint(min(64, count-64*i))
		if used >= 64 {
			w.words, w.partial = append(w.words, w.partial), word>>(64-w.used)
		}
		w.used = used % 64
	}
	const batch = 512
	if len(w.words) >= batch {
		w.putWords()
	}
}

// putWords writes the complete words. A file ends with one, as its width is a multiple of 64.
func (w *Writer) putWords() {
	section.Put(w.Writer, w.words)
	w.words = w.words[:0]
}

// Close ends the section with its padding.
func (w *Writer) Close() error {
	w.Bytes(make([]byte, PaddingSize))
	return w.Flush()
}
