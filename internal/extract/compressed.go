package extract

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"
)

// maxWindow is what zstd itself accepts unasked, and twice what xz -9 needs.
const maxWindow = 128 << 20

func oversizedWindow() error {
	return &Refusal{Reason: fmt.Sprintf("oversized: unpacking it needs over %d MiB of memory; compress it at a lower level", maxWindow>>20)}
}

// Unpacker decompresses one stream at a time, and keeps its buffers for the next. The zero value is ready.
type Unpacker struct {
	input bufio.Reader
	gzip  gzip.Reader
}

// Open returns the content of a stream in one of the compression formats.
func (u *Unpacker) Open(format Format, source *io.SectionReader) (io.ReadCloser, error) {
	u.input.Reset(source)
	switch format {
	case Gzip:
		members := gzipMembers{u}
		return io.NopCloser(members), members.start()
	case Bzip2:
		return io.NopCloser(bzip2.NewReader(&u.input)), nil
	case XZ:
		if start, _ := u.input.Peek(1 << 10); xzWindow(start) > maxWindow {
			return nil, oversizedWindow()
		}
		if !endsAsXZ(source) {
			return nil, io.ErrUnexpectedEOF
		}
		content, err := xz.ReaderConfig{DictCap: lzma.MinDictCap}.NewReader(&u.input)
		return io.NopCloser(content), err
	}
	decoder, err := zstd.NewReader(&u.input, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	if err != nil {
		return nil, err
	}
	return zstdFrames{decoder.IOReadCloser()}, nil
}

// gzipMembers reads one member after another and, as gzip does, passes over padding after the last.
type gzipMembers struct{ *Unpacker }

func (g gzipMembers) start() error {
	err := g.gzip.Reset(&g.input)
	g.gzip.Multistream(false)
	return err
}

func (g gzipMembers) Read(p []byte) (int, error) {
	n, err := g.gzip.Read(p)
	if errors.Is(err, io.EOF) {
		if next, _ := g.input.Peek(len(gzipMagic)); string(next) == gzipMagic {
			err = g.start()
		}
	}
	return n, err
}

type zstdFrames struct{ io.ReadCloser }

func (z zstdFrames) Read(p []byte) (int, error) {
	n, err := z.ReadCloser.Read(p)
	if errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		err = oversizedWindow()
	}
	return n, err
}

// endsAsXZ looks for the footer, because the decoder takes a file that stops between two blocks for a whole one.
func endsAsXZ(source *io.SectionReader) bool {
	var buffer [512]byte
	n, _ := source.ReadAt(buffer[:], max(source.Size()-int64(len(buffer)), 0))
	tail := bytes.TrimRight(buffer[:n], "\x00")
	return len(tail) < 2 || bytes.HasSuffix(tail, []byte("YZ"))
}

// xzWindow returns the dictionary size in the first block header, which the decoder would allocate
// unchecked. It is 0 for a header that the decoder will refuse anyway.
func xzWindow(start []byte) int64 {
	const flagsAt, hasPackedSize, hasSize, lzma2Filter = 13, 0x40, 0x80, 0x21
	if len(start) <= flagsAt {
		return 0
	}
	rest := start[flagsAt+1:]
	for _, optional := range [...]byte{hasPackedSize, hasSize} {
		if start[flagsAt]&optional != 0 {
			_, length := binary.Uvarint(rest)
			rest = rest[max(length, 0):]
		}
	}
	if len(rest) < 3 || rest[0] != lzma2Filter {
		return 0
	}
	window, _ := lzma.DecodeDictCap(rest[2])
	return window
}
