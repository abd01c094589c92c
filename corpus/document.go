package corpus

import (
	"errors"
	"io"
)

// headSize is how much of a text is always in memory, and how much detection looks at.
const headSize = 1 << 20

// File is a regular file as the file system describes it.
type File struct {
	Name    string // within its directory
	Size    int64
	Changed int64  // ctime in nanoseconds since 1970, or mtime where there is none
	Stamp   uint64 // a hash of its size, times and inode, which a change alters; 0 if Size proved false
}

// Document is the text of one file, in UTF-8. It is valid until Close.
type Document struct {
	File     File   // as it was just before it was read
	Size     int64  // of the text
	Format   string // "text", "html", "docx", "pdf"...; any compression comes last: "gzip", "html+gzip"
	Encoding string // that the text was decoded from
	Guessed  bool   // the Encoding is not UTF-8, and neither the file nor the options named it
	Plain    bool   // the text is the file's own bytes
	Paged    bool   // a form feed starts each page but the first

	text   content
	reader *Reader
}

// Head returns the first MiB of the text, or all of a shorter one. The caller must not change it.
func (d *Document) Head() []byte { return d.text.head() }

// ReadAt implements io.ReaderAt over the text, where a file in UTF-8 keeps its byte-order mark and
// any invalid bytes. It reads nothing past Size, and gives io.EOF earlier if the file has shrunk.
func (d *Document) ReadAt(p []byte, offset int64) (int, error) { return d.text.ReadAt(p, offset) }

// Close releases the file, and frees the Reader for the next.
func (d *Document) Close() error { return d.reader.release() }

// content is a sequence of bytes with its start, or all of it, in memory.
type content struct {
	memory []byte
	whole  io.ReaderAt // all of it; unused if memory has all
	size   int64
}

func (c content) head() []byte { return c.memory[:min(len(c.memory), headSize)] }

func (c content) ReadAt(p []byte, offset int64) (int, error) {
	if offset < 0 {
		return 0, errors.New("corpus: read at a negative offset")
	}
	if offset >= c.size {
		return 0, io.EOF
	}
	want := int(min(int64(len(p)), c.size-offset))
	n := copy(p[:want], c.memory[min(offset, int64(len(c.memory))):])
	if n < want {
		more, err := c.whole.ReadAt(p[n:want], offset+int64(n))
		if n += more; n < want {
			return n, err
		}
	}
	if n < len(p) {
		return n, io.EOF
	}
	return n, nil
}
