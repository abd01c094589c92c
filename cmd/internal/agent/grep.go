package agent

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/search"
)

const grepDescription = `Find every line that matches a regular expression, in the order of the paths. Use it ` +
	`for exact text, error messages, code with punctuation, and all the uses of a name. For a topic, or to get ` +
	`the most relevant files first, use search. The syntax is ripgrep's: no look-around or backreferences, and ` +
	`( [ { . * need a backslash unless literal is set. PDFs, office files and mail are searched as their text.`

type grepArguments struct {
	Pattern    string `json:"pattern" jsonschema:"A regular expression, such as: func \\w+Timeout\\("`
	Literal    bool   `json:"literal,omitempty" jsonschema:"Take the pattern as plain text."`
	IgnoreCase bool   `json:"ignore_case,omitempty" jsonschema:"Match in any case."`
	Multiline  bool   `json:"multiline,omitempty" jsonschema:"Let a match cross line ends, by \\n or \\s."`
	fileChoice
	Context   int  `json:"context,omitempty" jsonschema:"Lines to show before and after each match. At most 10."`
	FilesOnly bool `json:"files_only,omitempty" jsonschema:"Show only paths, with their numbers of matching lines."`
	Limit     int  `json:"limit,omitempty" jsonschema:"Matching lines to show, or files with files_only. Default 50."`
	Offset    int  `json:"offset,omitempty" jsonschema:"Lines or files to skip, for the next page."`
}

// maxCounted is how many matching lines beyond a page are counted before the search stops.
const maxCounted = 10_000

func (t tools) grep(ctx context.Context, in grepArguments) (string, error) {
	opts := search.GrepOptions{
		Fixed: in.Literal, IgnoreCase: in.IgnoreCase, Multiline: in.Multiline,
		SortByPath: true, Decoded: true, KeepMarkup: true,
	}
	var err error
	opts.Under, opts.Globs, err = in.parse()
	if err := cmp.Or(err, checkNotNegative("context, limit and offset", in.Context, in.Limit, in.Offset)); err != nil {
		return "", err
	}
	g := &grepPage{offset: in.Offset, limit: amount(in.Limit, 50, maxAnswerBytes), filesOnly: in.FilesOnly}
	if !in.FilesOnly {
		g.context = int64(min(in.Context, 10))
		opts.Before, opts.After = int(g.context), int(g.context)
	}
	var summary search.GrepSummary
	for line, err := range t.backend.Grep(ctx, in.Pattern, opts, &summary) {
		if err != nil {
			return "", explainPatternError(err)
		}
		if g.take(line); g.beyond > maxCounted {
			break
		}
	}
	if g.endFile(); g.lines == 0 {
		summary.Skipped = append(summary.Skipped, t.skippedUnder(ctx, opts.Under)...)
	}
	if g.lines+summary.Files+len(summary.Skipped) == 0 && in.fileChoice != (fileChoice{}) {
		return "", in.noFiles()
	}
	g.noteSkipped(summary.Skipped)
	g.noteTotals(summary.Files)
	return g.String(), nil
}

// explainPatternError puts the tool's arguments in the place of the flags that a message advises.
func explainPatternError(err error) error {
	if _, isMistake := errors.AsType[*search.QueryError](err); !isMistake {
		return err
	}
	arguments := strings.NewReplacer(
		"use --fixed-strings", "set literal=true",
		"use --multiline (-U)", "set multiline=true",
	)
	return errors.New(arguments.Replace(err.Error()))
}

// A grepPage chooses, from all the lines that grep finds, those of one page. The items of a page are matching
// lines, or with filesOnly files.
type grepPage struct {
	page
	offset, limit int
	context       int64
	filesOnly     bool

	lines, files int // that have matched so far
	shown        int // items
	full         bool
	beyond       int // matching lines since the page was full

	// These are about the current file.
	name      string
	matching  int
	lastLine  int64         // the number of the last line shown, or 0
	lastMatch int64         // and of the last matching one
	before    []search.Line // context that waits for its match
}

func (g *grepPage) take(found search.GrepLine) {
	if found.Name != g.name {
		g.endFile()
		g.name, g.matching, g.lastLine, g.lastMatch, g.before = found.Name, 0, 0, 0, nil
		g.files++
	}
	if found.Context {
		isAfter := g.lastMatch > 0 && found.Number == g.lastLine+1 && found.Number <= g.lastMatch+g.context
		if isAfter && g.add(resultLine(found.Line, "-")) {
			g.lastLine++
		} else if !g.full {
			g.before = append(g.before, found.Line)
		}
		return
	}
	g.lines++
	if g.matching++; g.full {
		g.beyond++
	} else if !g.filesOnly && g.lines > g.offset && g.addItem(g.withContext(found.Line)) {
		g.lastLine, g.lastMatch = found.Number, found.Number
	}
	g.before = g.before[:0]
}

// withContext returns a matching line with all that must be shown before it.
func (g *grepPage) withContext(match search.Line) string {
	for len(g.before) > 0 && g.before[0].Number < match.Number-g.context {
		g.before = g.before[1:]
	}
	var text strings.Builder
	switch first := match.Number - int64(len(g.before)); {
	case g.lastLine == 0 && g.shown == 0:
		text.WriteString(documentName(g.name, "") + "\n")
	case g.lastLine == 0:
		text.WriteString("\n" + documentName(g.name, "") + "\n")
	case g.context > 0 && first > g.lastLine+1:
		text.WriteString("--\n")
	}
	for _, line := range g.before {
		text.WriteString(resultLine(line, "-"))
	}
	return text.String() + resultLine(match, ":")
}

func (g *grepPage) endFile() {
	if g.filesOnly && g.files > g.offset && !g.full {
		g.addItem(fmt.Sprintf("%s (%d)\n", documentName(g.name, ""), g.matching))
	}
}

// addItem reports whether the page had room.
func (g *grepPage) addItem(text string) bool {
	if g.full = g.shown == g.limit || !g.add(text); !g.full {
		g.shown++
	}
	return !g.full
}

func (g *grepPage) noteTotals(searched int) {
	total := termtext.Count(g.lines, "matching line") + " in " + termtext.Count(g.files, "file")
	if g.beyond > maxCounted {
		total = "at least " + total
	}
	items, narrow := "Matches", ", or get an overview with files_only=true"
	if g.filesOnly {
		items, narrow = "Files", ""
	}
	switch next := g.offset + g.shown; {
	case g.lines == 0:
		g.note("No match in %s.", termtext.Count(searched, "file"))
	case g.shown == 0:
		g.note("There are only %s: use a smaller offset.", total)
	case g.full:
		g.note("%s %d-%d of %s. For more, repeat with offset=%d%s.", items, g.offset+1, next, total, next, narrow)
	default:
		g.note("No more: %s.", total)
	}
}
