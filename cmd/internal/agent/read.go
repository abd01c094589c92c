package agent

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/cmd/internal/backend"
	"github.com/sigsearch/sigsearch/cmd/internal/printer"
	"github.com/sigsearch/sigsearch/internal/text/extract"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
)

const readDescription = `Read a range of numbered lines of a file. Use it after search or grep, whose paths and ` +
	`line numbers it takes, and ask for just the lines that you need. A PDF, office file, web page or message is ` +
	`given as its text.`

const defaultReadLines = 200

type readArguments struct {
	Path      string `json:"path" jsonschema:"The file, as search and grep print it."`
	Part      string `json:"part,omitempty" jsonschema:"The message or archive member, if search printed a part."`
	StartLine int    `json:"start_line,omitempty" jsonschema:"The first line. Default 1."`
	EndLine   int    `json:"end_line,omitempty" jsonschema:"The last line. By default 200 lines are read."`
	StartByte int    `json:"start_byte,omitempty" jsonschema:"Where to start within a very long first line."`
	Markup    bool   `json:"markup,omitempty" jsonschema:"Give the source of an HTML file, not only its text."`
}

func (in readArguments) parse() (want backend.LineRange, err error) {
	err = checkNotNegative("start_line, end_line and start_byte", in.StartLine, in.EndLine, in.StartByte)
	if err != nil {
		return want, err
	}
	want = backend.LineRange{
		Part: in.Part, From: int64(max(in.StartLine, 1)), Skip: int64(in.StartByte), Markup: in.Markup, Count: true,
		MaxLines: defaultReadLines, MaxBytes: maxAnswerBytes, MaxLineBytes: maxAnswerBytes,
	}
	if in.EndLine > 0 {
		want.MaxLines = min(in.EndLine-int(want.From)+1, maxAnswerBytes)
	}
	if want.MaxLines < 1 {
		return want, errors.New("end_line is before start_line: give the number of the last line, not a count")
	}
	want.Name, err = parsePath(in.Path)
	return want, err
}

func (t tools) read(ctx context.Context, in readArguments) (string, error) {
	want, err := in.parse()
	if err != nil {
		return "", err
	}
	text, err := t.backend.Read(ctx, want)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return "", t.explainUnread(ctx, want)
	case err != nil:
		return "", err
	case len(text.Lines) == 0 && text.Total == 0:
		return "[The file has no text.]", nil
	case len(text.Lines) == 0:
		return "", fmt.Errorf("there are only %s: use a smaller start_line", termtext.Count(int(text.Total), "line"))
	}
	var p page
	if text.Format == string(extract.HTML) && !in.Markup && in.Part == "" {
		p.note("This is the text of a web page. For its source, set markup=true.")
	}
	if text.HasParts {
		p.note("These are grep's line numbers, through all the parts. For those of search, give its part.")
	}
	addLines(&p, text, want.Skip)
	return p.String(), nil
}

// explainUnread says why the backend has no such text. It does not reveal whether a file exists out of reach.
func (t tools) explainUnread(ctx context.Context, want backend.LineRange) error {
	for _, file := range t.skippedUnder(ctx, want.Name) {
		if file.Name == want.Name && file.Part == want.Part {
			return fmt.Errorf("%q has no text to read: %s", want.Name, file.Reason)
		}
	}
	if want.Part != "" {
		return fmt.Errorf("there is no %q with the part %q: give both as search printed them", want.Name, want.Part)
	}
	return fmt.Errorf("%q cannot be read: it does not exist, has no text, or is a folder, a link, hidden or ignored. "+
		`To list files, call grep with pattern "^", files_only=true and a path or glob`, want.Name)
}

// addLines fills a page with lines, the first of which starts at a byte, and notes where to go on.
func addLines(p *page, text *backend.Excerpt, skipped int64) {
	first, section, total := text.Lines[0].Number, "", ""
	if text.Total > 0 {
		total = fmt.Sprintf(" of %d", text.Total)
	}
	for i, line := range text.Lines {
		start := fmt.Sprintf("%d:", line.Number)
		if label := printer.SectionLabel(line.Line); label != section {
			section, start = label, "["+shorten(strings.TrimSuffix(label, ": "), 100)+"]\n"+start
		}
		shown, used := fit(line.Text, p.room()-len(start+"\n"))
		switch {
		case used == len(line.Text) && p.add(start+shown+"\n"):
		case i > 0:
			p.note("Lines %d-%d%s. For more, repeat with start_line=%d.", first, line.Number-1, total, line.Number)
			return
		default:
			p.add(start + shown + "\n")
			const cut = "Line %d%s has %d bytes and is cut. " +
				"For the rest, use start_line=%[1]d start_byte=%[4]d; or go on to the next line."
			p.note(cut, first, total, line.Length, skipped+int64(used))
			return
		}
	}
	if last := text.Lines[len(text.Lines)-1].Number; text.More {
		p.note("Lines %d-%d%s. For more, use start_line=%d.", first, last, total, last+1)
	} else {
		p.note("Lines %d-%d%s: the end.", first, last, total)
	}
}

// fit returns as much of a text as fits in so many bytes of valid UTF-8, and how much of the text that is.
func fit(text string, room int) (_ string, used int) {
	var valid strings.Builder
	for used < len(text) {
		r, size := utf8.DecodeRuneInString(text[used:])
		if valid.Len()+utf8.RuneLen(r) > room {
			break
		}
		valid.WriteRune(r)
		used += size
	}
	return valid.String(), used
}
