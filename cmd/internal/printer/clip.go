package printer

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/search"
)

// Clip cuts a line down to so many columns, keeping its first match in view.
func Clip(line search.Line, room int) search.Line {
	const ellipsis, narrowest = "…", 20
	room = max(room, narrowest)
	if fitting(line.Text, room) == len(line.Text) {
		return line
	}
	start := len(line.Text) - len(strings.TrimLeft(line.Text, " \t"))
	if len(line.Matches) > 0 && start+fitting(line.Text[start:], room-2) < line.Matches[0].End {
		start = max(start, backFrom(line.Text, line.Matches[0].Start, room/3))
	}
	var before, after string
	if strings.TrimSpace(line.Text[:start]) != "" {
		before = ellipsis
	}
	end := start + fitting(line.Text[start:], room-2)
	if end < len(line.Text) {
		after = ellipsis
	}
	var matches []search.Span
	for _, match := range line.Matches {
		if shift := len(before) - start; match.Start < end {
			matches = append(matches, search.Span{Start: match.Start + shift, End: min(match.End, end) + shift})
		}
	}
	line.Text, line.Matches = before+line.Text[start:end]+after, matches
	return line
}

// fitting returns how many bytes of text fit in so many columns.
func fitting(text string, room int) (size int) {
	for size < len(text) {
		r, n := utf8.DecodeRuneInString(text[size:])
		if room -= columns(r, text[size:size+n]); room < 0 {
			break
		}
		size += n
	}
	return size
}

// backFrom returns the offset that lies so many columns before another.
func backFrom(text string, offset, room int) int {
	for offset > 0 {
		r, n := utf8.DecodeLastRuneInString(text[:offset])
		if room -= columns(r, text[offset-n:offset]); room < 0 {
			break
		}
		offset -= n
	}
	return offset
}

// columns returns the most terminal columns that a character can take.
func columns(r rune, encoded string) int {
	switch kind, shown := width.LookupRune(r).Kind(), termtext.Safe(encoded); {
	case shown != encoded:
		return len(shown)
	case r == '\t':
		return 8
	case unicode.Is(unicode.Mn, r):
		return 0
	case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
		return 2
	}
	return 1
}
