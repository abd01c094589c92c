package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/cmd/internal/printer"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/search"
)

// Above these amounts, reading the unindexed files takes longer than the rest of a search.
const (
	muchUnindexedText  = 16 << 20
	manyUnindexedFiles = 1000
)

// hints prints the notes that follow a search: what was left out, and why nothing matched.
type hints struct {
	*searchRun
	search.Summary
	w io.Writer
}

func (h hints) note(message string) { note(h.w, message) }

func (s *searchRun) printHints(w io.Writer, onTerminal bool) {
	h := hints{s, s.summary, w}
	// Hidden lines need no note on a terminal, which shows their number, or after -m.
	linesLeft := s.linesLeft && !onTerminal && !s.cmd.Flags().Changed("max-count")
	switch {
	case h.More && linesLeft:
		h.note("more files match (" + describeTotal(h.Total) + "), and more lines; use --limit N, -m N or --all")
	case h.More:
		h.note("more files match (" + describeTotal(h.Total) + "); use --limit N or --all")
	case linesLeft:
		h.note("more lines match; use -m N or --all")
	case h.shown == 0:
		h.explainNoMatch()
	}
	h.explainHabits()
	h.listSkipped()
	read := fmt.Sprintf("read %s (%s)", termtext.Count(h.Unindexed, "file"), termtext.Bytes(h.UnindexedBytes))
	switch {
	case h.opts.Engine == search.Scan:
	case !h.Indexed && slices.ContainsFunc(h.indexable, func(x *search.Index) bool { return !x.Exists() }):
		h.note(describeUnindexed(h.cmd.Context(), "this search "+read, h.indexable...))
	case h.stdinCopy != "" || h.cluster != nil:
	case h.UnindexedBytes >= muchUnindexedText || h.Unindexed >= manyUnindexedFiles:
		advice := "the index lacks; `sigsearch index` updates it"
		setIf(h.flags.everywhere, &advice, "the indexes lack; --update updates them")
		h.note("this search " + read + " that " + advice)
	case !h.flags.everywhere:
		suggestWatcher(s.cmd, w, h.CheckTime, s.paths, s.flags.index)
	}
}

func describeTotal(total search.CountRange) string {
	if total.Min == total.Max {
		return termtext.Number(total.Min) + " in all"
	}
	return fmt.Sprintf("%s to %s in all", termtext.Number(total.Min), termtext.Number(total.Max))
}

func (h hints) explainNoMatch() {
	const maxNamed = 3
	if h.Searched == 0 {
		h.note("there was no text file to search; check the paths, -g and -t, or try --hidden or --no-ignore")
	} else {
		for _, word := range h.Absent[:min(len(h.Absent), maxNamed)] {
			h.note(h.describeAbsent(word))
		}
	}
	h.mentionNames()
	h.mentionLeftOut()
	switch {
	case h.opts.Any || h.patternNote() != "":
	case strings.Contains(h.query, "*") && regexp.MustCompile(`[\pL\pN]\*+[\pL\pN]`).MatchString(h.query):
		h.note("a * is a wildcard only at the start or end of a word; inside one it is punctuation")
	case len(h.Present) > 0 && isPlainLanguage(h.query):
		h.note("nothing matches all of that; for any of the words, try: " + typedSearch(h.cmd).With("any").String())
	}
}

// firstMatch returns the best file of another search, or "". That search is left out where the first had much to read.
func (h hints) firstMatch(query string, opts search.Options) string {
	if h.stdinCopy != "" || h.isPartial || h.UnindexedBytes >= muchUnindexedText {
		return ""
	}
	opts.Limit, opts.Detail, opts.CheckMore, opts.Explain = 1, search.PathsOnly, false, false
	opts.Cached = opts.Cached || h.Unindexed == 0
	for file, err := range h.stream(query, opts, nil) {
		if err == nil {
			return file.Path
		}
	}
	return ""
}

// mentionNames says so if a file would have matched with --names.
func (h hints) mentionNames() {
	if h.opts.Names || h.opts.WithinLine {
		return
	}
	opts := h.opts
	opts.Names = true
	if path := h.firstMatch(h.query, opts); path != "" {
		h.note(path + " matches if names count; try: " + typedSearch(h.cmd).With("names").String())
	}
}

