package extract

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"golang.org/x/net/html"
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
	newlines int // of the source, to be written at the next gap
	midLine  bool
}

func newLayout(w io.Writer) *layout { return &layout{out: bufio.NewWriterSize(w, 16<<10)} }

func (l *layout) separate(g gap) { l.pending = max(l.pending, g) }

// words writes text, in which any run of white space is one gap.
func (l *layout) words(text []byte) {
	for len(text) > 0 {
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

// maxToken bounds a tag, or a run of text without one, which the tokeniser holds whole.
const maxToken = 64 << 20

// tokenise calls each for every token of source, until the end or an error.
func tokenise(source io.Reader, xml bool, each func(*html.Tokenizer, html.TokenType) error) error {
	const byteOrderMark = "\ufeff"
	buffered := bufio.NewReader(source)
	start, err := buffered.Peek(len(byteOrderMark))
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if string(start) == byteOrderMark {
		_, _ = buffered.Discard(len(start))
	}
	tokens := html.NewTokenizer(buffered)
	tokens.SetMaxBuf(maxToken)
	tokens.AllowCDATA(xml)
	for kind := tokens.Next(); kind != html.ErrorToken; kind = tokens.Next() {
		if err := each(tokens, kind); err != nil {
			return err
		}
	}
	switch err := tokens.Err(); {
	case errors.Is(err, html.ErrBufferExceeded):
		return &Refusal{Reason: fmt.Sprintf("oversized: a single tag or run of text has over %d MiB", maxToken>>20)}
	case !errors.Is(err, io.EOF):
		return err
	}
	return nil
}

func isTag(kind html.TokenType) bool {
	return kind == html.StartTagToken || kind == html.EndTagToken || kind == html.SelfClosingTagToken
}

// localName returns the name of the current tag in small letters, without a namespace prefix.
func localName(tokens *html.Tokenizer) []byte {
	name, _ := tokens.TagName()
	return name[bytes.LastIndexByte(name, ':')+1:]
}
