package server

import (
	"strings"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/search"
)

type line struct {
	Number  int64           `json:"number"`
	Page    int             `json:"page,omitempty"`
	Section *search.Section `json:"section,omitempty"`
	Text    string          `json:"text"`
	Matches []span          `json:"matches,omitempty"`
	Clipped bool            `json:"clipped,omitempty"`
}

type span struct {
	Start int `json:"start"`
	End   int `json:"end"`
}

const ellipsis = "…"

// newLine clips a line to about so many bytes around its first match, and makes
// it valid UTF-8. The matches move with the text.
func newLine(l search.Line, room int) line {
	start, end := 0, len(l.Text)
	if end > room {
		if len(l.Matches) > 0 && l.Matches[0].End > room {
			start = characterStart(l.Text, max(l.Matches[0].Start-room/4, 0))
		}
		end = characterStart(l.Text, start+room)
	}
	out := line{Number: l.Number, Page: l.Page, Section: l.Section, Clipped: end-start < len(l.Text)}
	out.Matches = make([]span, 0, len(l.Matches))
	var text strings.Builder
	text.Grow(end - start)
	if start > 0 {
		text.WriteString(ellipsis)
	}
	copyUpTo := func(offset int) int {
		offset = max(start, min(offset, end))
		text.WriteString(strings.ToValidUTF8(l.Text[start:offset], "\uFFFD"))
		start = offset
		return text.Len()
	}
	for _, match := range l.Matches {
		if moved := (span{copyUpTo(match.Start), copyUpTo(match.End)}); moved.Start < moved.End {
			out.Matches = append(out.Matches, moved)
		}
	}
	if copyUpTo(end); end < len(l.Text) {
		text.WriteString(ellipsis)
	}
	out.Text = text.String()
	return out
}

// characterStart returns the start of the character at an offset, or the end of the text.
func characterStart(text string, offset int) int {
	if offset >= len(text) {
		return len(text)
	}
	for at := offset; at >= 0 && at > offset-utf8.UTFMax; at-- {
		if utf8.RuneStart(text[at]) {
			return at
		}
	}
	return offset
}
