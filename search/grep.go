package search

import (
	"context"
	"errors"
	"io/fs"
	"iter"
	"slices"
	"strings"
	"sync"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/retrieve/grep"
	"github.com/sigsearch/sigsearch/internal/retrieve/regex"
)

// GrepOptions configure [Index.Grep]. The zero value finds every matching line, with the files in any order.
type GrepOptions struct {
	IgnoreCase bool
	SmartCase  bool // ignore case unless the pattern has a capital letter
	Fixed      bool // the pattern is plain text
	Word       bool // a match must be whole words
	WholeLine  bool // a match must be a whole line
	Multiline  bool // a match may cross line ends
	Invert     bool // find the lines that do not match

	// Before and After are lines of context around each matching line.
	Before, After int
	// MaxLines ends the search of a file after this many matching lines. Zero is no limit.
	MaxLines int
	// SortByPath orders the files of each folder by name, depth first.
	SortByPath bool

	// These choose the files, as those of [Options] do.
	Paths, Globs, Types      []string
	Under                    string
	Hidden, NoIgnore, Follow bool
	// Binary searches files with a zero byte too. Otherwise a file is given up near its first.
	Binary bool
	// Decoded searches the text that [Index.Search] sees, as of a PDF, in place of the files' own bytes.
	Decoded bool
	// KeepMarkup searches the source of HTML files even under Decoded. The line numbers are the same.
	KeepMarkup bool
	// Cached skips the check for new and changed files. It may miss those, but returns no line that is not there
	// now, unless the text is Decoded.
	Cached bool
}

// A GrepLine is a line that [Index.Grep] has found. Its Page and Section are not set.
type GrepLine struct {
	Path, Name string // as in a [File]
	Line
	// Context says that the line is shown only because it is near a match.
	Context bool
}

// A GrepSummary says how a call of [Index.Grep] went.
type GrepSummary struct {
	// Files is the number of files in scope. Of them FilesRead were read, wholly or in part, which took BytesRead.
	Files, FilesRead int
	BytesRead        int64
	// Skipped lists what could not be read, and binary files that had matched when they were given up.
	Skipped []Skipped
}

// Grep yields the lines that match a regular expression in ripgrep's syntax, a file at a time, and ends after an
// error. A faulty pattern is a [*QueryError]. It fills in summary, which may be nil, when it ends.
//
// The index only saves reading: the lines are the same without one.
func (x *Index) Grep(
	ctx context.Context, pattern string, opts GrepOptions, summary *GrepSummary,
) iter.Seq2[GrepLine, error] {
	return grepIndexes(ctx, []*Index{x}, false, pattern, opts, summary)
}

// grepIndexes searches one index, or if absolute is set some [Folders].
func grepIndexes(
	ctx context.Context, all []*Index, absolute bool, pattern string, opts GrepOptions, summary *GrepSummary,
) iter.Seq2[GrepLine, error] {
	return func(yield func(GrepLine, error) bool) {
		ctx, stop := context.WithCancel(ctx)
		run := &grepRun{ctx: ctx, found: make(chan []GrepLine)}
		var err error
		go func() {
			defer close(run.found)
			err = run.search(all, absolute, pattern, &opts)
		}()
		wanted := func() bool {
			defer func() { // the workers must end before the caller goes on, even in a panic
				stop()
				for range run.found { // until it is closed
				}
			}()
			for lines := range run.found {
				for _, line := range lines {
					if !yield(line, nil) {
						return false
					}
				}
			}
			return true
		}()
		if summary != nil {
			*summary = run.summary
		}
		if wanted && err != nil {
			yield(GrepLine{}, err)
		}
	}
}

// A grepRun is one call of Grep. Its workers send their lines to the caller's goroutine.
type grepRun struct {
	ctx   context.Context
	found chan []GrepLine

	mutex   sync.Mutex
	summary GrepSummary
}

