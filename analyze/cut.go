package analyze

import (
	"bytes"
	"unicode/utf8"
)

// Cut returns where to end a piece of a longer text, so that the pieces yield
// the same words as the whole. It prefers the end of a line. Only a word that
// fills all of the piece is cut in two.
func Cut(piece []byte) int {
	if i := bytes.LastIndexByte(piece, '\n'); i >= 0 {
		return i + 1
	}
	for i := len(piece) - 1; i >= 0; i-- {
		if !isRunByte(piece[i]) && piece[i] != '+' {
			return i + 1
		}
	}
	whole := len(piece)
	for i := len(piece) - 1; i > 0 && i >= len(piece)-utf8.UTFMax; i-- {
		if utf8.RuneStart(piece[i]) {
			whole = i // its character may be incomplete
			break
		}
	}
	var t Tokenizer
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
