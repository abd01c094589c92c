package analyze

import (
	"bytes"
	"unicode/utf8"
)

// Cut returns where to end a piece of a longer text, so that the pieces yield
// the same words as the whole. It prefers the end of a line. Only a word that
// fills all of the piece is cut in two. For second readings to be the same too,
// the piece must have at least 16 KiB.
func Cut(piece []byte) int {
	end := lastLineEnd(piece)
	for end > 0 && endsInHyphen(piece[:end]) {
		end = lastLineEnd(piece[:end-1])
	}
	if end > 0 {
		return end
	}
	// An escape that the piece's end cuts short cannot be recognised, so keep clear of the end.
	cut, between := cutBetweenWords(piece)
	if safe := len(piece) - longestEscape; between && cut > safe && safe > longestEscape {
		if earlier, between := cutBetweenWords(piece[:safe]); between {
			cut = earlier
		}
	}
	var f stretchFinder
	f.reset(piece, nil, new(foldCache))
	for f.next() && f.start < cut {
		if f.start > 0 && f.end > cut {
			return f.start
		}
	}
	return cut
}

// endsInHyphen reports whether a word at the end of some lines may go on in the next.
func endsInHyphen(lines []byte) bool {
	const enough = longestWrap + 2*utf8.UTFMax
	tail := bytes.TrimRight(lines[max(len(lines)-enough, 0):], whiteSpace)
	last, size := utf8.DecodeLastRune(tail)
	if !isHyphen(last) || len(tail) == size {
		return false
	}
	before := tail[len(tail)-size-1]
	return isRunByte(before) || before == '}'
}

// cutBetweenWords returns the last offset in a piece that is between plain words, and
// false if one word fills the piece.
func cutBetweenWords(piece []byte) (_ int, between bool) {
	var t Tokenizer
	for end := len(piece); end > 0; end -= stripeSize {
		start := max(end-stripeSize, 0)
		if t.masks.plainPrefix(piece[start:]) == stripeSize {
			continue
		}
		for i := end - 1; i >= start; i-- {
			if !isRunByte(piece[i]) && piece[i] != '+' {
				return i + 1, true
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
		return whole, false
	}
	return cut, true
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