func (r *grepRun) search(all []*Index, absolute bool, pattern string, o *GrepOptions) (err error) {
	if err := Folders(all).check(o.Paths); absolute && err != nil {
		return err
	}
	if min(o.Before, o.After, o.MaxLines) < 0 {
		return queryErrorf("a number of lines is negative: use 0 or more")
	}
	opts := &grep.Options{
		Paths: o.Paths, Invert: o.Invert, Before: o.Before, After: o.After, MaxCount: o.MaxLines, LineNumbers: true,
		Text: o.Binary, Decoded: o.Decoded, KeepMarkup: o.KeepMarkup, Cached: o.Cached,
		Fail: func(failure *grep.FileError) {
			r.skip(Skipped{Name: failure.Name, Reason: failure.Reason, Fault: !failure.NoText})
		},
	}
	if o.SortByPath {
		opts.Order.By = grep.ByName
	}
	opts.Pattern, err = regex.Compile([]string{pattern}, regex.Options{
		IgnoreCase: o.IgnoreCase, SmartCase: o.SmartCase, Fixed: o.Fixed, Word: o.Word, WholeLine: o.WholeLine,
		Multiline: o.Multiline,
	})
	if err != nil {
		return &QueryError{Message: err.Error()}
	}
	for _, x := range all {
		root, err := x.grepRoot(r.ctx, o)
		if err != nil {
			return err
		}
		overlaps := true
		if absolute {
			root.Prefix = x.namePrefix()
			root.Selection.Under, overlaps = x.narrow(o.Under)
		}
		if overlaps {
			opts.Roots = append(opts.Roots, root)
		}
	}
	if len(opts.Roots) == 0 {
		return nil
	}
	report, err := grep.Run(r.ctx, opts, func() grep.Sink { return &grepSink{run: r} })
	r.summary.Files, r.summary.FilesRead = int(report.Files), int(report.FilesRead)
	r.summary.BytesRead = report.BytesRead
	slices.SortFunc(r.summary.Skipped, func(a, b Skipped) int { return strings.Compare(a.Name, b.Name) })
	return convertScopeError(err)
}

// grepRoot returns the index's folder, with the files that both its settings and the options choose.
func (x *Index) grepRoot(ctx context.Context, o *GrepOptions) (grep.Root, error) {
	s, err := x.snapshot()
	switch {
	case errors.Is(err, fs.ErrClosed):
		return grep.Root{}, err
	case err != nil: // only the settings are needed
		s = index.Salvage(x.target.Location)
	default:
		defer s.Close()
	}
	return grep.Root{Target: *x.targetUnder(ctx), OpenIndex: x.snapshot, Selection: &grep.Selection{
		Globs: o.Globs, Types: o.Types, Under: o.Under, AsIndexed: true, Hidden: o.Hidden || s.Settings.Hidden,
		NoIgnore: o.NoIgnore || s.Settings.NoIgnore, Follow: (o.Follow || s.Settings.Follow) && !x.noFollow,
	}}, nil
}

func (r *grepRun) skip(file Skipped) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.summary.Skipped = append(r.summary.Skipped, file)
}

// A grepSink collects the lines that one worker finds.
type grepSink struct {
	run   *grepRun
	file  *grep.File
	path  string // once the file has matched
	lines []GrepLine
	held  int
}

func (s *grepSink) Begin(file *grep.File) { s.file, s.path = file, "" }

func (s *grepSink) Lines(found *grep.Lines) bool {
	if s.path == "" {
		s.path = s.file.Path()
	}
	if found.Binary {
		return false
	}
	matches, start, number := found.Matches(), 0, found.Number
	for whole := range strings.Lines(string(found.Text)) {
		text, hasEnd := strings.CutSuffix(whole, "\n")
		if hasEnd {
			text = strings.TrimSuffix(text, "\r")
		}
		line := Line{Number: number, Offset: found.Offset + int64(start), Text: text, End: whole[len(text):]}
		for ; len(matches) > 0 && matches[0].Start < start+len(whole); matches = matches[1:] {
			from, to := max(matches[0].Start-start, 0), matches[0].End-start
			line.Matches = append(line.Matches, Span{min(from, len(text)), min(to, len(text))})
			if to > len(whole) { // it goes on in the next line
				break
			}
		}
		s.lines = append(s.lines, GrepLine{s.path, s.file.Name(), line, found.Context})
		const overhead = 160 // about the size of a GrepLine
		start, number, s.held = start+len(whole), number+1, s.held+len(whole)+overhead
	}
	return true
}

func (s *grepSink) End(outcome grep.Outcome) bool {
	if outcome.BinaryOffset >= 0 && s.path != "" {
		s.run.skip(Skipped{Name: s.file.Name(), Reason: "binary"})
	}
	return true
}

func (s *grepSink) Held() int { return s.held }

func (s *grepSink) Flush() error {
	s.run.found <- s.lines
	s.lines, s.held = nil, 0
	return s.run.ctx.Err()
}
