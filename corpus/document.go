package corpus

import "github.com/sigsearch/sigsearch/internal/text/spool"

// headSize is how much of a text is always in memory, and how much detection looks at.
const headSize = spool.HeadSize

// File is a regular file as the file system describes it.
type File struct {
	Name    string // within its directory
	Size    int64
	Changed int64  // ctime in nanoseconds since 1970, or mtime where there is none
	Stamp   uint64 // a hash of its size, times and inode, which a change alters; 0 if Size proved false
}

// Document is the text of one file, or of one part of a file, in UTF-8. It is valid until Close.
// The text of a mailbox or archive is that of its parts, one after another.
type Document struct {
	File     File   // as it was just before it was read
	Size     int64  // of the text
	Format   string // "text", "html", "docx", "pdf"...; any compression comes last: "gzip", "html+gzip"
	Encoding string // that the text was decoded from
	Guessed  bool   // the Encoding is not UTF-8, and neither the file nor the options named it
	Plain    bool   // the text is the file's own bytes
	Paged    bool   // a form feed starts each page but the first

	// Title and Headings are those that a web page, an office file or a PDF marks as such. A message's
	// Title is its subject. Markup that stays in the text, such as Markdown's, is not read here.
	Title    string
	Headings []string

	// Part names a message, by its date, sender and subject, or a member of an archive, by its path there.
	// No two parts of a file have the same name. It is empty for a whole file.
	Part string
	// Skipped lists the members, messages and attachments of a whole file that have no text to search.
	Skipped []SkipError

	parts  []part
	text   spool.Content
	reader *Reader
}

// Head returns the first MiB of the text, or all of a shorter one. The caller must not change it.
func (d *Document) Head() []byte { return d.text.Head() }

// ReadAt implements io.ReaderAt over the text, where a file in UTF-8 keeps its byte-order mark and
// any invalid bytes. It reads nothing past Size, and gives io.EOF earlier if the file has shrunk.
func (d *Document) ReadAt(p []byte, offset int64) (int, error) { return d.text.ReadAt(p, offset) }

// Close releases the file, and frees the Reader for the next.
func (d *Document) Close() error { return d.reader.release() }
