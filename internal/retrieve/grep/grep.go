// Package grep searches the bytes of files for a regular expression, and finds the lines that ripgrep would.
//
// One goroutine lists the files: by a walk, or from an index, which can rule out files and parts of files.
// Workers search them in batches, and each hands what it finds to a [Sink] of its own. The workers then take turns
// to flush their sinks, so the output of one file is never mixed with that of another.
package grep

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/sigsearch/sigsearch/internal/cpu/parallel"
	"github.com/sigsearch/sigsearch/internal/files/filetype"
	"github.com/sigsearch/sigsearch/internal/files/ignore"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/ngram"
	"github.com/sigsearch/sigsearch/internal/retrieve/regex"
	"github.com/sigsearch/sigsearch/internal/retrieve/scope"
	"github.com/sigsearch/sigsearch/internal/store"
)

// Stdin is the path that stands for Options.Stdin.
const Stdin = "-"

// Options describe a search. Most are flags of ripgrep. A cluster sends its members all but those tagged cbor:"-".
type Options struct {
	// Pattern is nil if the files are only to be listed. Each then gets a Begin and an End.
	Pattern *regex.Regexp `cbor:"-"`
	// Paths are the files and folders to search. With none it is the Roots, or else the current folder.
	Paths []string  `cbor:"-"`
	Stdin io.Reader `cbor:"-"`
	Selection

	Invert        bool // find the lines that do not match
	Before, After int  // lines of context
	Passthru      bool // every line that does not match is context
	MaxCount      int  // matching lines in each file; 0 for no limit
	LineNumbers   bool // fill in Lines.Number
	CRLF          bool // as in the options of Pattern
	NullData      bool // likewise
	// EveryFile gives a Begin and an End also to the files that the index rules out.
	EveryFile bool

	Text   bool // a zero byte is text like any other
	Binary bool // go on past a zero byte in files that were not named, too
	// Mapped, if set, says whether to look for zero bytes as ripgrep does in a memory map. See [Outcome].
	Mapped   *bool
	Encoding string // of files without a byte-order mark; "none" disregards such marks
	Unzip    bool   // search the content of files named as compressed
	Decoded  bool   // search the text that package corpus reads
	// KeepMarkup makes an exception to Decoded for the files that are named as HTML.
	KeepMarkup bool

	Order   Order
	Workers int `cbor:"-"` // 0 for one for each processor

	// Roots are the folders to search, and no file is searched twice. With Paths there may be one, whose index then
	// serves them all. Otherwise each path has the nearest index, or IndexPath.
	Roots     []Root `cbor:"-"`
	IndexPath string `cbor:"-"`
	Cached    bool   `cbor:"-"` // take the index's word for which files there are, and which of them may match

	// Fail is told of each file or folder that cannot be searched. Its calls do not overlap.
	Fail func(*FileError) `cbor:"-"`
}

// A Selection chooses among the files in folders.
type Selection struct {
	Globs, AnyCaseGlobs []string
	Types               []string               // as for filetype.NewFilter
	KnownTypes          func() []filetype.Type `cbor:"-"` // nil for filetype.All
	Hidden, Follow      bool
	NoIgnore            bool
	Ignore              ignore.Options
	IgnoreRules         *ignore.List `cbor:"-"` // count less than any ignore file
	MaxDepth            *int         // 1 is a folder's own files
	MaxFileSize         *int64
	// Output, if set, is the file that the results go to. It is left out, or the search would feed on itself.
	Output fs.FileInfo `cbor:"-"`
	// AsIndexed chooses files as an index does: globs and types bring back none that are hidden or ignored,
	// and .git and the index's own folder are left out.
	AsIndexed bool
	// Under limits the search to a file or folder, by its slash-separated path from the root of the index.
	Under string
}

// A FileError says why a file or folder was not searched, or not to its end.
type FileError struct {
	Path, Name string // as of a [File]
	Reason     string
	// NoText is set under Options.Decoded for a file that was read, but has no text to search.
	NoText bool
}

func (e *FileError) Error() string { return e.Path + ": " + e.Reason }

