package grep

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/sigsearch/sigsearch/internal/files/walk"
)

const (
	// bufferSize is ripgrep's. It decides which matches before a zero byte are reported.
	bufferSize = 64 << 10
	// largeBuffer bounds memory. In a longer line zero bytes always count as line ends, and a larger file is
	// mapped, not read, if all of it is needed at once.
	largeBuffer = 4 << 20
)

// A zeroRule says what is done about zero bytes. See [Outcome].
type zeroRule int

const (
	ignoreZeros  zeroRule = iota
	convertZeros          // to line ends
	giveUpAtZero
)

// A scanner is the state of the search of one file. The buffer holds some lines that are kept for context, then the
// lines to search, and then the start of a line that is still being read.
type scanner struct {
	storage []byte
	buffer  []byte // its capacity is how far the next read may go
	unseen  int    // bytes beyond the buffer that have been read already
	text    []byte // the whole lines in the buffer
	source  io.Reader
	stream  bool // a read may wait

	base    int64 // the offset of the buffer in the file
	pos     int   // text has been searched up to here
	visited int   // and reported up to here
	counted int   // and its line ends counted up to here
	line    int64 // the number of the line at counted

	zeros        zeroRule
	lazyZeros    bool // they are looked for only at the start and in the lines reported
	binaryOffset int64

	reported  bool // some line
	matched   int  // calls of the sink with a match
	afterLeft int  // lines of context owed to the last match
	limitLeft int  // and to the last match within MaxCount
	lines     Lines
}

// scan searches an open file.
func (w *worker) scan(file *File, source io.Reader) (outcome Outcome, err error) {
	if w.storage == nil || len(w.storage) > largeBuffer {
		w.storage = make([]byte, bufferSize)
	}
	w.scanner = scanner{
		storage: w.storage, buffer: w.storage[:0:bufferSize], source: source, stream: file.stream,
		line: 1, binaryOffset: -1, lines: Lines{worker: w, matches: w.lines.matches, replaced: w.lines.replaced},
	}
	switch {
	case w.Text || w.NullData || w.Decoded:
	case file.folder == nil || w.Binary:
		w.zeros = convertZeros
	default:
		w.zeros = giveUpAtZero
	}
	if file.spans != nil && w.isUnchanged(file) {
		err = w.scanSpans(file.spans)
		return Outcome{Bytes: file.size, BinaryOffset: -1}, err
	}
	if err = w.start(); err == nil && w.Pattern.SpansLines() {
		err = w.scanWhole(file)
	} else if err == nil {
		_, err = w.scanLines()
	}
	outcome = Outcome{Bytes: w.base, BinaryOffset: w.binaryOffset}
	outcome.GaveUp = w.binaryOffset >= 0 && w.zeros == giveUpAtZero
	if w.lazyZeros {
		if outcome.Bytes += int64(w.pos); w.binaryOffset >= 0 {
			outcome.Bytes = min(outcome.Bytes, w.binaryOffset)
		}
	}
	return outcome, err
}

// isUnchanged reports whether the open file is still the one that the index describes.
func (w *worker) isUnchanged(file *File) bool {
	info, err := w.file.handle.Stat()
	return err == nil && walk.Stamp(info.Stamp()) == file.stamp && w.readsFile()
}

// readsFile reports whether the text is the bytes of w.file.
func (w *worker) readsFile() bool { return w.source == io.Reader(&w.file) }

func (w *worker) scanSpans(spans []span) error {
	w.zeros = ignoreZeros
	for _, s := range spans {
		w.file.offset, w.file.end = s.Start, s.End
		w.base, w.line, w.buffer, w.text, w.counted = s.Start, s.Line+1, w.buffer[:0], nil, 0
		if more, err := w.scanLines(); !more {
			return err
		}
	}
	return nil
}

// start reads the first bytes, and by them chooses how to read the rest.
func (w *worker) start() (err error) {
	head := w.storage[:0]
	for n := 1; n > 0 && mayBecomeMark(head); head = head[:len(head)+n] {
		if n, err = w.readInto(w.storage[len(head):bufferSize]); err != nil {
			return err
		}
	}
	from := w.encoding
	if w.Decoded && !w.stream {
		from.forced = "" // the decoder has applied it
	}
	if decoded := from.decode(head, w.source); decoded != nil {
		w.source = decoded
		return nil
	}
	w.unseen = len(head)
	if w.lazyZeros = w.mapped && w.readsFile(); w.lazyZeros {
		w.noticeZero(head, 0)
		return nil
	}
	// Ripgrep's first read is of three bytes, so a line that ends in them is searched before any zero byte is seen.
	const peeked = 3
	mayHoldZero := func() bool { return len(head) == bufferSize || bytes.IndexByte(head, 0) >= 0 }
	if w.zeros != ignoreZeros && len(head) > peeked && slices.Contains(head[:peeked], '\n') && mayHoldZero() {
		if w.unseen = peeked; w.readsFile() {
			w.file.offset, w.file.end = peeked, math.MaxInt64
		} else {
			w.source = io.MultiReader(bytes.NewReader(bytes.Clone(head[peeked:])), w.source)
		}
	}
	return nil
}

