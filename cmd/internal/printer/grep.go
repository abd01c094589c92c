package printer

import (
	"bytes"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/sigsearch/sigsearch/internal/retrieve/grep"
)

// A GrepFormat is what grep prints for each file.
type GrepFormat int

// The formats. The first two show lines.
const (
	GrepLines GrepFormat = iota
	GrepJSON
	GrepCounts      // of lines
	GrepMatchCounts // of matches
	GrepMatching    // the path, if the file matches
	GrepNotMatching // the path, if it does not
	GrepPaths       // the path, without a search
)

// Grep prints what package grep finds, byte for byte as ripgrep 13 does. Most fields are flags of that.
type Grep struct {
	Out    io.Writer     `cbor:"-"`
	Search *grep.Options `cbor:"-"`
	Format GrepFormat
	Quiet  bool
	Stats  bool
	// Palette is nil for no colour.
	Palette *Palette

	WithPath, Heading, Null bool
	Column, ByteOffset      bool
	OnlyMatching, PerMatch  bool
	Trim, IncludeZero       bool
	Replacement             *string
	MaxColumns              int
	MaxColumnsPreview       bool
	// Sequential says that ripgrep would use one thread, which sets files apart a little differently.
	Sequential bool

	PathSeparator                    string
	MatchSeparator, ContextSeparator string  // between the fields of a line
	GroupSeparator                   *string // between groups of lines

	sinks   []*grepSink
	written bool
}

// A grepSink formats what one worker finds.
type grepSink struct {
	*Grep
	out     []byte
	lead    int // the length of the separator that out starts with, which the first output of all lacks
	lineEnd string
	// uncounted is how much of out is no part of the current file's bytes printed: earlier files, and colours.
	uncounted int

	template []byte
	file     *grep.File
	path     string // of the file, once it is needed
	started  time.Time
	begun    bool // something has been printed for the file
	count    int  // of its matches, as the format counts them
	own      stats
	total    stats
	elapsed  time.Duration
	found    bool
}

// NewSink returns the sink for another worker.
func (g *Grep) NewSink() grep.Sink {
	s := &grepSink{Grep: g, lineEnd: "\n"}
	switch {
	case g.Search.CRLF:
		s.lineEnd = "\r\n"
	case g.Search.NullData:
		s.lineEnd = "\x00"
	}
	if g.Replacement != nil {
		s.template = []byte(*g.Replacement)
	}
	g.sinks = append(g.sinks, s)
	return s
}

func (s *grepSink) Held() int { return len(s.out) }

func (s *grepSink) Flush() error {
	out := s.out
	if !s.written {
		if out = out[s.lead:]; s.Sequential {
			s.total.BytesPrinted -= s.lead
		}
	}
	_, err := s.Out.Write(out)
	s.uncounted -= len(s.out)
	s.written, s.out, s.lead = true, s.out[:0], 0
	return err
}

func (s *grepSink) Begin(file *grep.File) {
	s.file, s.path, s.begun, s.count, s.own, s.uncounted = file, "", false, 0, stats{}, len(s.out)
	if s.countsStats() {
		s.started = time.Now()
	}
}

func (g *Grep) countsStats() bool { return g.Stats || g.Format == GrepJSON }

// ShowsLines reports whether the format prints any text of the files.
func (g *Grep) ShowsLines() bool { return g.Format <= GrepJSON && !g.Quiet }

func (s *grepSink) Lines(l *grep.Lines) bool {
	switch {
	case !s.ShowsLines():
		return s.tally(l)
	case s.Format == GrepJSON:
		s.jsonLines(l)
		return true
	}
	return s.textLines(l)
}

// tally counts matching lines for a format that does not show them, and reports whether more are needed.
func (s *grepSink) tally(l *grep.Lines) bool {
	matches, spansLines := 1, s.Search.Pattern.SpansLines()
	if s.countsStats() || s.Format == GrepMatchCounts || spansLines {
		matches = len(l.Matches())
	}
	if s.addMatch(l, matches); spansLines && !s.Search.Invert {
		s.count += matches - 1
	}
	isDecided := s.Quiet || s.Format == GrepMatching || s.Format == GrepNotMatching && s.count > 0
	return (s.countsStats() || !isDecided) && (s.Search.MaxCount == 0 || s.count < s.Search.MaxCount)
}

