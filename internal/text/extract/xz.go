package extract

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"hash"
	"hash/crc32"
	"hash/crc64"
	"io"
	"slices"

	"github.com/ulikunitz/xz/lzma"
)

// xzReader reads the container ("The .xz File Format", Collin and Pavlov) round
// package lzma. That module's own reader allocates whatever window a block asks
// for, takes a file cut between two blocks for a whole one, and builds tables
// when the program starts.
type xzReader struct {
	source *io.SectionReader
	input  *bufio.Reader // of source
	memory Memory
	err    error

	inStream  bool
	checkKind byte
	blocks    uint64    // of this stream so far
	block     io.Reader // nil between blocks
	check     hash.Hash // of the block; nil if there is none
}

func (x *xzReader) Read(p []byte) (n int, err error) {
	for n == 0 && x.err == nil && len(p) > 0 {
		switch {
		case !x.inStream:
			x.startStream()
		case x.block == nil:
			x.startBlock()
		default:
			if n, err = x.block.Read(p); x.check != nil {
				x.check.Write(p[:n])
			}
			if errors.Is(err, io.EOF) {
				x.endBlock()
			} else {
				x.fail(err)
			}
		}
	}
	return n, x.err
}

// fail records err unless there is an earlier error. The end of the input counts as damage.
func (x *xzReader) fail(err error) {
	if x.err == nil {
		x.err = noEOF(err)
	}
}

func (x *xzReader) take(n int) []byte {
	data := make([]byte, n)
	_, err := io.ReadFull(x.input, data)
	x.fail(err)
	return data
}

func (x *xzReader) peek() byte {
	next, err := x.input.Peek(1)
	if x.fail(err); err != nil {
		return 0
	}
	return next[0]
}

func (x *xzReader) offset() int64 {
	read, _ := x.source.Seek(0, io.SeekCurrent)
	return read - int64(x.input.Buffered())
}

// align skips the padding that starts every part at a multiple of four bytes.
func (x *xzReader) align() { x.take(int(-x.offset() & 3)) }

// takeChecked reads n bytes, and checks them against the CRC-32 that follows.
func (x *xzReader) takeChecked(n int) []byte {
	data := x.take(n + 4)
	if crc32.ChecksumIEEE(data[:n]) != binary.LittleEndian.Uint32(data[n:]) {
		x.fail(errHeader)
	}
	return data[:n]
}

func (x *xzReader) startStream() {
	if x.err = skipZeros(x.input); x.err != nil {
		return
	}
	if string(x.take(len(xzMagic))) != xzMagic {
		x.err = errTrailingData
	}
	x.inStream, x.checkKind, x.blocks = true, x.takeChecked(2)[1]&15, 0
}

func (x *xzReader) startBlock() {
	const filterCount, hasPackedSize, hasSize, lzma2Filter = 3, 0x40, 0x80, 0x21
	words := int(x.peek())
	if words == 0 {
		x.endStream()
		return
	}
	header := x.takeChecked(4 * words)
	flags, filters := header[1], header[2:]
	for _, optional := range [...]byte{hasPackedSize, hasSize} {
		if _, length := binary.Uvarint(filters); flags&optional != 0 {
			filters = filters[max(length, 0):]
		}
	}
	if flags&filterCount != 0 || len(filters) < 3 || filters[0] != lzma2Filter {
		x.fail(&Refusal{Reason: "xz with a filter other than LZMA2; unpack it to have it searched"})
		return
	}
	window, err := lzma.DecodeDictCap(filters[2])
	x.fail(err)
	if window = x.unpackedSize(window); window > windowBound.limit(x.memory) {
		x.fail(windowBound.exceeded(x.memory))
	}
	if x.err == nil {
		x.block, err = lzma.Reader2Config{DictCap: max(int(window), lzma.MinDictCap)}.NewReader2(x.input)
		x.fail(err)
		x.check = xzCheck(x.checkKind)
		x.blocks++
	}
}

// unpackedSize adds up the LZMA2 chunks ahead, to at most limit. A block needs
// no larger window than that, though it usually asks for megabytes.
func (x *xzReader) unpackedSize(limit int64) (size int64) {
	const packed, hasProperties = 0x80, 0xc0
	var header [5]byte
	for at := x.offset(); size < limit; {
		if _, err := x.source.ReadAt(header[:], at); err != nil || header[0] == 0 {
			return size
		}
		length := int64(binary.BigEndian.Uint16(header[1:])) + 1
		if size += length; header[0] < packed {
			at += 3 + length
			continue
		}
		size += int64(header[0]&0x1f) << 16
		if at += 5 + int64(binary.BigEndian.Uint16(header[3:])) + 1; header[0] >= hasProperties {
			at++
		}
	}
	return limit
}

func xzCheck(kind byte) hash.Hash {
	switch kind {
	case 1:
		return crc32.NewIEEE()
	case 4:
		return crc64.New(crc64.MakeTable(crc64.ECMA))
	case 10:
		return sha256.New()
	}
	return nil
}

func (x *xzReader) endBlock() {
	x.block = nil
	if x.align(); x.checkKind == 0 {
		return
	}
	stored := x.take(4 << ((x.checkKind - 1) / 3))
	if len(stored) < sha256.Size {
		slices.Reverse(stored) // a CRC is little-endian
	}
	if x.check != nil && !bytes.Equal(stored, x.check.Sum(nil)) {
		x.fail(errChecksum)
	}
}

// endStream reads the list of blocks, its checksum and the footer.
func (x *xzReader) endStream() {
	x.take(1)
	listed, err := binary.ReadUvarint(x.input)
	for n := uint64(0); n < 2*x.blocks && err == nil; n++ {
		_, err = binary.ReadUvarint(x.input)
	}
	x.fail(err)
	if x.align(); !bytes.HasSuffix(x.take(4+12), []byte("YZ")) || listed != x.blocks {
		x.fail(errHeader)
	}
	x.inStream = false
}
