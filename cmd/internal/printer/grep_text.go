package printer

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/sigsearch/sigsearch/internal/retrieve/grep"
)

// A shown is lines on their way to the output, after any replacement.
type shown struct {
	*grep.Lines
	text    []byte
	matches []grep.Match // in text; none unless the format needs them
}

// textLines prints lines for a person or a line-based tool, and reports whether to go on with the file.
func (s *grepSink) textLines(l *grep.Lines) bool {
	if l.AfterGap && s.GroupSeparator != nil {
		s.write(*s.GroupSeparator)
		s.write(s.lineEnd)
	}
	lines := shown{Lines: l, text: l.Text}
	switch {
	case s.Replacement != nil:
		lines.text, lines.matches = l.Replace(s.template)
	case s.coloursMatches() || s.Column || s.PerMatch || s.OnlyMatching || s.Stats:
		lines.matches = l.Matches()
	}
	if s.addMatch(l, len(lines.matches)); l.Binary {
		return false
	}
	if !s.begun {
		if s.separateFile(); s.Heading && s.WithPath {
			s.pathThen(s.lineEnd)
		}
	}
	if s.Search.Pattern.SpansLines() && !l.Context {
		s.manyLines(&lines)
	} else {
		s.oneLine(&lines)
	}
	return true
}

func (s *grepSink) coloursMatches() bool {
	return s.Palette != nil && s.Palette.codes[matchStyle] != reset
}

// separateFile sets the first output of a file apart from that of the file before.
func (s *grepSink) separateFile() {
	before := len(s.out)
	s.begun = true
	switch {
	case s.Heading:
	case s.Search.Before+s.Search.After > 0 && s.GroupSeparator != nil:
		s.write(*s.GroupSeparator)
	default:
		return
	}
	if s.Sequential {
		s.write(s.lineEnd)
	} else {
		s.write("\n")
		s.uncounted += len(s.out) - before
	}
	if before == 0 {
		s.lead = len(s.out)
	}
}

// noteBinary ends the output of a binary file that has matched.
func (s *grepSink) noteBinary(outcome grep.Outcome) {
	if outcome.BinaryOffset < 0 || s.count == 0 {
		return
	}
	if !s.begun && !s.Sequential {
		s.separateFile()
	}
	if s.WithPath {
		s.writePath()
		s.write(": ")
	}
	what := "binary file matches"
	if outcome.GaveUp {
		what = "WARNING: stopped searching binary file after match"
	}
	s.out = fmt.Appendf(s.out, "%s (found \"\\0\" byte around offset %d)\n", what, outcome.BinaryOffset)
}

func (s *grepSink) oneLine(l *shown) {
	if len(l.matches) == 0 {
		s.fields(l, 0, 0, 0)
		s.line(l, l.text, nil)
		return
	}
	if !s.OnlyMatching && !s.PerMatch {
		s.fields(l, 0, l.matches[0].Start+1, 0)
		s.line(l, l.text, l.matches)
		return
	}
	for i, match := range l.matches {
		if s.fields(l, 0, match.Start+1, match.Start); s.OnlyMatching {
			s.line(l, l.text[match.Start:match.End], []grep.Match{{End: match.End - match.Start}})
		} else {
			s.line(l, l.text, l.matches[i:i+1])
		}
	}
}

// manyLines prints the lines of matches that may cross line ends.
func (s *grepSink) manyLines(l *shown) {
	matches := l.matches // those that do not end before the current line
	for row, start := 0, 0; start < len(l.text); row++ {
		end := len(l.text)
		if at := bytes.IndexByte(l.text[start:], s.lineEnd[len(s.lineEnd)-1]); at >= 0 {
			end = start + at + 1
		}
		for len(matches) > 1 && matches[0].End <= start && matches[0].Start < start {
			matches = matches[1:]
		}
		switch line := (grep.Match{Start: start, End: end}); {
		case len(matches) == 0:
			s.fields(l, row, 0, start)
			s.line(l, l.text[start:end], nil)
		case s.OnlyMatching:
			s.matchesInRow(l, row, line, matches)
		case s.PerMatch:
			for i := 0; i < len(matches) && matches[i].Start < end; i++ {
				// A match is shown once, at its first line. Ripgrep misses an empty one at the start of a line.
				if matches[i].Start >= start && matches[i].End > start {
					s.fields(l, row, matches[i].Start-start+1, start)
					s.partOf(l, l.text, line, matches[i:i+1])
				}
			}
		default:
			s.fields(l, row, l.matches[0].Start+1, start)
			s.partOf(l, l.text, line, matches)
		}
		start = end
	}
}

// matchesInRow prints the part of each match that lies in a line.
func (s *grepSink) matchesInRow(l *shown, row int, line grep.Match, matches []grep.Match) {
	line = s.trimmed(l.text, line)
	for i := 0; i < len(matches) && matches[i].Start < line.End; i++ {
		part := grep.Match{Start: max(line.Start, matches[i].Start), End: min(line.End, matches[i].End)}
		if part.Start >= part.End {
			continue
		}
		if s.fields(l, row, matches[i].Start+1, matches[i].Start); s.isTooLong(part) {
			s.longLine(l, l.text, part, matches)
		} else {
			s.startStyle(matchStyle)
			s.out = append(s.out, l.text[part.Start:part.End]...)
			s.endStyle()
			s.write(s.lineEnd)
		}
	}
}

