package grep

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"

	"golang.org/x/text/encoding/unicode"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/files/rawfile"
	"github.com/sigsearch/sigsearch/internal/text/charset"
	"github.com/sigsearch/sigsearch/internal/text/extract"
)

// open returns the bytes to search of a file. It is w.file if those are the file's own.
func (w *worker) open(file *File) (io.ReadCloser, error) {
	switch {
	case file.stream && file.name == Stdin && w.Stdin != nil:
		return io.NopCloser(w.Stdin), nil
	case file.stream:
		return os.Open(file.name)
	case w.decodes(file):
		return w.openDecoded(file)
	}
	handle, err := rawfile.Open(file.location())
	if err != nil {
		return nil, err
	}
	w.file = fileReader{handle: handle, size: file.size, end: math.MaxInt64}
	if w.Unzip && compressionOf(file.name) != "" {
		return w.openCompressed(compressionOf(file.name))
	}
	return &w.file, nil
}

// decodes reports whether it is a file's decoded text that is searched.
func (o *Options) decodes(file *File) bool {
	return o.Decoded && (!o.KeepMarkup || extract.Identify(file.name, nil) != extract.HTML)
}

// A fileReader reads a range of a regular file.
type fileReader struct {
	handle      rawfile.Handle
	offset, end int64
	size        int64 // a short read that ends here is taken for the end of the file, which saves a system call
}

func (r *fileReader) Read(p []byte) (int, error) {
	if r.atEnd() {
		return 0, io.EOF
	}
	p = p[:min(int64(len(p)), r.end-r.offset)]
	n, err := r.handle.ReadOnce(p, r.offset)
	if r.offset += int64(n); n == 0 || n < len(p) && r.offset == r.size {
		r.end = r.offset
	}
	return n, err
}

func (r *fileReader) atEnd() bool  { return r.offset >= r.end }
func (r *fileReader) Close() error { return r.handle.Close() }

type readCloser struct {
	io.Reader
	close func() error
}

func (r readCloser) Close() error { return r.close() }

func (w *worker) openDecoded(file *File) (io.ReadCloser, error) {
	if file.skipped != "" {
		return nil, &corpus.SkipError{Reason: file.skipped}
	}
	if file.stored != nil {
		text, size := file.stored()
		return io.NopCloser(io.NewSectionReader(text, 0, size)), nil
	}
	if w.decoder == nil || w.reading != file.reading {
		var opts corpus.Options
		if w.reading = file.reading; w.reading != nil {
			opts = *w.reading
		}
		opts.Encoding, opts.Binary = cmp.Or(string(w.encoding.forced), opts.Encoding), opts.Binary || w.Text
		w.decoder = corpus.NewReader(opts)
	}
	document, err := w.decoder.Open(w.ctx, file.location())
	if err != nil {
		return nil, err
	}
	return readCloser{io.NewSectionReader(document, 0, document.Size), document.Close}, nil
}

// compressionOf returns the format that a file's name shows, as ripgrep's -z goes by that.
func compressionOf(name string) extract.Format {
	switch filepath.Ext(name) {
	case ".gz", ".tgz":
		return extract.Gzip
	case ".bz2", ".tbz2":
		return extract.Bzip2
	case ".xz", ".txz":
		return extract.XZ
	case ".zst", ".zstd":
		return extract.Zstd
	case ".lz4", ".lzma", ".br", ".Z":
		return otherCompression
	}
	return ""
}

const otherCompression extract.Format = "other"

// openCompressed returns the content of w.file.
func (w *worker) openCompressed(format extract.Format) (_ io.ReadCloser, err error) {
	defer func() {
		if err != nil {
			_ = w.file.Close() // nothing was written
		}
	}()
	if format == otherCompression {
		return nil, errors.New("only gzip, bzip2, xz and zstd are unpacked; unpack it into standard input")
	}
	info, err := w.file.handle.Stat()
	if err != nil {
		return nil, err
	}
	if w.unpacker == nil {
		w.unpacker = new(extract.Unpacker)
	}
	content, err := w.unpacker.Open(format, io.NewSectionReader(w.file.handle, 0, info.Size))
	if err != nil {
		return nil, err
	}
	return readCloser{content, func() error { return errors.Join(content.Close(), w.file.Close()) }}, nil
}

// An encoding says how bytes become the text to search.
type encoding struct {
	forced charset.Encoding // for a file without a byte-order mark; empty to leave its bytes alone
	raw    bool             // byte-order marks are bytes like any others
}

func parseEncoding(name string) (encoding, error) {
	if name == "" || name == "auto" || name == "none" {
		return encoding{raw: name == "none"}, nil
	}
	forced, err := charset.Lookup(name)
	return encoding{forced: forced}, err
}

// byteOrderMarks are those that ripgrep heeds. After that of UTF-8 the bytes are left alone.
var byteOrderMarks = [...]struct {
	mark     string
	encoding charset.Encoding
}{{"\xef\xbb\xbf", ""}, {"\xff\xfe", "utf-16le"}, {"\xfe\xff", "utf-16be"}}

// mayBecomeMark reports whether more bytes could make a byte-order mark of the first ones.
func mayBecomeMark(head []byte) bool {
	for _, bom := range byteOrderMarks {
		if len(head) < len(bom.mark) && bom.mark[:len(head)] == string(head) {
			return true
		}
	}
	return false
}

// decode returns the text of a file that starts with head and goes on in rest, or nil if that is its own bytes.
func (e encoding) decode(head []byte, rest io.Reader) io.Reader {
	from, marked := e.forced, false
	for _, bom := range byteOrderMarks {
		if !e.raw && !marked && len(head) >= len(bom.mark) && string(head[:len(bom.mark)]) == bom.mark {
			from, marked, head = bom.encoding, true, head[len(bom.mark):]
		}
	}
	if from == "" && !marked {
		return nil
	}
	all := io.MultiReader(bytes.NewReader(bytes.Clone(head)), rest)
	switch from {
	case "":
		return all
	case charset.UTF8:
		return unicode.UTF8.NewDecoder().Reader(all)
	}
	return from.NewReader(all)
}
