package search

import (
	"context"
	"slices"
	"time"

	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/watch"
)

// A Status describes a whole index.
type Status struct {
	Root, IndexPath string
	Settings        Settings // with the Width and Weight in use
	Watched         bool     // a watcher confirms that it is current
	Watcher         *Watcher // nil if none is running

	Files, Blocks, Segments int
	Parts                   int // the messages and members in those files
	TextBytes, IndexBytes   int64
	Engines                 []EngineSize
	NgramBytes              int64 // of the n-gram signatures, which only grep reads
	PairBytes               int64 // of the pair signatures, which only phrases read
	// Added, Changed and Removed count the files that differ from the index now.
	Added, Changed, Removed int

	Skipped []Skipped
	Decoded []Decoded
}

// A Watcher describes a call of [Watch] that is running, in this process or another. Its fields are zero if that
// is a release too old to describe itself.
type Watcher struct {
	PID     int       // the ID of its process
	Command string    // the program that it runs in, such as "sigsearch serve"
	Since   time.Time // when it started
	Log     string    // the file of its messages, if it is detached from its terminal
	// Stoppable says that `sigsearch watch --stop` can end it, as its process has no other work.
	Stoppable bool
	// Ready says that the index is built and its folders are watched.
	Ready bool
	// Limitation, unless it is empty, says why it cannot see some changes. Searches then check every file.
	Limitation string
}

// An EngineSize is all that an engine needs to answer, shared parts included.
type EngineSize struct {
	Name  string
	Bytes int64
}

// A Decoded file is not plain UTF-8 text.
type Decoded struct {
	Name     string // from [Index.Root], with slashes
	Part     string // as in [File]
	Format   string // "text", "pdf", "html+gzip" and so on
	Encoding string
	Guessed  bool // nothing declared the encoding
}

// Status describes the index, and compares it with the files. Without an index its error is [ErrNoIndex], and also
// [io/fs.ErrPermission] if there is one that this user may not read.
func (x *Index) Status(ctx context.Context) (*Status, error) {
	var status *Status
	err := x.withSnapshot(true, func(s *index.Snapshot, watcher *watch.Answer) error {
		if err := s.Require(); err != nil {
			return err
		}
		view, err := watcher.View(ctx, s, index.Everything())
		if err != nil {
			return err
		}
		passed, err := s.SkippedEntries()
		if err != nil {
			return err
		}
		status = describe(s, passed)
		status.Watched, status.Watcher = watcher.Unchanged(s) != nil, (*Watcher)(watch.Find(s.Dir))
		status.Added, status.Changed, status.Removed = view.Added, view.Changed, view.Removed
		return s.Err()
	})
	if err != nil {
		return nil, err
	}
	return status, nil
}

func describe(s *index.Snapshot, passed []walk.Skipped) *Status {
	status := &Status{
		Root: s.Root, IndexPath: s.Dir, Settings: Settings(s.Settings),
		Segments: len(s.Segments), IndexBytes: s.Bytes(),
	}
	status.Settings.Engines = slices.Clone(s.Settings.Engines)
	status.Settings.Width, status.Settings.Weight = s.Layout.Code.Width, s.Layout.Code.Weight
	for _, name := range s.Layout.Engines {
		size := EngineSize{name, s.Bytes()}
		for _, part := range s.Segments {
			size.Bytes -= int64(part.Bytes() - part.EngineBytes(s.Layout, name))
		}
		status.Engines = append(status.Engines, size)
	}
	for _, entry := range passed {
		status.Skipped = append(status.Skipped, Skipped{Name: entry.Name, Reason: entry.Reason, Fault: true})
	}
	for _, part := range s.Segments {
		status.NgramBytes += int64(part.NgramBytes())
		status.PairBytes += int64(part.PairBytes())
		for file := range part.Live.Bits() {
			status.addFile(part, file)
		}
	}
	sortByName(status.Skipped)
	slices.SortStableFunc(status.Decoded, func(a, b Decoded) int { return index.ComparePaths(a.Name, b.Name) })
	return status
}

func (s *Status) addFile(part index.LiveSegment, file int) {
	note := part.Note(file)
	if note.Skipped != "" {
		skipped := newSkippedFile(part.Path(file), note.Skipped)
		skipped.Part = note.Part
		s.Skipped = append(s.Skipped, skipped)
		return
	}
	first, end := part.BlockRange(file)
	s.Blocks, s.TextBytes = s.Blocks+end-first, s.TextBytes+part.Size(file)
	if !note.Continues {
		s.Files++
	}
	if note.Part != "" {
		s.Parts++
	}
	if note.Stored {
		s.Decoded = append(s.Decoded, Decoded{part.Path(file), note.Part, note.Format, note.Encoding, note.Guessed})
	}
}