// fields prints what precedes the text of a line. The row and offset count from the start of l.
// A column of 0 is left out.
func (s *grepSink) fields(l *shown, row, column, offset int) {
	separator := s.MatchSeparator
	if l.Context {
		separator = s.ContextSeparator
	}
	number := func(part styledPart, n int64) {
		s.startStyle(part)
		s.out = strconv.AppendInt(s.out, n, 10)
		s.endStyle()
		s.write(separator)
	}
	if s.WithPath && !s.Heading {
		s.pathThen(separator)
	}
	if s.Search.LineNumbers {
		number(lineStyle, l.Number+int64(row))
	}
	if s.Column && column > 0 {
		number(columnStyle, int64(column))
	}
	if s.ByteOffset {
		number(columnStyle, l.Offset+int64(offset))
	}
}

// line prints a text with a line end, and in colour with these matches.
func (s *grepSink) line(l *shown, text []byte, matches []grep.Match) {
	whole := grep.Match{End: len(text)}
	switch {
	case len(matches) > 0 && s.coloursMatches():
		s.partOf(l, text, whole, matches)
	case s.isTooLong(whole):
		s.longLine(l, text, whole, l.matches)
	default:
		s.out = append(s.out, text[s.trimmed(text, whole).Start:]...)
		if len(text) == 0 || text[len(text)-1] != s.lineEnd[len(s.lineEnd)-1] {
			s.write(s.lineEnd)
		}
	}
}

// partOf prints one line of a text, with the usual line end in place of its own.
func (s *grepSink) partOf(l *shown, text []byte, line grep.Match, matches []grep.Match) {
	if s.isTooLong(line) {
		s.longLine(l, text, line, matches)
		return
	}
	s.highlighted(text, s.trimmed(text, line), matches)
	s.write(s.lineEnd)
}

// trimmed leaves out the end of a line, and under Trim the white space that it starts with.
func (s *grepSink) trimmed(text []byte, line grep.Match) grep.Match {
	line.End = line.Start + len(s.Search.TrimLineEnd(text[line.Start:line.End]))
	for s.Trim && line.Start < line.End && strings.IndexByte(" \t\n\v\f\r", text[line.Start]) >= 0 &&
		strings.IndexByte(s.lineEnd, text[line.Start]) < 0 {
		line.Start++
	}
	return line
}

// highlighted prints a part of a text. Matches that touch share their colour codes.
func (s *grepSink) highlighted(text []byte, part grep.Match, matches []grep.Match) {
	at := part.Start
	for i := 0; i < len(matches) && matches[i].Start < part.End && s.Palette != nil; i++ {
		start, end := max(matches[i].Start, at), matches[i].End
		for ; i+1 < len(matches) && matches[i+1].Start == end; i++ {
			end = matches[i+1].End
		}
		if end = min(end, part.End); start < end {
			s.out = append(s.out, text[at:start]...)
			s.startStyle(matchStyle)
			s.out = append(s.out, text[start:end]...)
			s.endStyle()
			at = end
		}
	}
	s.out = append(s.out, text[at:part.End]...)
}

func (s *grepSink) isTooLong(line grep.Match) bool {
	return s.MaxColumns > 0 && line.End-line.Start > s.MaxColumns
}

// longLine prints a note in place of a line, or of its end.
func (s *grepSink) longLine(l *shown, text []byte, line grep.Match, matches []grep.Match) {
	switch {
	case s.MaxColumnsPreview:
		s.preview(text, line, matches)
	case len(l.matches) > 0 && !s.OnlyMatching:
		s.out = fmt.Appendf(s.out, "[Omitted long line with %d matches]", len(l.matches))
	case l.Context:
		s.write("[Omitted long context line]")
	default:
		s.write("[Omitted long matching line]")
	}
	s.write(s.lineEnd)
}

func (s *grepSink) preview(text []byte, line grep.Match, matches []grep.Match) {
	rest, state := text[line.Start:line.End], -1
	for n := 0; n < s.MaxColumns && len(rest) > 0; n++ {
		_, rest, _, state = uniseg.FirstGraphemeCluster(rest, state)
	}
	cut, hidden := line.End-len(rest), 0
	s.highlighted(text, s.trimmed(text, grep.Match{Start: line.Start, End: cut}), matches)
	for _, match := range matches {
		if cut <= match.Start && match.Start < line.End {
			hidden++
		}
	}
	switch {
	case len(matches) == 0:
		s.write(" [... omitted end of long line]")
	case hidden == 1:
		s.write(" [... 1 more match]")
	default:
		s.out = fmt.Appendf(s.out, " [... %d more matches]", hidden)
	}
}
