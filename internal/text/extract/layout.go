package extract

import (
	"bufio"
	"bytes"
	"io"
	"slices"
	"strconv"
)

// gap is what separates two pieces of text. Where several meet, the widest is written.
type gap uint8

const (
	noGap gap = iota
	wordGap
	cellGap
	lineGap
)

// layout writes text with single gaps between its pieces, and none at the ends of a line.
type layout struct {
	out       *bufio.Writer
	err       error
	pending   gap
	newlines  int // line ends of the source, which replace the next gap so that line numbers stay the same
	midLine   bool
	sections  int // how many have been started
	heading   headingCopy
	formFeeds int // how many have been written; the rest wait for the next text
}

func newLayout(w io.Writer) *layout { return &layout{out: bufio.NewWriterSize(w, 16<<10)} }

func (l *layout) separate(g gap) { l.pending = max(l.pending, g) }

// words writes text, in which any run of white space is one gap.
func (l *layout) words(text []byte) {
	for len(text) > 0 && l.err == nil {
		end := 0
		for end < len(text) && text[end] > ' ' {
			end++
		}
		if end > 0 {
			if l.heading.open {
				l.heading.add(text[:end], l.pending != noGap)
			}
			l.writeGap()
			_, l.err = l.out.Write(text[:end]) // a bufio.Writer repeats its first error
			l.midLine = true
		}
		if end < len(text) {
			l.separate(wordGap)
			end++
		}
		text = text[end:]
	}
}

// line writes words on a line of their own.
func (l *layout) line(text []byte) {
	l.separate(lineGap)
	l.words(text)
	l.separate(lineGap)
}

// lines writes words, and keeps their line ends and tabs.
func (l *layout) lines(text []byte) {
	for len(text) > 0 {
		end := bytes.IndexAny(text, "\n\r\v\f\t")
		if end < 0 {
			l.words(text)
			return
		}
		if l.words(text[:end]); text[end] == '\t' {
			l.separate(cellGap)
		} else {
			l.separate(lineGap)
		}
		text = text[end+1:]
	}
}

// verbatim writes text with its own spaces and line ends.
func (l *layout) verbatim(text []byte) {
	if len(text) > 0 && l.err == nil {
		l.writeGap()
		_, l.err = l.out.Write(text)
		l.midLine = text[len(text)-1] != '\n'
	}
}

// startSection starts a slide or a cell, the first one too. See package section.
func (l *layout) startSection() {
	l.separate(lineGap)
	l.sections++
}

// startSheet starts a section whose first line is its name.
func (l *layout) startSheet(name []byte) {
	l.startSection()
	if !slices.ContainsFunc(name, func(c byte) bool { return c > ' ' }) {
		name = strconv.AppendInt(nil, int64(l.sections), 10)
	}
	l.line(name)
}

func (l *layout) writeGap() {
	if l.pending == noGap && l.midLine {
		return
	}
	if l.newlines == 0 && l.midLine {
		_ = l.out.WriteByte("  \t\n"[l.pending])
	}
	for ; l.newlines > 0; l.newlines-- {
		_ = l.out.WriteByte('\n')
	}
	for ; l.formFeeds < l.sections-1; l.formFeeds++ {
		_ = l.out.WriteByte('\f')
	}
	l.pending = noGap
}

// finish ends the last line.
func (l *layout) finish() error {
	if l.midLine {
		_ = l.out.WriteByte('\n')
	}
	l.midLine = false
	return l.out.Flush()
}
