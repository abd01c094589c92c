// Package records searches one file of JSON, JSON Lines, CSV or baskets (a line of items
// for each record). Every answer is exact, and records are numbered from 1.
//
// [File.Find] returns the records that have some values. It filters with a signature
// hierarchy, and verifies each record that passes in the file itself. [File.Nearest] and
// [File.Pairs] compare records as sets of field=value items, with an SG-tree.
//
// Each of the two indexes is built when it is first needed, and again once the file has
// changed. It is built and searched a segment at a time, so the file may be far larger
// than [Options.Memory].
package records

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/corpus"
)

// A Format is a way of writing records.
type Format string

// The formats.
const (
	JSON      Format = "json"    // an array of records
	JSONLines Format = "jsonl"   // one record after another
	CSV       Format = "csv"     // a row for each record
	Baskets   Format = "baskets" // a line of bare items for each record
)

func (f Format) isJSON() bool { return f == JSON || f == JSONLines }

// A Dialect says how a file of records is written. The zero value detects everything.
type Dialect struct {
	Format    Format
	Encoding  string // of a file that is not Unicode, such as "windows-1252"
	Separator byte   // of CSV cells or of basket items; a space stands for any run of white space
	Quoting   Quoting
	NoHeader  bool // CSV columns are named 1, 2, …

	// RecordsAt is the path of keys to the records, in JSON that wraps them in an object.
	RecordsAt string

	// StartLine is the line of the CSV header, or of the first record if there is none.
	StartLine int
}

// Options say how a file is read and where its indexes go. The zero value works.
type Options struct {
	Dialect

	// Ignore holds paths of fields that Nearest and Pairs leave out of the sets.
	Ignore []string

	// CacheDir holds the indexes. If it is empty or cannot be written, they go in a
	// temporary folder and last until Close. An index there that has not been used for
	// 30 days is removed.
	CacheDir string

	// Memory is the most bytes that a search may use, at least 64 MiB. A record is held whole, and one that
	// does not fit is an error. Zero means 512 MiB, or as much more as the largest record needs. To hold the
	// whole process to it, also pass five eighths of it to [runtime/debug.SetMemoryLimit].
	Memory int64

	// Notice, if set, is told what was guessed or passed over in reading the file.
	Notice func(message string)

	// Progress, if set, is told how far the building of an index has come. The last
	// call has done equal to total, also after an error.
	Progress func(done, total int64)
}

// A File is a file of records. It is not safe for concurrent use.
type File struct {
	name, path string // as messages call it, and where it is
	opts       Options
	budget     budget
	scratch    string // a temporary folder, if one was needed
	noted      bool   // the notes of its index have been given
}

func newFile(name, path string, opts Options) *File {
	return &File{name: name, path: path, opts: opts, budget: newBudget(opts.Memory)}
}

// Open returns the records of a file, which is read when it is searched. What is not a
// regular file, such as a pipe, is read at once. The caller must close the result.
func Open(ctx context.Context, path string, opts Options) (*File, error) {
	if err := opts.validate(); err != nil {
		return nil, err
	}
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%s: %w", path, fs.ErrNotExist)
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, fmt.Errorf("%s is a folder: name one file of records", path)
	case info.Mode().IsRegular():
		return newFile(path, path, opts), nil
	}
	pipe, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer pipe.Close()
	return Read(ctx, path, pipe, opts)
}

// Read returns the records of a stream, which it copies to a temporary file. The name is
// for messages. The indexes last until Close.
func Read(ctx context.Context, name string, stream io.Reader, opts Options) (*File, error) {
	if err := opts.validate(); err != nil {
		return nil, err
	}
	opts.CacheDir = ""
	f := newFile(name, "", opts)
	if err := f.spool(ctx, stream); err != nil {
		_ = f.Close() // the first error says more
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return f, nil
}

func (f *File) spool(ctx context.Context, stream io.Reader) error {
	spool, err := f.createTemp() // which Close removes with its folder
	if err != nil {
		return err
	}
	defer spool.Close()
	f.path = spool.Name()
	_, err = interruptible(ctx, func() (int64, error) { return io.Copy(spool, stream) })
	return cmp.Or(err, spool.Close())
}

// Close removes the temporary files.
func (f *File) Close() error { return os.RemoveAll(f.scratch) }

func (f *File) note(text string) {
	if f.opts.Notice != nil {
		f.opts.Notice(f.name + ": " + text)
	}
}

func (f *File) progress(done, total int) {
	if f.opts.Progress != nil {
		f.opts.Progress(int64(done), int64(total))
	}
}

func (o Options) validate() error {
	if o.Memory != 0 && o.Memory < leastMemory {
		return fmt.Errorf("%d MB of memory is too little for records: allow at least %d MB",
			o.Memory>>20, leastMemory>>20)
	}
	return o.Dialect.validate()
}

func (r Dialect) validate() error {
	switch {
	case !slices.Contains([]Format{"", JSON, JSONLines, CSV, Baskets}, r.Format):
		return fmt.Errorf("there is no format %q: choose json, jsonl, csv or baskets", r.Format)
	case !slices.Contains([]Quoting{"", CSVQuoting, NoQuoting}, r.Quoting):
		return fmt.Errorf("there is no quoting %q: choose csv or none", r.Quoting)
	case r.StartLine < 0:
		return fmt.Errorf("there is no line %d to start at: lines count from 1", r.StartLine)
	case r.Separator >= 0x80 || strings.ContainsRune("\"\r\n", rune(r.Separator)):
		return fmt.Errorf("%q cannot separate values: choose another ASCII character", r.Separator)
	}
	return corpus.Options{Encoding: r.Encoding}.Validate()
}

// interruptible runs work that takes no context, and leaves it behind if the context ends
// first. The work must read no mapped file, which may be closed meanwhile.
func interruptible[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var result, none T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = work()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}
