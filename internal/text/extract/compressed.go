package extract

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"io"
	"strings"

	"github.com/klauspost/compress/zstd"
)

// maxWindow is what zstd itself accepts unasked, and twice what xz -9 needs.
const maxWindow = 128 << 20

var windowBound = bound{maxWindow, 1,
	"oversized: unpacking it needs over %d MiB of memory; compress it at a lower level"}

var (
	errHeader       = errors.New("a header is damaged")
	errChecksum     = errors.New("a checksum is wrong")
	errTrailingData = errors.New("other data follows the compressed data; unpack it to have it searched")
)

// noEOF turns io.EOF into io.ErrUnexpectedEOF, for reads in the middle of a stream.
func noEOF(err error) error {
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

// Unpacker decompresses one file at a time, and keeps its buffers for the next. The zero value is ready.
type Unpacker struct {
	Memory Memory

	input bufio.Reader
	gzip  gzipMember
}

// Open returns the content of a file in one of the compression formats.
//
// The file may hold several streams, with zero bytes between and after them. Anything else after
// a stream is ignored by the programs gzip and bzip2 and refused by xz and zstd, and so it is here.
func (u *Unpacker) Open(format Format, source *io.SectionReader) (io.ReadCloser, error) {
	u.input.Reset(source)
	switch format {
	case Gzip:
		return io.NopCloser(&streams{input: &u.input, follows: startsWith(gzipMagic),
			open: func() (io.Reader, error) { return &u.gzip, u.gzip.start(&u.input) }}), nil
	case Bzip2:
		return io.NopCloser(&streams{input: &u.input, follows: startsWith(bzip2Magic),
			open: func() (io.Reader, error) {
				const notAStream = bzip2.StructuralError("bad magic value in continuation file")
				run := newStreamRun(source, &u.input, len("BZ"), notAStream)
				run.decoder = bzip2.NewReader(&u.input)
				return run, nil
			}}), nil
	case XZ:
		return io.NopCloser(&xzReader{source: source, input: &u.input, memory: u.Memory}), nil
	}
	window := uint64(windowBound.limit(u.Memory))
	decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(window))
	if err != nil {
		return nil, err
	}
	return zstdFrames{decoder, u.Memory, &streams{input: &u.input, follows: followsInZstd,
		open: func() (io.Reader, error) {
			run := newStreamRun(source, &u.input, len(zstdMagic), zstd.ErrMagicMismatch)
			run.decoder = decoder
			return run, decoder.Reset(&u.input)
		}}}, nil
}

// streams reads one compressed stream after another.
type streams struct {
	input   *bufio.Reader
	open    func() (io.Reader, error) // its reader leaves input at the first byte after the stream
	follows func(next []byte) error   // nil if next starts a stream; io.EOF if it can be ignored
	current io.Reader
	err     error
}

func (s *streams) Read(p []byte) (n int, err error) {
	for n == 0 && s.err == nil && len(p) > 0 {
		if s.current == nil {
			s.current, s.err = s.open()
		} else if n, s.err = s.current.Read(p); errors.Is(s.err, io.EOF) {
			s.current, s.err = nil, s.findNext()
		}
	}
	return n, s.err
}

func (s *streams) findNext() error {
	const longestMagic = 4
	if err := skipZeros(s.input); err != nil {
		return err
	}
	next, err := s.input.Peek(longestMagic)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	return s.follows(next)
}

// skipZeros discards the zero bytes that come next. It returns io.EOF if nothing else is left.
func skipZeros(input *bufio.Reader) error {
	for {
		if _, err := input.Peek(1); err != nil {
			return err
		}
		buffered, _ := input.Peek(input.Buffered())
		rest := bytes.TrimLeft(buffered, "\x00")
		if _, _ = input.Discard(len(buffered) - len(rest)); len(rest) > 0 {
			return nil
		}
	}
}

func startsWith(magic string) func([]byte) error {
	return func(next []byte) error {
		switch {
		case bytes.HasPrefix(next, []byte(magic)):
			return nil
		case strings.HasPrefix(magic, string(next)):
			return io.ErrUnexpectedEOF
		}
		return io.EOF
	}
}

func followsInZstd(next []byte) error {
	if string(next) == zstdMagic || startsSkippableFrame(next) {
		return nil
	}
	return errTrailingData
}

// streamRun finds where adjacent streams end, for a decoder that goes from one to the next by itself.
// Such a decoder takes what follows the last stream for a magic number, and fails. Zero bytes are
// appended to its input, so that it fails in that same way however few bytes follow.
type streamRun struct {
	decoder    io.Reader // of input
	source     *io.SectionReader
	input      *bufio.Reader
	zeros      *bytes.Reader // as many as the decoder reads of a magic number
	notAStream error         // how the decoder fails
}

func newStreamRun(source *io.SectionReader, input *bufio.Reader, magicSize int, notAStream error) *streamRun {
	zeros := bytes.NewReader(make([]byte, magicSize))
	r := &streamRun{source: source, input: input, zeros: zeros, notAStream: notAStream}
	_, _ = source.Seek(-int64(input.Buffered()), io.SeekCurrent)
	input.Reset(io.MultiReader(source, r.zeros))
	return r
}

func (r *streamRun) Read(p []byte) (int, error) {
	n, err := r.decoder.Read(p)
	if err == nil {
		return n, nil
	}
	offset, _ := r.source.Seek(0, io.SeekCurrent)
	offset += r.zeros.Size() - int64(r.zeros.Len()+r.input.Buffered())
	switch {
	case errors.Is(err, r.notAStream):
		_, _ = r.source.Seek(offset-r.zeros.Size(), io.SeekStart)
		r.input.Reset(r.source)
		return n, io.EOF
	case offset > r.source.Size(): // the stream took some of the zeros for its own
		return n, io.ErrUnexpectedEOF
	}
	return n, err
}

// zstdFrames reads the frames of a zstd file, and reports too large a window as a Refusal.
type zstdFrames struct {
	decoder *zstd.Decoder
	memory  Memory
	frames  io.Reader
}

func (z zstdFrames) Read(p []byte) (int, error) {
	n, err := z.frames.Read(p)
	if errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		err = windowBound.exceeded(z.memory)
	}
	return n, err
}

func (z zstdFrames) Close() error {
	z.decoder.Close()
	return nil
}