func (s *grepSink) addMatch(l *grep.Lines, matches int) {
	if l.Context {
		return
	}
	s.count, s.own.Matches, s.own.MatchedLines = s.count+1, s.own.Matches+matches, s.own.MatchedLines+1
	if s.countsStats() {
		s.own.MatchedLines += bytes.Count(l.Text[:len(l.Text)-1], []byte(s.lineEnd[len(s.lineEnd)-1:]))
	}
}

func (s *grepSink) End(outcome grep.Outcome) bool {
	s.own.Searches, s.own.SearchesWithMatch, s.own.BytesSearched = 1, min(s.count, 1), outcome.Bytes
	found := s.count > 0
	switch {
	case outcome.Failed:
		return true
	case !s.ShowsLines():
		found = s.summarise(outcome)
	case s.Format == GrepJSON && !s.begun:
		return true
	case s.Format == GrepJSON:
		s.jsonEnd(outcome)
	default:
		s.noteBinary(outcome)
		s.own.BytesPrinted = len(s.out) - s.uncounted
	}
	if s.countsStats() {
		s.elapsed += time.Since(s.started)
		s.total.add(s.own)
	}
	s.found = s.found || found
	return !found || !s.Quiet || s.countsStats()
}

// summarise prints a file's count or path, and reports whether the file counts as found.
func (s *grepSink) summarise(outcome grep.Outcome) (found bool) {
	if outcome.GaveUp { // its count would be too low
		return s.Format == GrepNotMatching && !s.Quiet
	}
	found = s.count > 0
	switch {
	case s.Format == GrepPaths:
		if found = true; !s.Quiet {
			s.pathThen("\n")
		}
	case s.Quiet:
	case s.Format == GrepMatching || s.Format == GrepNotMatching:
		if found = found == (s.Format == GrepMatching); found {
			s.pathThen(s.lineEnd)
		}
	case found || s.IncludeZero:
		if s.WithPath {
			s.pathThen(":")
		}
		if s.Format == GrepMatchCounts {
			s.count = s.own.Matches
		}
		s.out = append(strconv.AppendInt(s.out, int64(s.count), 10), s.lineEnd...)
	}
	return found
}

func (s *grepSink) write(text string) { s.out = append(s.out, text...) }

func (s *grepSink) filePath() string {
	if s.path == "" {
		if s.path = s.file.Path(); s.PathSeparator != "" && s.Format != GrepJSON {
			s.path = strings.ReplaceAll(filepath.ToSlash(s.path), "/", s.PathSeparator)
		}
	}
	return s.path
}

func (s *grepSink) writePath() {
	s.startStyle(pathStyle)
	s.write(s.filePath())
	s.endStyle()
}

// pathThen prints the path and a separator, or for that a zero byte if Null is set.
func (s *grepSink) pathThen(separator string) {
	if s.writePath(); s.Null {
		separator = "\x00"
	}
	s.write(separator)
}

func (s *grepSink) startStyle(part styledPart) {
	if s.Palette != nil {
		s.write(s.Palette.codes[part])
		s.uncounted += len(s.Palette.codes[part])
	}
}

func (s *grepSink) endStyle() {
	if s.Palette != nil {
		s.write(reset)
		s.uncounted += len(reset)
	}
}

// Found reports whether the search found anything, which makes its exit status 0.
func (g *Grep) Found() bool { return g.Totals().Found }

const grepStats = `
%d matches
%d matched lines
%d files contained matches
%d files searched
%d bytes printed
%d bytes searched
%.6f seconds spent searching
%.6f seconds
`

// End prints the statistics of a search that took this long, if they were asked for.
func (g *Grep) End(took time.Duration) (err error) {
	totals := g.Totals()
	sum, searching := totals.Stats, totals.Searching
	switch {
	case g.Format == GrepJSON:
		_, err = io.WriteString(g.Out, jsonSummary(sum, searching, took))
	case g.Stats && g.Format != GrepPaths:
		_, err = fmt.Fprintf(g.Out, grepStats, sum.Matches, sum.MatchedLines, sum.SearchesWithMatch, sum.Searches,
			sum.BytesPrinted, sum.BytesSearched, searching.Seconds(), took.Seconds())
	}
	return err
}

func (s *stats) add(other stats) {
	s.Searches, s.SearchesWithMatch = s.Searches+other.Searches, s.SearchesWithMatch+other.SearchesWithMatch
	s.BytesSearched, s.BytesPrinted = s.BytesSearched+other.BytesSearched, s.BytesPrinted+other.BytesPrinted
	s.MatchedLines, s.Matches = s.MatchedLines+other.MatchedLines, s.Matches+other.Matches
}
