package corpus

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/sigsearch/sigsearch/internal/files/rawfile"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/text/charset"
	"github.com/sigsearch/sigsearch/internal/text/extract"
	"github.com/sigsearch/sigsearch/internal/text/spool"
)

// probeSize is how much of a large file is read first. If that is binary, the rest is not read.
const probeSize = 64 << 10

// Reader opens files as text, one at a time, and reuses its buffers. Use one for each goroutine.
type Reader struct {
	binary   bool
	archives bool
	notMail  bool // it reads the body of a message, where a quoted header is only text
	ocr      OCROptions
	encoding charset.Encoding
	invalid  error // of the options
	limits   limits
	memory   extract.Memory

	head     []byte
	handle   rawfile.Handle
	isOpen   bool
	document Document
	spools   [2]spool.Spool // each step of decoding reads one and writes the other
	unpacker *extract.Unpacker
	inner    *Reader // decodes the parts of this one's document
}

// NewReader returns a Reader that heeds the Binary, Archives, Encoding, OCR and Memory of opts.
func NewReader(opts Options) *Reader {
	r := &Reader{binary: opts.Binary, archives: opts.Archives, ocr: opts.OCR, limits: defaultLimits}
	r.memory = extract.Memory(opts.Memory)
	r.encoding, r.invalid = charset.Lookup(opts.Encoding)
	return r
}

// Open returns the text of the file at path, and closes any Document that r still has open.
//
// A file without a text to search gives a [*SkipError], and one that is not there an error that
// is fs.ErrNotExist. Any other error comes from ctx or from invalid options.
func (r *Reader) Open(ctx context.Context, path string) (*Document, error) {
	if err := cmp.Or(r.invalid, ctx.Err()); err != nil {
		return nil, err
	}
	_ = r.release() // nothing was written that could be lost
	r.document = Document{File: File{Name: filepath.Base(path)}, reader: r}
	err := r.load(ctx, path)
	if err == nil {
		r.document.Size = r.document.text.Size
		return &r.document, nil
	}
	_ = r.release()
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	return nil, newSkipError(err, r.document.File)
}

func binaryFile() error { return &extract.Refusal{Reason: "binary"} }

// load fills in r.document.
func (r *Reader) load(ctx context.Context, path string) (err error) {
	if r.handle, err = rawfile.Open(path); err != nil {
		return err
	}
	r.isOpen = true
	info, err := r.handle.Stat()
	if err != nil {
		return err
	}
	d := &r.document
	if info.Kind != rawfile.Regular {
		return &extract.Refusal{Reason: walk.NotRegular(info.Kind)}
	}
	d.File.Size, d.File.Changed, d.File.Stamp = info.Size, info.Changed, info.Stamp()
	d.text = spool.Content{Memory: r.head[:0], Whole: &r.handle, Size: info.Size}

	if info.Size > 4*probeSize {
		if _, err := r.readHead(probeSize); err != nil {
			return err
		}
		if r.startsAsBinary(d.File.Name, d.Head()) {
			return binaryFile()
		}
	}
	decoder := decoder{Reader: r, ctx: ctx, name: d.File.Name, path: path}
	sized, err := r.readSized()
	if err == nil && !sized {
		err = decoder.readUnsized()
	}
	if err != nil {
		return err
	}
	return decoder.decode()
}

// readSized reads the head, and reports whether the file is as long as the file system says.
func (r *Reader) readSized() (bool, error) {
	file := r.document.File
	if file.Size == 0 {
		return false, nil
	}
	end, err := r.readHead(headSize)
	if err == nil && end >= headSize && file.Size > headSize {
		var last [2]byte
		var n int
		n, err = r.handle.ReadOnce(last[:], file.Size-1)
		end = file.Size - 1 + int64(n)
	}
	if err != nil || end == file.Size {
		return true, err
	}
	// A file that has just grown or shrunk is an ordinary one, whose stamp is out of date already.
	now, err := r.handle.Stat()
	return now.Size != file.Size, err
}

// readHead extends what is in memory to size bytes, or to the end of the text. It asks for one
// byte more, which shows without another system call if the file goes on, and returns how far it got.
func (r *Reader) readHead(size int64) (int64, error) {
	text := &r.document.text
	have, want := len(text.Memory), int(min(size, text.Size))
	r.head = slices.Grow(text.Memory, want+1-have)[:want+1]
	for have < want {
		n, err := r.handle.ReadOnce(r.head[have:], int64(have))
		if err != nil {
			return 0, err
		}
		if have += n; n == 0 {
			text.Size, want = int64(have), have
		}
	}
	text.Memory = r.head[:want]
	return int64(have), nil
}

// startsAsBinary reports whether there is no point in reading past start.
func (r *Reader) startsAsBinary(name string, start []byte) bool {
	return !r.binary && r.identify(name, start) == extract.Text && charset.IsBinary(start, r.encoding)
}

func (r *Reader) release() error {
	var err error
	if r.isOpen {
		err = r.handle.Close()
	}
	r.isOpen, r.document.text, r.document.parts = false, spool.Content{}, nil
	return errors.Join(err, r.spools[0].Clear(), r.spools[1].Clear())
}
