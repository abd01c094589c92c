package search

import (
	"context"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/engines"
	"github.com/sigsearch/sigsearch/internal/index/watch"
	"github.com/sigsearch/sigsearch/internal/index/writer"
)

// Settings decide what an index holds. They are stored with it.
type Settings struct {
	// Engines to build, from [Engines], or "all". One that is built from the
	// postings brings "inverted" with it.
	Engines []string
	// BlockTerms is the number of distinct terms in a block, the papers' D.
	BlockTerms int
	// FalseDropRate sizes the signatures, unless Width or Weight is set.
	FalseDropRate float64
	// Width and Weight are the papers' F and m. One alone implies the other.
	Width, Weight int
	// Triplets adds each word's letter triplets to the signatures.
	Triplets bool
	Language analyze.Language
	// Encoding is that of files that are not Unicode; empty to detect it.
	Encoding string
	// Hidden, NoIgnore, Follow and Binary include what is otherwise passed
	// over: dot files, ignored files, symbolic links and binary files.
	Hidden, NoIgnore, Follow, Binary bool
	// Archives reads the members of zip and tar files, each as a document of its own.
	Archives bool
	// OCR reads images and scanned PDFs through tesseract, each page once. That takes seconds a page:
	// [corpus.WithOCRProgress] reports on it.
	OCR bool
	// NoNgrams leaves out the n-gram signatures, without which grep reads every file.
	NoNgrams bool
	// NoPairs leaves out the pair signatures, without which a phrase reads every block that has all its words.
	NoPairs bool
}

// DefaultSettings returns the settings of a new index.
func DefaultSettings() Settings { return Settings(index.DefaultSettings()) }

// Engines returns the names of all engines that an index can hold.
func Engines() []string { return engines.Names() }

// UpdateOptions configure an [Update]. The zero value works.
type UpdateOptions struct {
	// IndexPath is the folder of the index. By default that is .sigsearch in the
	// directory, or one in the user's cache if the directory is not writable.
	IndexPath string
	// Configure may change the settings, which are the stored ones, or for a new
	// index the defaults. What depends on a changed one is rebuilt.
	Configure func(*Settings)
	// Memory is the bytes to plan for: 512 MB by default, and at least 64 MB. To
	// hold the whole process to it, also call [runtime/debug.SetMemoryLimit].
	Memory int64
	// Rebuild reads every file again.
	Rebuild bool
	// Progress is told how many of the bytes to read are done. Calls do not overlap.
	Progress func(done, total int64)
}

func (o UpdateOptions) internal() writer.Options {
	opts := writer.Options{Memory: o.Memory, Rebuild: o.Rebuild, Progress: o.Progress}
	if o.Configure != nil {
		opts.Configure = func(s *index.Settings) { o.Configure((*Settings)(s)) }
	}
	return opts
}

// An UpdateReport says what an update did, and what the index now holds.
type UpdateReport struct {
	IndexPath               string
	Added, Changed, Removed int // files
	Files                   int // searchable
	Skipped                 int // [Index.Status] lists them
	TextBytes, IndexBytes   int64
	Repaired                error // damage that was found and repaired
}

func newUpdateReport(r writer.Report) UpdateReport {
	return UpdateReport{r.Dir, r.Added, r.Changed, r.Removed, r.Files, r.Skipped, r.TextBytes, r.IndexBytes, r.Repaired}
}

// Update makes the index of a directory, or brings it up to date by reading the
// files that have changed. If it fails, is cancelled or is killed, the earlier
// index stays whole. Searches may run meanwhile; a second Update fails with
// [ErrLocked].
func Update(ctx context.Context, dir string, opts UpdateOptions) (UpdateReport, error) {
	location, err := index.At(dir, opts.IndexPath)
	if err != nil {
		return UpdateReport{}, err
	}
	report, err := writer.Update(ctx, location, opts.internal())
	if err != nil {
		return UpdateReport{}, err
	}
	return newUpdateReport(report), nil
}

// WatchOptions configure [Watch]. The zero value works. Calls of its functions do
// not overlap, and may search. The watcher goes on meanwhile: if hundreds of calls
// are waiting it leaves further ones out, and later says so through Notice.
type WatchOptions struct {
	UpdateOptions // Configure, Rebuild and Progress apply to the first update

	// Updated is called after the first update, and each one that changed the index.
	Updated func(UpdateReport)
	// Notice is told of trouble that the watcher works round.
	Notice func(message string)
}

// Watch updates the index of a directory, and again whenever files change,
// until ctx ends; then it returns nil. Meanwhile, on Linux, searches in any
// process skip their check of every file, where events can be trusted.
func Watch(ctx context.Context, dir string, opts WatchOptions) error {
	location, err := index.At(dir, opts.IndexPath)
	if err != nil {
		return err
	}
	return watch.Run(ctx, location, watch.Options{
		Update: opts.internal(),
		Updated: func(report writer.Report) {
			if opts.Updated != nil {
				opts.Updated(newUpdateReport(report))
			}
		},
		Notice: func(message string) {
			if opts.Notice != nil {
				opts.Notice(message)
			}
		},
	})
}
