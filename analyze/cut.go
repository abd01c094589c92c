package analyze

import (
	"bytes"
	"unicode/utf8"
)

// Cut returns where to end a piece of a longer text, so that the pieces yield
// the same words as the whole. It prefers the end of a line. Only a word that
// fills all of the piece is cut in two.
func Cut(piece []byte) int {
	if end := lastLineEnd(piece); end > 0 {
		return end
	}
	var t Tokenizer
	for end := len(piece); end > 0; end -= stripeSize {
		start := max(end-stripeSize, 0)
		if t.masks.plainPrefix(piece[start:]) == stripeSize {
			continue
		}
		for i := end - 1; i >= start; i-- {
			if !isRunByte(piece[i]) && piece[i] != '+' {
				return i + 1
			}
		}
	}
	whole := len(piece)
	for i := len(piece) - 1; i > 0 && i >= len(piece)-utf8.UTFMax; i-- {
		if utf8.RuneStart(piece[i]) {
			whole = i // its character may be incomplete
			break
		}
	}
	t.Reset(piece[:whole], nil)
	cut, previousEnd := 0, 0
	for batch := t.Next(); len(batch) > 0; batch = t.Next() {
		for _, token := range batch {
			if token.Start >= previousEnd {
				cut = token.Start
			}
			previousEnd = token.End
		}
	}
	if cut == 0 {
		return whole
	}
	return cut
}

// lastLineEnd returns the offset after the last line end, or 0. Only the forward
// search uses vector instructions, so that one rules out the stripes without any.
func lastLineEnd(text []byte) int {
	for end := len(text); end > 0; end -= stripeSize {
		start := max(end-stripeSize, 0)
		if bytes.IndexByte(text[start:end], '\n') >= 0 {
			return start + bytes.LastIndexByte(text[start:end], '\n') + 1
		}
	}
	return 0
}