// A Sink receives what one worker finds. It holds its output until Flush.
type Sink interface {
	Begin(*File)
	// Lines receives lines that are valid until it returns. It reports whether to go on with the file.
	Lines(*Lines) bool
	// End reports whether to go on with other files.
	End(Outcome) bool
	// Held returns the number of bytes that wait for Flush.
	Held() int
	// Flush passes on the output. No two sinks are flushed at once, and once a sink has been flushed in the middle
	// of a file, no other is until that file has ended. An error ends the search.
	Flush() error
}

// An Outcome describes the search of one file.
//
// A zero byte marks a file as binary. A file that was found in a folder is given up at the first buffer that holds
// one. In a file that was named, zero bytes count as line ends. If only a few files were named, ripgrep maps them
// into memory, and then notices zero bytes only near the start and in the lines that it reports; so does this.
type Outcome struct {
	Bytes        int64 // searched
	BinaryOffset int64 // of the first zero byte noticed, or -1
	GaveUp       bool  // at that byte
	Failed       bool  // Options.Fail has been told why
}

// A Report says what a search did.
type Report struct {
	Files     int64 // in scope
	FilesRead int64 // wholly or in part
	BytesRead int64
	Indexed   int64 // files that an index had as they are
	Watched   bool  // a watcher said which had changed
	// CheckTime is how long it took to check indexed files for changes, where a watcher could have done that.
	CheckTime time.Duration
	// Plan says for each path how its files were found, and what filtered them.
	Plan []string
	// IndexError says why an index could not be used. The files were read instead.
	IndexError error

	filtered filterCounts
}

// A run is one search.
type run struct {
	*Options
	ctx      context.Context
	encoding encoding
	mapped   bool
	query    func() ngram.Query // what a piece of a file must have to match the pattern

	// These belong to the goroutine that lists the files.
	root     *Root // nil without Options.Roots
	selector *selector
	listedBy listedBy

	batches chan batch
	turns   turns
	listed  int // batches that have a place in the order
	// kept are the indexes that files take their stored text from.
	kept []*index.Snapshot

	mutex  sync.Mutex // guards report and the calls of Fail
	report Report
}

// errEnough ends a search of which a sink wants no more.
var errEnough = errors.New("enough found")

// Run searches. It calls newSink once for each worker, before that starts. A mistake in the options gives
// a scope.Error.
func Run(ctx context.Context, opts *Options, newSink func() Sink) (_ Report, err error) {
	workers := cmp.Or(opts.Workers, parallel.Workers())
	r := &run{Options: opts, batches: make(chan batch, 16*workers)}
	r.turns.init()
	if r.selector, err = newSelector(&opts.Selection); err != nil {
		return Report{}, scope.Error(err.Error())
	}
	if r.encoding, err = parseEncoding(opts.Encoding); err != nil {
		return Report{}, scope.Error(err.Error())
	}
	r.mapped = r.isMapped()
	r.query = sync.OnceValue(func() ngram.Query { return ngram.NewQuery(r.Pattern.Syntax()) })

	group, ctx := errgroup.WithContext(ctx)
	r.ctx = ctx
	defer context.AfterFunc(ctx, r.turns.cancel)()
	for range min(workers, maxWorkers) {
		w := &worker{run: r, sink: newSink()}
		group.Go(func() error { return store.Guard(w.work) })
	}
	group.Go(func() error {
		defer close(r.batches)
		return r.list()
	})
	if err = group.Wait(); errors.Is(err, errEnough) {
		err = nil
	}
	for _, s := range r.kept {
		err = cmp.Or(err, s.Explain(s.Err()))
		s.Close()
	}
	return r.report, err
}

func (r *run) fail(err *FileError) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.Fail != nil {
		r.Fail(err)
	}
}

// isMapped reports whether ripgrep would map the files into memory.
func (r *run) isMapped() bool {
	const few = 10
	if r.Mapped != nil {
		return *r.Mapped
	}
	isOther := func(path string) bool {
		info, err := os.Stat(path)
		return err != nil || !info.Mode().IsRegular()
	}
	return len(r.Paths) > 0 && len(r.Paths) <= few && !slices.ContainsFunc(r.Paths, isOther)
}
