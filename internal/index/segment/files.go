package segment

import (
	"encoding/binary"
	"iter"
	"math/bits"
	"sort"
	"strings"
	"unsafe"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/cpu/prefetch"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/signature"
)

// A storedColumn is a list of byte strings: their bytes end to end, and the offset at which each one ends.
type storedColumn struct{ data, ends store.Section }

// read returns a range of a section. On damage it sets Err and returns zeros, so length must have been checked
// against the size of the file.
func (s *Segment) read(section store.Section, offset, length int) []byte {
	data, err := section.Bytes(offset, length)
	if err != nil {
		s.fail(err)
		return make([]byte, length)
	}
	return data
}

// span returns entries i and i+1 of a list of ascending 32-bit numbers, neither
// of which may pass limit. Entry -1 is zero.
func (s *Segment) span(section store.Section, i, limit int) (start, end int) {
	if i < 0 {
		end = int(binary.LittleEndian.Uint32(s.read(section, 0, 4)))
	} else {
		both := binary.LittleEndian.Uint64(s.read(section, 4*i, 8))
		start, end = int(uint32(both)), int(both>>32)
	}
	if start > end || end > limit {
		s.fail(s.file.Corrupt("has a malformed table"))
		return 0, 0
	}
	return start, end
}

func (s *Segment) item(c storedColumn, i int) []byte {
	start, end := s.span(c.ends, i-1, c.data.Len())
	if start == end {
		return nil
	}
	return s.read(c.data, start, end-start)
}

func (s *Segment) text(c storedColumn, i int) string {
	data := s.item(c, i)
	return unsafe.String(unsafe.SliceData(data), len(data))
}

// A Run is consecutive files of one directory.
type Run struct {
	Dir        string
	First, End int
}

func (s *Segment) runCount() int { return s.dirs.ends.Len() / 4 }

// Runs yields the runs that the files fall into.
func (s *Segment) Runs() iter.Seq[Run] {
	return func(yield func(Run) bool) {
		if s.runCount() == 0 {
			return
		}
		dirs := s.slice(s.dirs, 0, s.runCount())
		for i := range s.runCount() {
			first, end := s.span(s.runs, i, s.files)
			if !yield(Run{dirs.text(i), first, end}) {
				return
			}
		}
	}
}

// Name returns a file's name within its directory.
func (s *Segment) Name(file int) string { return s.text(s.names, file) }

// Names yields the files of a run with their names. It is faster than a call of Name for each.
func (s *Segment) Names(run Run) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		if run.First == run.End {
			return
		}
		names := s.slice(s.names, run.First, run.End)
		for file := run.First; file < run.End; file++ {
			if !yield(file, names.text(file-run.First)) {
				return
			}
		}
	}
}

// A Listed file is what a check for changes needs of it.
type Listed struct {
	First, End int // its entries: one, or one for each part
	Name       string
	Stamp      walk.Stamp
	HasNote    bool // its last entry has a Note that is not zero
}

// List calls visit for each file of a run. It reads each column once, which is much quicker than a call for each
// file. It is no iterator, since that would cost allocations for every directory.
func (s *Segment) List(first, end int, visit func(Listed)) {
	if first >= end {
		return
	}
	names, notes := s.slice(s.names, first, end), s.slice(s.notes, first, end)
	stamps := s.read(s.stamps, 8*first, 8*(end-first))
	for file := first; file < end; {
		next := s.FileEnd(file)
		visit(Listed{
			First: file, End: next, Name: names.text(file - first),
			Stamp:   walk.Stamp(binary.LittleEndian.Uint64(stamps[8*(file-first):])),
			HasNote: notes.text(min(next, end)-1-first) != "",
		})
		file = next
	}
}

// A columnSlice is consecutive items of a column, which have passed their checksums.
type columnSlice struct {
	segment    *Segment
	data, ends []byte
	start      int // of data within the column
}

func (s *Segment) slice(c storedColumn, first, end int) columnSlice {
	start, _ := s.span(c.ends, first-1, c.data.Len())
	_, stop := s.span(c.ends, end-2, c.data.Len())
	data, ends := s.read(c.data, start, max(stop-start, 0)), s.read(c.ends, 4*first, 4*(end-first))
	return columnSlice{s, data, ends, start}
}

// text returns the slice's item number i. If the table is malformed, it sets the segment's Err and returns "".
func (c *columnSlice) text(i int) string {
	start, end := 0, int(binary.LittleEndian.Uint32(c.ends[4*i:]))-c.start
	if i > 0 {
		start = int(binary.LittleEndian.Uint32(c.ends[4*i-4:])) - c.start
	}
	if start < 0 || start > end || end > len(c.data) {
		c.segment.fail(c.segment.file.Corrupt("has a malformed table"))
		return ""
	}
	return unsafe.String(unsafe.SliceData(c.data[start:]), end-start)
}

// Path returns a file's path from the root, in memory of its own.
func (s *Segment) Path(file int) string {
	firsts := s.read(s.runs, 0, s.runs.Len())
	run := sort.Search(s.runCount(), func(i int) bool { return int(binary.LittleEndian.Uint32(firsts[4*i+4:])) > file })
	return Join(s.text(s.dirs, run), s.Name(file))
}

// Prefetch starts to load what [Segment.Path], [Segment.Note] and [Segment.Stamp] read first of a file.
func (s *Segment) Prefetch(file int) {
	prefetch.Line(s.names.ends.Address(4 * file))
	prefetch.Line(s.notes.ends.Address(4 * file))
	prefetch.Line(s.stamps.Address(8 * file))
}

