package corpus

import (
	"errors"
	"io"
)

// headSize is how much of a text is always in memory, and how much detection looks at.
const headSize = 1 << 20

// Document is the text of one file, in UTF-8. It is valid until Close.
type Document struct {
	File     File   // as it was just before it was read
	Size     int64  // of the text
	Format   string // "text", "html", "pdf"; compression comes last: "gzip", "html+gzip"
	Encoding string // that the text was decoded from
	Guessed  bool   // nothing declared the Encoding, and it is not UTF-8
	Plain    bool   // the text is the file's own bytes, which may include invalid ones
	Paged    bool   // each page ends with a form feed

	memory []byte      // the start of the text, or all of it
	whole  io.ReaderAt // all of the text, where memory has only the start
	reader *Reader
}

// Head returns the first MiB of the text, or all of a shorter one. The caller must not change it.
func (d *Document) Head() []byte { return d.memory[:min(len(d.memory), headSize)] }

// ReadAt implements io.ReaderAt over the text. It reads nothing past Size, and gives io.EOF
// earlier if the file has shrunk since it was opened.
func (d *Document) ReadAt(p []byte, offset int64) (int, error) {
	if offset < 0 {
		return 0, errors.New("corpus: read at a negative offset")
	}
	if offset >= d.Size {
		return 0, io.EOF
	}
	want := int(min(int64(len(p)), d.Size-offset))
	n := copy(p[:want], d.memory[min(offset, int64(len(d.memory))):])
	if n < want {
		more, err := d.whole.ReadAt(p[n:want], offset+int64(n))
		if n += more; n < want {
			return n, err
		}
	}
	if n < len(p) {
		return n, io.EOF
	}
	return n, nil
}

// Close releases the file and frees the Reader for the next. A second call does nothing.
func (d *Document) Close() error { return d.reader.release() }
