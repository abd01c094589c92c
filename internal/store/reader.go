package store

import (
	"context"
	"encoding/binary"
	"fmt"
	"path/filepath"
	"sync/atomic"

	"github.com/edsrzf/mmap-go"
	"github.com/zeebo/xxh3"

	"github.com/sigsearch/sigsearch/internal/files/rawfile"
)

// A File is an open container. It is safe for concurrent use. What it returns
// points into the mapping, and must not be changed, or used after Close.
type File struct {
	name      string
	mapping   mmap.MMap
	size      int
	body      []byte
	sums      []byte
	sumOfSums uint64
	identity  uint64
	checked   []atomic.Uint64 // a bit for each piece
	sections  map[string]Section
}

// Open maps a file.
func Open(path string) (*File, error) {
	file, err := rawfile.OpenFile(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	f := &File{name: filepath.Base(path)}
	if info, err := file.Stat(); err != nil {
		return nil, err
	} else if !info.Mode().IsRegular() || info.Size() < int64(trailerSize) {
		return nil, f.Corrupt("is cut short")
	}
	if f.mapping, err = mmap.Map(file, mmap.RDONLY, 0); err != nil {
		return nil, fmt.Errorf("map %s: %w", path, err)
	}
	if err := Guard(func() error { return f.readTable(f.mapping) }); err != nil {
		_ = f.Close()
		return nil, err
	}
	return f, nil
}

// FromBytes opens a file that is already in memory.
func FromBytes(name string, data []byte) (*File, error) {
	f := &File{name: name}
	if err := f.readTable(data); err != nil {
		return nil, err
	}
	return f, nil
}

func (f *File) readTable(data []byte) error {
	trailerAt := len(data) - trailerSize
	if trailerAt < 0 || string(data[len(data)-len(magic):]) != magic {
		return f.Corrupt("is cut short, or is no index file")
	}
	trailer := NewDecoder(data[trailerAt:])
	bodySize := int(min(trailer.Uint64(), uint64(len(data))))
	f.sumOfSums = trailer.Uint64()
	version := trailer.Uint32()
	f.identity = trailer.Uint64()
	tableAt := bodySize + sumSize*pieces(bodySize)
	if tableAt > trailerAt || xxh3.Hash(data[tableAt:len(data)-unsummedSize]) != f.identity {
		return f.Corrupt("fails the checksum of its table")
	}
	if version > Version {
		return fmt.Errorf("%w: %s has format version %d, and this one reads up to %d",
			ErrTooNew, f.name, version, Version)
	}
	f.size, f.body, f.sums = len(data), data[:bodySize], data[bodySize:tableAt]
	f.checked = make([]atomic.Uint64, pieces(bodySize)/64+1)
	f.sections = map[string]Section{}
	for table := NewDecoder(data[tableAt:trailerAt]); table.More(); {
		name, offset, length := string(table.Field()), table.Int(), table.Int()
		if table.Failed() || offset > bodySize || length > bodySize-offset {
			return f.Corrupt("has a section out of bounds")
		}
		f.sections[name] = Section{f, offset, length}
	}
	return nil
}

// Close unmaps the file.
func (f *File) Close() error {
	if f.mapping == nil {
		return nil
	}
	return f.mapping.Unmap()
}

// Identity is a checksum of the whole file, known without reading it.
func (f *File) Identity() uint64 { return f.identity }

// Size returns the file's length in bytes.
func (f *File) Size() int { return f.size }

// Corrupt returns an ErrCorrupt that says what is wrong with this file.
func (f *File) Corrupt(what string) error { return fmt.Errorf("%w: %s %s", ErrCorrupt, f.name, what) }

// Section returns the section of that name, or an empty one and false.
func (f *File) Section(name string) (Section, bool) {
	s, ok := f.sections[name]
	s.file = f
	return s, ok
}

// Verify checks every byte of the file afresh.
func (f *File) Verify(ctx context.Context) error {
	defer f.Release()
	if xxh3.Hash(f.sums) != f.sumOfSums {
		return f.Corrupt("has damaged checksums")
	}
	const releaseEvery = 256
	for piece := range pieces(len(f.body)) {
		if piece%releaseEvery == 0 {
			if err := ctx.Err(); err != nil {
				return err
			}
			f.releaseAround((piece-releaseEvery)*pieceSize, piece*pieceSize)
		}
		if err := f.checkPiece(piece); err != nil {
			return err
		}
	}
	return nil
}

// Release gives the mapped pages back, so that a pass over a large file does
// not count as memory in use. They return when they are next read.
func (f *File) Release() {
	if f.mapping != nil {
		release(f.mapping)
	}
}

// releaseAround is Release for the pages that reading a range of the body may have mapped: its own, their neighbours
// and those of its checksums. Unlike Release, it takes no longer in a larger file.
func (f *File) releaseAround(start, end int) {
	const reach = 2 << 20 // of a page table, beyond which one fault maps nothing
	sumOf := func(offset int) int { return len(f.body) + offset/pieceSize*sumSize }
	for _, r := range [...][2]int{{start, end}, {sumOf(start), sumOf(end)}} {
		if f.mapping != nil {
			release(f.mapping[max(0, r[0]-reach)&^(reach-1) : min(r[1]+reach, len(f.mapping))])
		}
	}
}

func (f *File) checkPiece(piece int) error {
	start := piece * pieceSize
	sum := uint32(xxh3.Hash(f.body[start:min(start+pieceSize, len(f.body))]))
	if sum != binary.LittleEndian.Uint32(f.sums[piece*sumSize:]) {
		return f.Corrupt(fmt.Sprintf("fails its checksum at byte %d", start))
	}
	f.checked[piece/64].Or(1 << (piece % 64))
	return nil
}

// A Section is a named range of a file.
type Section struct {
	file           *File
	offset, length int
}

// Len returns the section's length in bytes.
func (s Section) Len() int { return s.length }

// Bytes returns a range of the section, once it has passed its checksums.
func (s Section) Bytes(offset, length int) ([]byte, error) {
	if offset < 0 || length < 0 || offset > s.length || length > s.length-offset {
		return nil, s.file.Corrupt("points outside a section")
	}
	start := s.offset + offset
	for piece, end := uint(start)/pieceSize, uint(pieces(start+length)); piece < end; piece++ {
		if s.file.checked[piece/64].Load()&(1<<(piece%64)) == 0 {
			if err := s.file.checkPiece(int(piece)); err != nil {
				return nil, err
			}
		}
	}
	return s.file.body[start : start+length : start+length], nil
}

// All returns the whole section.
func (s Section) All() ([]byte, error) { return s.Bytes(0, s.length) }

// Address returns where a byte of the section is, or nil. It is for prefetching, as the byte has not been checked.
func (s Section) Address(offset int) *byte {
	if uint(offset) >= uint(s.length) {
		return nil
	}
	return &s.file.body[s.offset+offset]
}
