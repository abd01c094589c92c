package extract

import (
	"bufio"
	"io"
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
	out      *bufio.Writer
	err      error
	pending  gap
	newlines int // line ends of the source, which replace the next gap so that line numbers stay the same
	midLine  bool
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
	l.pending = noGap
}

// finish ends the last line.
func (l *layout) finish() error {
	if l.midLine {
		_ = l.out.WriteByte('\n')
	}
	return l.out.Flush()
}
