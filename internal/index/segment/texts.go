package segment

import (
	"cmp"
	"context"
	"encoding/binary"
	"io"

	"github.com/klauspost/compress/s2"

	"github.com/sigsearch/sigsearch/internal/store"
)

// A stored text is S2 blocks of frameSize bytes of text each, so that the
// verifier unpacks little more than it reads, and then the offset of each
// frame and of their end (8 bytes each).
const frameSize = 1 << 16

// storeText appends a text to the open section.
func storeText(ctx context.Context, w *store.Writer, text io.ReaderAt, size int64, note *Note) error {
	note.Stored, note.textOffset = true, w.Offset()
	offsets := binary.LittleEndian.AppendUint64(nil, 0)
	frame := make([]byte, min(size, frameSize))
	packed := make([]byte, s2.MaxEncodedLen(len(frame)))
	for at := int64(0); at < size; at += frameSize {
		if err := ctx.Err(); err != nil {
			return err
		}
		frame = frame[:min(size-at, frameSize)]
		if n, err := text.ReadAt(frame, at); n < len(frame) {
			return err
		}
		_, _ = w.Write(s2.EncodeBetter(packed, frame)) // the writer keeps its error
		offsets = binary.LittleEndian.AppendUint64(offsets, uint64(w.Offset()-note.textOffset))
	}
	_, _ = w.Write(offsets)
	note.textLength = w.Offset() - note.textOffset
	return nil
}

// copyText appends a stored text to the open section.
func copyText(ctx context.Context, w *store.Writer, texts *store.Stream, note *Note) error {
	from := note.textOffset
	note.textOffset = w.Offset()
	for done := 0; done < note.textLength; done += frameSize {
		data, err := texts.Bytes(from+done, min(frameSize, note.textLength-done))
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		_, _ = w.Write(data) // the writer keeps its error
	}
	return nil
}

// StoredText returns the text of a file whose Note is Stored. The reader is not
// safe for concurrent use.
func (s *Segment) StoredText(file int) io.ReaderAt {
	return &storedText{segment: s, note: s.Note(file), size: s.Size(file), loaded: -1}
}

type storedText struct {
	segment *Segment
	note    Note
	size    int64
	loaded  int
	frame   []byte
}

func (t *storedText) ReadAt(p []byte, offset int64) (n int, err error) {
	for n < len(p) {
		if offset >= t.size {
			return n, io.EOF
		}
		if err := t.load(int(offset / frameSize)); err != nil {
			return n, err
		}
		copied := copy(p[n:], t.frame[offset%frameSize:])
		n, offset = n+copied, offset+int64(copied)
	}
	return n, nil
}

func (t *storedText) load(frame int) error {
	if frame == t.loaded {
		return nil
	}
	frames := int((t.size + frameSize - 1) / frameSize)
	bounds, err := t.segment.texts.Bytes(t.note.textOffset+t.note.textLength-8*(frames+1-frame), 16)
	if err != nil {
		return err
	}
	start, end := int(binary.LittleEndian.Uint64(bounds)), int(binary.LittleEndian.Uint64(bounds[8:]))
	packed, err := t.segment.texts.Bytes(t.note.textOffset+start, end-start)
	if err != nil {
		return err
	}
	t.loaded = -1
	if size, err := s2.DecodedLen(packed); err == nil && size == int(min(t.size-int64(frame)*frameSize, frameSize)) {
		if t.frame, err = s2.Decode(t.frame, packed); err == nil {
			t.loaded = frame
			return nil
		}
	}
	return t.segment.file.Corrupt("has a malformed text")
}
