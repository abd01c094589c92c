// Package printer writes search results in ripgrep's formats.
package printer

import (
	"bufio"
	"strconv"
	"strings"

	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/search"
)

// A Format is what is printed for each file.
type Format int

// The formats for people and for line-based tools.
const (
	Lines Format = iota
	Paths
	Counts
	Vimgrep      // a line for each match
	VimgrepLines // the same, for only the first match of each line
)

const (
	pathColour   = "\x1b[35m"
	numberColour = "\x1b[32m"
	matchColour  = "\x1b[1;31m"
	faint        = "\x1b[2m"
	reset        = "\x1b[0m"
)

// Text prints files as text. Write errors stay in Out.
type Text struct {
	Out    *bufio.Writer
	Format Format
	// Width is that of the terminal, or 0 for a pipe. A terminal gets headings and
	// clipped lines.
	Width      int
	Colour     bool
	Hyperlinks bool // make each path a link to its file
	Null       bool // end paths with a zero byte
	Context    bool // lines come in groups, which are set apart

	started      bool
	linked, link string // the last path, and the start of its hyperlink
	// From the first message or member on, counts are held back, to print one sum for each path.
	paths  []string
	counts map[string]int
}

// File prints one file.
func (t *Text) File(file search.File) {
	switch {
	case t.Format == Counts:
		t.count(file)
	case t.Format == Paths:
		t.path(file.Path, '\n')
	case t.isVimgrep() && len(file.Lines) == 0: // it matches by name, and an editor needs a place to open
		t.vimgrep(file, search.Line{Number: 1, Matches: []search.Span{{}}})
	case t.isVimgrep():
		t.lines(file)
	case t.Format == Lines && t.Width > 0:
		t.headed(file)
	case len(file.Lines) == 0:
		t.heading(file)
	default:
		t.lines(file)
	}
	t.started = true
}

func (t *Text) count(file search.File) {
	if file.Part == "" && t.counts == nil {
		t.printCount(file.Path, file.Matching)
		return
	}
	if t.counts == nil {
		t.counts = map[string]int{}
	}
	if _, seen := t.counts[file.Path]; !seen {
		t.paths = append(t.paths, file.Path)
	}
	t.counts[file.Path] += file.Matching
}

func (t *Text) printCount(path string, count int) {
	t.path(path, ':')
	t.write(strconv.Itoa(count), "\n")
}

// End prints what was held back. It must follow the last file.
func (t *Text) End() {
	for _, path := range t.paths {
		t.printCount(path, t.counts[path])
	}
}

// DocumentName returns a path, and after it the part of that file if there is one.
func DocumentName(path, part string) string {
	if part == "" {
		return path
	}
	return path + " [" + part + "]"
}

func (t *Text) heading(file search.File) {
	if file.Part == "" {
		t.path(file.Path, '\n')
		return
	}
	t.path(file.Path, ' ')
	t.paint("", "["+file.Part+"]")
	t.write("\n")
}

// part prints the name of a message or member before one of its lines, where there is no heading.
func (t *Text) part(file search.File) {
	if file.Part != "" {
		t.paint(faint, "["+file.Part+"] ")
	}
}

func (t *Text) write(parts ...string) {
	for _, part := range parts {
		_, _ = t.Out.WriteString(part)
	}
}

// paint writes text from a file, in a colour. It escapes control characters for a terminal, and also whenever
// colour is on, since that output reaches a terminal through a pager.
func (t *Text) paint(colour, text string) {
	if t.Width > 0 || t.Colour || t.Hyperlinks {
		text = termtext.Safe(text)
	}
	if t.Colour && colour != "" {
		t.write(colour, text, reset)
	} else {
		t.write(text)
	}
}

func (t *Text) path(path string, separator byte) {
	if t.Hyperlinks && path != t.linked {
		t.linked, t.link = path, linkTo(path)
	}
	t.write(t.link)
	if t.paint(pathColour, path); t.link != "" {
		t.write(endOfLink)
	}
	if t.Null {
		separator = 0
	}
	_ = t.Out.WriteByte(separator)
}

func (t *Text) headed(file search.File) {
	if t.started {
		t.write("\n")
	}
	t.heading(file)
	t.lines(file)
	if hidden := HiddenLines(file); hidden > 0 {
		t.paint(faint, "… and "+termtext.Count(hidden, "more line"))
		t.write("\n")
	}
}

// HiddenLines returns how many of a file's matching lines are not among its Lines.
func HiddenLines(file search.File) int {
	hidden := file.Matching
	for _, line := range file.Lines {
		hidden -= min(len(line.Matches), 1)
	}
	return hidden
}

func (t *Text) lines(file search.File) {
	headed := t.Width > 0 && !t.isVimgrep()
	for i, line := range file.Lines {
		if t.Context && (i > 0 && line.Number > file.Lines[i-1].Number+1 || i == 0 && t.started && !headed) {
			t.write("--\n")
		}
		if t.isVimgrep() && len(line.Matches) > 0 {
			t.vimgrep(file, line)
			continue
		}
		separator := ":"
		if len(line.Matches) == 0 {
			separator = "-"
		}
		label := strconv.FormatInt(line.Number, 10)
		if !headed {
			t.path(file.Path, separator[0])
		} else {
			line = Clip(line, t.Width-len(label+separator+SectionLabel(line)))
		}
		t.paint(numberColour, label)
		if t.write(separator); !headed {
			t.part(file)
		}
		t.text(line)
	}
}

func (t *Text) isVimgrep() bool { return t.Format == Vimgrep || t.Format == VimgrepLines }

// vimgrep prints a line with the column of each match, or of the first.
func (t *Text) vimgrep(file search.File, line search.Line) {
	for _, match := range line.Matches {
		t.path(file.Path, ':')
		t.paint(numberColour, strconv.FormatInt(line.Number, 10))
		t.write(":", strconv.Itoa(match.Start+1), ":")
		t.part(file)
		t.text(line)
		if t.Format == VimgrepLines {
			break
		}
	}
}

// SectionLabel names the page, sheet, slide or cell that a line is in, if any.
func SectionLabel(line search.Line) string {
	switch s := line.Section; {
	case line.Page > 0:
		return "Page " + strconv.Itoa(line.Page) + ": "
	case s == nil:
		return ""
	case s.Name != "":
		return `Sheet "` + s.Name + `": `
	default:
		return strings.ToUpper(s.Kind[:1]) + s.Kind[1:] + " " + strconv.Itoa(s.Number) + ": "
	}
}

func (t *Text) text(line search.Line) {
	if label := SectionLabel(line); label != "" {
		t.paint(faint, label)
	}
	at := 0
	for _, match := range line.Matches {
		t.paint("", line.Text[at:match.Start])
		t.paint(matchColour, line.Text[match.Start:match.End])
		at = match.End
	}
	t.paint("", line.Text[at:])
	t.write("\n")
}