// Paths yields some files with their paths from the root.
func (s *Segment) Paths(files signature.Signature) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for run := range s.Runs() {
			for file := run.First; file < run.End; file++ {
				if files.Has(file) && !yield(file, Join(run.Dir, s.Name(file))) {
					return
				}
			}
		}
	}
}

// Join returns, in new memory, the path of a name in a directory under the root.
func Join(dir, name string) string {
	if dir == "" {
		return strings.Clone(name)
	}
	return dir + "/" + name
}

// Stamp returns a file's stamp from just before it was read.
func (s *Segment) Stamp(file int) walk.Stamp {
	return walk.Stamp(binary.LittleEndian.Uint64(s.read(s.stamps, 8*file, 8)))
}

// Size returns the length of a file's text.
func (s *Segment) Size(file int) int64 { return Sizes(s.read(s.sizes, 8*file, 8)).Of(0) }

// Sizes is the length of every file's text.
type Sizes []byte

// Sizes returns all the sizes, for a caller that reads many.
func (s *Segment) Sizes() Sizes { return s.read(s.sizes, 0, 8*s.files) }

// Of returns the size of one file.
func (s Sizes) Of(file int) int64 {
	return int64(binary.LittleEndian.Uint64(s[8*file:]) & (1<<62 - 1))
}

// Prefetch starts to load the sizes of some of the 64 files of one word of a set.
func (s Sizes) Prefetch(word int, files uint64) {
	for ; files != 0; files &^= 0xFF << (bits.TrailingZeros64(files) &^ 7) { // eight share a cache line
		prefetch.Line(&s[8*(64*word+bits.TrailingZeros64(files))])
	}
}

// TotalSize returns the length of the texts of some files. Most searches cover nearly all, and then it reads only
// the sizes of the others.
func (s *Segment) TotalSize(files signature.Signature) int64 {
	if s.totalSize == 0 || bitset.Count(files) <= s.files/2 {
		return s.sumSizes(files)
	}
	others := bitset.Full(s.files)
	bitset.AndNot(others, files)
	return s.totalSize - s.sumSizes(others)
}

func (s *Segment) sumSizes(files signature.Signature) (sum int64) {
	const few = 256 // up to so many, it pays to read only the pieces that hold them
	size := s.Size
	if bitset.Count(files) > few {
		size = s.Sizes().Of
	}
	for file := range files.Bits() {
		sum += size(file)
	}
	return sum
}

// Note returns how a file differs from plain UTF-8 text.
func (s *Segment) Note(file int) Note {
	if data := s.item(s.notes, file); data != nil {
		return parseNote(data)
	}
	return Note{}
}

// Skipped returns a new set of the files that have no text.
func (s *Segment) Skipped() signature.Signature {
	set := signature.New(s.files)
	data := s.read(s.skipped, 0, 8*len(set))
	for i := range set {
		set[i] = binary.LittleEndian.Uint64(data[8*i:])
	}
	return set
}

// BlockRange returns the blocks of a file: from first up to end.
func (s *Segment) BlockRange(file int) (first, end int) { return s.span(s.firstBlocks, file, s.blocks) }

// BlockRanges is the blocks of every file.
type BlockRanges struct {
	firsts []byte
	blocks uint32
}

// BlockRanges returns all the ranges, for a caller that reads many.
func (s *Segment) BlockRanges() BlockRanges {
	return BlockRanges{s.read(s.firstBlocks, 0, 4*(s.files+1)), uint32(s.blocks)}
}

// Of is [Segment.BlockRange], except that it clips a malformed range.
func (r BlockRanges) Of(file int) (first, end int) {
	both := binary.LittleEndian.Uint64(r.firsts[4*file:])
	return int(uint32(both)), int(min(uint32(both>>32), r.blocks))
}

// FileOf returns the file that has a block, or the number of files if none has. The search starts at a file that
// is not after it, and is fastest if that is near.
func (r BlockRanges) FileOf(block, from int) int {
	files := len(r.firsts)/4 - 1
	endsAfter := func(file int) bool {
		return file >= files || int(binary.LittleEndian.Uint32(r.firsts[4*file+4:])) > block
	}
	span := 1
	for ; !endsAfter(from + span - 1); span *= 2 {
		from += span
	}
	return from + sort.Search(span-1, func(i int) bool { return endsAfter(from + i) })
}

// FirstTerms returns the [FirstTermHash] of each block.
func (s *Segment) FirstTerms() []byte { return s.read(s.firstTerms, 0, s.blocks) }

// An Extent is where a block lies in its text.
type Extent struct {
	Start, End int64
	Line       int64 // how many line ends come before Start
}

// AppendExtents appends the extents of a file's blocks.
func (s *Segment) AppendExtents(dst []Extent, file int) []Extent {
	first, end := s.BlockRange(file)
	size, steps := s.Size(file), store.NewDecoder(s.item(s.extents, file))
	var start, line int64
	for block := first; block < end; block++ {
		extent := Extent{start, size, line}
		if block+1 < end {
			start, line = start+int64(steps.Int()), line+int64(steps.Int())
			extent.End = start
		}
		if steps.Failed() || start > size {
			s.fail(s.file.Corrupt("has a block outside its file"))
			extent, start = Extent{}, 0
		}
		dst = append(dst, extent)
	}
	return dst
}
