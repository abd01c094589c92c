package extract

import (
	"bufio"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/zstd"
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
		return io.NopCloser(&xzReader{source: source, input: &u.input}), nil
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
