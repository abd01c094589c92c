package verify

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/sigsearch/sigsearch/internal/text/chunk"
	"github.com/sigsearch/sigsearch/internal/text/section"
)

// ErrChanged says that a text no longer holds what was just found in it.
var ErrChanged = errors.New("the file changed while it was read")

// A Line is a matching line, or without spans one of its context.
type Line struct {
	Number  int64            // from 1
	Page    int              // from 1; 0 in a text without pages
	Section *section.Section // its sheet, slide or cell, if any
	Offset  int64
	Text    string // without its end, a byte order mark or the form feed that starts a page
	End     string
	Spans   []Span // offsets in Text
}

// A Context is the number of lines to show around a matching one.
type Context struct{ Before, After int }

// ReadLines returns the lines that the last task kept, with their context.
func (v *Verifier) ReadLines(task Task) ([]Line, error) {
	matches, around, size := v.outcome.Kept, task.Context, task.Size
	r := lineReader{chunker: &v.chunker, text: task.Text, size: size, nearby: v.outcome.Nearby}
	r.sections = section.Locator{Text: task.Text, Kind: task.Sections}
	r.lines = slices.Grow(r.lines, len(matches))
	for i, match := range matches {
		r.matches = matches[i:]
		start := r.find(match.Spans[0].Start)
		before := min(int64(around.Before), match.Line-r.nextLine)
		for range before {
			start = r.find(start - 1)
		}
		r.nextOffset, r.nextLine = start, match.Line-before
		for range before {
			r.emit(nil)
		}
		r.emit(&match)
		after := int64(around.After)
		if i+1 < len(matches) {
			after = min(after, matches[i+1].Line-r.nextLine)
		}
		for ; after > 0 && r.nextOffset < size && r.err == nil; after-- {
			r.emit(nil)
		}
		if r.err != nil {
			return nil, r.err
		}
	}
	return r.lines, nil
}

// A lineReader reads lines of a text in order, through a window that it moves along.
type lineReader struct {
	chunker  *chunk.Reader
	text     io.ReaderAt
	size     int64
	matches  []LineMatch // still to come
	nearby   []LineMatch // the matches that may be among the context
	sections section.Locator
	lines    []Line // read so far
	err      error

	window []byte
	base   int64
	line   []byte // the last one found

	nextOffset, nextLine int64
}

// find sets line to the one that holds an offset, and returns where it starts.
func (r *lineReader) find(offset int64) int64 {
	if offset < 0 || offset >= r.size {
		r.err = ErrChanged
	}
	for margin := int64(256); r.err == nil; margin *= 4 {
		if at := offset - r.base; at >= 0 && at < int64(len(r.window)) {
			start, length := bytes.LastIndexByte(r.window[:at], '\n')+1, bytes.IndexByte(r.window[at:], '\n')+1
			if length == 0 && r.base+int64(len(r.window)) == r.size {
				length = len(r.window) - int(at)
			}
			if (start > 0 || r.base == 0) && length > 0 {
				r.line = r.window[start : int(at)+length]
				return r.base + int64(start)
			}
		}
		r.load(offset, margin)
	}
	r.line = nil
	return 0
}

// load reads around an offset, and on through the matches that follow closely.
func (r *lineReader) load(offset, margin int64) {
	const closeBy, farthest = 4 << 10, 128 << 10
	end := offset
	for _, match := range r.matches {
		next := match.Spans[0].Start
		if next-end > closeBy || next-offset > farthest {
			break
		}
		end = max(end, next)
	}
	r.base, end = max(offset-margin, 0), min(end+margin, r.size)
	length := int(end - r.base)
	if r.window, r.err = r.chunker.Read(r.text, r.base, length); r.err == nil && len(r.window) < length {
		r.err = ErrChanged
	}
}

// emit adds the next line, which is context unless it has a match.
func (r *lineReader) emit(match *LineMatch) {
	if i, found := slices.BinarySearchFunc(r.nearby, r.nextLine, compareLine); found && match == nil {
		match = &r.nearby[i]
	}
	line := Line{Number: r.nextLine + 1, Offset: r.nextOffset}
	r.find(line.Offset)
	r.nextOffset, r.nextLine = line.Offset+int64(len(r.line)), line.Number
	if match != nil && r.err == nil {
		line.Spans = slices.Clone(match.Spans)
		start, end := match.first.Start-line.Offset, match.first.End-line.Offset
		if start < 0 || end > int64(len(r.line)) || xxh3.Hash(r.line[start:end]) != match.hash {
			r.err = ErrChanged
		}
	}
	if r.err == nil {
		line.setText(r.line, r.sections.Kind != "")
		line.Page, line.Section, r.err = r.sections.Locate(line.Offset)
		r.lines = append(r.lines, line)
	}
}

// setText sets the text to show, and makes the offset and the spans fit it.
func (l *Line) setText(whole []byte, hasSections bool) {
	text := whole
	if l.Offset == 0 {
		text = bytes.TrimPrefix(text, []byte("\ufeff"))
	}
	if hasSections {
		text = bytes.TrimLeft(text, "\f")
	}
	l.Offset += int64(len(whole) - len(text))
	for _, end := range []string{"\r\n", "\n"} {
		if rest, ok := bytes.CutSuffix(text, []byte(end)); ok {
			text, l.End = rest, end
			break
		}
	}
	l.Text = string(text)
	inLine := func(offset int64) int64 { return min(max(offset-l.Offset, 0), int64(len(text))) }
	for i, span := range l.Spans {
		l.Spans[i] = Span{inLine(span.Start), inLine(span.End)}
	}
}
