package agent

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/cmd/internal/printer"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/search"
)

const (
	// maxAnswerBytes keeps an answer under the 25,000 tokens at which clients cut it, even at a token a byte.
	maxAnswerBytes = 24_000
	sizeNote       = " An answer holds at most 24,000 bytes, and its last line says how to get more."
	// maxNoteBytes is the part of that for the notes at the end, and the size of an error.
	maxNoteBytes = 2000
	// A line of a result is clipped to lineColumns, and where characters take no column to lineBytes.
	lineColumns, lineBytes = 240, 720
	maxNameBytes           = 3000
)

// A page is the text of one answer: results as long as they fit, and then notes in square brackets.
type page struct {
	results strings.Builder
	notes   []string
}

func (p *page) room() int { return maxAnswerBytes - maxNoteBytes - p.results.Len() }

// add adds some lines if all of them fit, and reports whether they did.
func (p *page) add(lines string) bool {
	if len(lines) > p.room() {
		return false
	}
	p.results.WriteString(lines)
	return true
}

// note adds a note. There is room for five.
func (p *page) note(format string, args ...any) {
	p.notes = append(p.notes, "["+shorten(fmt.Sprintf(format, args...), maxNoteBytes/5-len("[]\n"))+"]")
}

// noteSkipped tells of the files that something kept from being searched.
func (p *page) noteSkipped(skipped []search.Skipped) {
	var faults []string
	for _, file := range skipped {
		if isFault(file) {
			faults = append(faults, fmt.Sprintf("%s (%s)", documentName(file.Name, file.Part), file.Reason))
		}
	}
	slices.Sort(faults)
	if faults = slices.Compact(faults); len(faults) > 0 {
		const maxNamed = 2
		named := strings.Join(faults[:min(len(faults), maxNamed)], "; ")
		if len(faults) > maxNamed {
			named += fmt.Sprintf("; and %s more", termtext.Number(len(faults)-maxNamed))
		}
		p.note("Not searched: %s", named)
	}
}

func isFault(file search.Skipped) bool { return file.Fault }

func (p *page) String() string { return p.results.String() + strings.Join(p.notes, "\n") }

// shorten returns a text as valid UTF-8 of at most so many bytes. It leaves out the middle, since a message
// ends with its advice.
func shorten(text string, limit int) string {
	const ellipsis = "…"
	if text = strings.ToValidUTF8(text, "\uFFFD"); len(text) <= limit {
		return text
	}
	half := (limit - len(ellipsis)) / 2
	return strings.ToValidUTF8(text[:half]+ellipsis+text[len(text)-half:], "")
}

// documentName returns a path, and the part if there is one, as read takes them. A path that a line of text
// cannot hold is quoted as in Go.
func documentName(path, part string) string {
	if !utf8.ValidString(path) || strings.ContainsFunc(path, unicode.IsControl) || strings.HasPrefix(path, `"`) {
		path = strconv.Quote(path)
	}
	if part != "" {
		path += " part=" + strconv.Quote(part)
	}
	return shorten(path, maxNameBytes)
}

// resultLine returns a line of a result after its number and a separator. A long line is clipped around its
// first match, and says where read would find that.
func resultLine(line search.Line, separator string) string {
	clipped := printer.Clip(line, lineColumns)
	text, where := shorten(clipped.Text, lineBytes), ""
	if len(line.Matches) > 0 && line.Matches[0].Start > farInLine {
		where = fmt.Sprintf(" [at start_byte=%d]", line.Matches[0].Start)
	}
	return fmt.Sprintf("%d%s%s%s%s\n", line.Number, separator, shorten(printer.SectionLabel(line), 100), text, where)
}

// farInLine is the offset from which it is worth starting to read a line in its middle.
const farInLine = 2000