// readInto reads at least one byte, or none at the end of the file or of the search.
func (w *worker) readInto(p []byte) (n int, err error) {
	if w.stream && !w.flushAbove(0) {
		return 0, nil
	}
	for n == 0 && err == nil {
		n, err = w.source.Read(p)
	}
	if w.read.BytesRead += int64(n); errors.Is(err, io.EOF) {
		w.file.end, err = w.file.offset, nil
		w.source = &w.file // which is at its end; a terminal could be read again
	}
	return n, cmp.Or(err, w.ctx.Err())
}

// scanLines searches the rest of the source a buffer at a time, and reports whether the sink wants more.
func (w *worker) scanLines() (more bool, err error) {
	for !w.hasGivenUp() {
		w.discardSearched()
		if err := w.fill(); err != nil || w.hasGivenUp() {
			return false, err
		}
		if w.pos == len(w.text) {
			w.base, w.pos = w.base+int64(w.pos), 0
			return true, nil
		}
		if !w.searchLines() {
			break
		}
	}
	return false, nil
}

func (w *worker) hasGivenUp() bool { return w.zeros == giveUpAtZero && w.binaryOffset >= 0 }

// discardSearched drops from the buffer the lines that were searched, except those that may be needed as context.
func (w *worker) discardSearched() {
	searched, isLast := len(w.text), w.readsFile() && w.file.atEnd() && len(w.text) == len(w.buffer)
	if context := max(w.Before, w.After); context > 0 && !isLast {
		// One line more is kept, so that a gap before the context shows.
		searched = max(w.linesBack(0, searched, context+1), w.visited)
	}
	if !isLast {
		w.countLines(searched)
	}
	w.buffer = w.buffer[:copy(w.buffer, w.buffer[searched:])]
	w.text = w.buffer[:len(w.text)-searched]
	w.base, w.pos, w.visited, w.counted = w.base+int64(searched), len(w.text), 0, 0
}

// fill reads until the text has another line, or the file ends.
func (w *worker) fill() (err error) {
	for {
		have, n := len(w.buffer), w.unseen
		if w.unseen = 0; n == 0 {
			if have == cap(w.buffer) {
				w.grow()
			}
			if n, err = w.readInto(w.buffer[have:cap(w.buffer)]); err != nil {
				return err
			}
		}
		if w.buffer = w.buffer[:have+n]; n == 0 {
			w.text = w.buffer
			return nil
		}
		if w.lazyZeros && w.zeros != ignoreZeros && have > largeBuffer && bytes.IndexByte(w.buffer, 0) >= 0 {
			w.lazyZeros, have = false, w.pos
		}
		fresh := w.buffer[have:]
		if !w.lazyZeros {
			if w.noticeZero(fresh, have); w.hasGivenUp() {
				return nil
			}
			if w.binaryOffset >= 0 {
				convert(fresh)
			}
		}
		if end := bytes.LastIndexByte(fresh, w.lineEnd()); end >= 0 {
			w.text = w.buffer[:have+end+1]
			return nil
		}
	}
}

// grow triples the room in the buffer, as ripgrep does.
func (w *worker) grow() {
	size := 3 * cap(w.buffer)
	if size > len(w.storage) {
		w.storage = make([]byte, size)
		copy(w.storage, w.buffer)
	}
	w.buffer = w.storage[:len(w.buffer):size]
	w.text = w.buffer[:len(w.text)]
}

// noticeZero records the file's first zero byte, if it is in a part of the buffer that starts at an offset.
func (w *worker) noticeZero(part []byte, offset int) {
	if w.zeros != ignoreZeros && w.binaryOffset < 0 {
		if at := bytes.IndexByte(part, 0); at >= 0 {
			w.binaryOffset = w.base + int64(offset+at)
		}
	}
}

func convert(text []byte) {
	for i, b := range text {
		if b == 0 {
			text[i] = '\n'
		}
	}
}

func (o *Options) lineEnd() byte {
	if o.NullData {
		return 0
	}
	return '\n'
}