// camelCasePhrase returns the parts of a name such as totalsByRegion as a phrase, if some file has that.
// It then is likely to be a piece of a longer name.
func (h hints) camelCasePhrase(word string) string {
	parts := regexp.MustCompile(`([\p{Ll}\pN])(\p{Lu})`).ReplaceAllString(word, "$1 $2")
	phrase := `"` + strings.ToLower(parts) + `"`
	if parts != word && !h.opts.Any && h.firstMatch(phrase, h.opts) != "" {
		return phrase
	}
	return ""
}

func (h hints) mentionLeftOut() {
	if n := h.LeftOut.BinaryFiles; n > 0 {
		h.note("this search left out " + termtext.Count(n, "binary file") + "; --binary reads them too")
	}
	if dirs := h.LeftOut.FoldersWithLinks; len(dirs) > 0 {
		where := cmp.Or(dirs[0], "the top folder")
		if len(dirs) > 1 {
			where += " and " + termtext.Count(len(dirs)-1, "other folder")
		}
		h.note("links to folders were not followed, in " + where + "; --follow enters them")
	}
}

// isPlainLanguage reports whether a query is several words, and --any would drop no operator from it.
func isPlainLanguage(query string) bool {
	words := strings.Fields(query)
	isOperator := func(word string) bool { return word == "NOT" || strings.HasPrefix(strings.TrimLeft(word, "("), "-") }
	return len(words) > 1 && !strings.ContainsAny(query, "*~=") && !slices.ContainsFunc(words, isOperator)
}

// explainHabits points out what works in ripgrep, and here silently means something else.
func (h hints) explainHabits() {
	if message := h.patternNote(); message != "" {
		h.note(message)
	}
	if h.flags.ignored {
		h.note(typedSearch(h.cmd).ForIgnored())
	}
	// Editors and scripts often leave an idle pipe on standard input, and need no note with every answer.
	mayFill := h.shown == 0 || termtext.Width(h.cmd.ErrOrStderr()) > 0
	if len(h.paths) == 0 && !h.flags.everywhere && h.cluster == nil && stdinHasInput(mayFill) {
		fixed := typedSearch(h.cmd).WithPath(stdinPath)
		h.note("this searched the current folder; to search standard input, try: " + fixed.String())
	}
}

func (h hints) listSkipped() {
	var faults []search.Skipped
	for _, skipped := range h.Skipped {
		if skipped.Fault || skipped.Named && h.shown == 0 {
			faults = append(faults, skipped)
		}
	}
	const maxListed = 5
	for i, fault := range faults {
		if i == maxListed && h.Indexed && h.cluster == nil {
			const rest = "%d more were not searched; `sigsearch index` and `sigsearch status --skipped` list them"
			h.note(fmt.Sprintf(rest, len(faults)-i))
			break
		}
		if fault.Named && h.stdinCopy != "" && strings.HasSuffix(filepath.ToSlash(h.stdinCopy), "/"+fault.Name) {
			fault.Name = stdinName
		}
		h.note(printer.DocumentName(fault.Name, fault.Part) + " was not searched: " + fault.Reason)
	}
}

func (h hints) describeAbsent(word string) string {
	message := fmt.Sprintf("no file has %q", word)
	if len(h.paths)+len(h.opts.Globs)+len(h.opts.Types) > 0 {
		message += " among the " + termtext.Count(h.Searched, "file") + " searched"
	}
	if strings.ContainsAny(word, "*~") {
		return message
	}
	if phrase := h.camelCasePhrase(word); phrase != "" {
		return message + "; its parts are found in a row by '" + phrase + "'"
	}
	// Without a suggestion the hint is still true.
	if h.cluster != nil && !h.isPartial {
		if suggestion, _ := h.cluster.Suggest(h.cmd.Context(), word); suggestion != "" {
			return message + fmt.Sprintf("; did you mean %q?", suggestion)
		}
	}
	tried := map[string]bool{}
	for _, index := range h.indexes {
		if tried[index.Root()] {
			continue
		}
		if suggestion, _ := index.Suggest(h.cmd.Context(), word); suggestion != "" {
			return message + fmt.Sprintf("; did you mean %q?", suggestion)
		}
		tried[index.Root()] = true
	}
	return message
}

// describeUnindexed says why a command had to read every file, and what to do about it.
func describeUnindexed(ctx context.Context, consequence string, indexes ...*search.Index) string {
	for _, index := range indexes {
		if index.Exists() {
			continue
		}
		if _, err := index.Status(ctx); errors.Is(err, fs.ErrPermission) {
			return consequence + ", as " + err.Error()
		}
	}
	return "no index, so " + consequence + "; `sigsearch index` makes one"
}
