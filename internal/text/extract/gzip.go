package extract

import (
	"bufio"
	"compress/flate"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
)

// gzipMember reads one member of a gzip file (RFC 1952). Package gzip refuses a
// name or a comment of 512 bytes or more, which the format and the program allow.
type gzipMember struct {
	input     *bufio.Reader
	inflater  io.Reader
	crc, size uint32 // of the content so far; until that starts, crc is of the header
}

func (g *gzipMember) start(input *bufio.Reader) error {
	g.input, g.crc = input, 0
	if err := g.skipHeader(); err != nil {
		return noEOF(err)
	}
	g.crc, g.size = 0, 0
	if used, ok := g.inflater.(flate.Resetter); ok {
		return used.Reset(input, nil)
	}
	g.inflater = flate.NewReader(input)
	return nil
}

func (g *gzipMember) skipHeader() error {
	const fixedSize, hasCRC, hasExtra, hasName, hasComment = 10, 2, 4, 8, 16
	fixed, err := g.take(fixedSize)
	if err != nil {
		return err
	}
	flags := fixed[3]
	if flags&hasExtra != 0 {
		err = g.skipExtra()
	}
	for _, field := range [...]byte{hasName, hasComment} {
		if err == nil && flags&field != 0 {
			err = g.skipString()
		}
	}
	if err != nil || flags&hasCRC == 0 {
		return err
	}
	want := uint16(g.crc)
	stored, err := g.take(2)
	if err == nil && binary.LittleEndian.Uint16(stored) != want {
		return errHeader
	}
	return err
}

// take returns the next n bytes, which are valid until the next read, and adds them to the checksum.
func (g *gzipMember) take(n int) ([]byte, error) {
	data, err := g.input.Peek(n)
	g.crc = crc32.Update(g.crc, crc32.IEEETable, data)
	_, _ = g.input.Discard(len(data))
	return data, err
}

func (g *gzipMember) skipExtra() error {
	length, err := g.take(2)
	if err != nil {
		return err
	}
	for left := int(binary.LittleEndian.Uint16(length)); left > 0 && err == nil; left -= g.input.Size() {
		_, err = g.take(min(left, g.input.Size()))
	}
	return err
}

func (g *gzipMember) skipString() error {
	for {
		data, err := g.input.ReadSlice(0)
		if g.crc = crc32.Update(g.crc, crc32.IEEETable, data); !errors.Is(err, bufio.ErrBufferFull) {
			return err
		}
	}
}

func (g *gzipMember) Read(p []byte) (int, error) {
	n, err := g.inflater.Read(p)
	g.crc, g.size = crc32.Update(g.crc, crc32.IEEETable, p[:n]), g.size+uint32(n)
	if !errors.Is(err, io.EOF) {
		return n, err
	}
	crc := g.crc
	trailer, err := g.take(8)
	switch {
	case err != nil:
		return n, noEOF(err)
	case binary.LittleEndian.Uint32(trailer) != crc || binary.LittleEndian.Uint32(trailer[4:]) != g.size:
		return n, errChecksum
	}
	return n, io.EOF
}
