package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/search"
)

// Above these amounts, reading the unindexed files takes longer than the rest of a search.
const (
	muchUnindexedText  = 16 << 20
	manyUnindexedFiles = 1000
)

const noStandardInput = "standard input is not searched, so save it to a file"

// hints prints notes on stderr after a search: what was left out, and why nothing matched.
type hints struct {
	cmd     *cobra.Command
	indexes search.Indexes
	query   string
	paths   []string
	opts    search.Options
	search.Summary
}

func (h hints) note(message string) { note(h.cmd.ErrOrStderr(), message) }

func (h hints) print(shown int, linesLeft bool) {
	switch {
	case h.More && linesLeft:
		h.note("more files match (" + describeTotal(h.Total) + "), and more lines; use --limit N, -m N or --all")
	case h.More:
		h.note("more files match (" + describeTotal(h.Total) + "); use --limit N or --all")
	case linesLeft:
		h.note("more lines match; use -m N or --all")
	case shown == 0:
		h.explainNoMatch()
	}
	h.listSkipped(shown)
	read := fmt.Sprintf("read %s (%s)", termtext.Count(h.Unindexed, "file"), termtext.Bytes(h.UnindexedBytes))
	switch {
	case h.opts.Engine == search.Scan:
	case !h.Indexed:
		h.note(describeUnindexed("this search "+read, h.indexes...))
	case h.UnindexedBytes >= muchUnindexedText || h.Unindexed >= manyUnindexedFiles:
		h.note("this search " + read + " that the index lacks; `sigsearch index` updates it")
	}
}

func describeTotal(total search.Range) string {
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
	if !h.opts.Any && regexp.MustCompile(`[\pL\pN]\.?\*+[\pL\pN]`).MatchString(h.query) {
		h.note("a * is a wildcard only at the start or end of a word; inside one it is punctuation")
	}
	if stdin, err := os.Stdin.Stat(); err == nil && len(h.paths) == 0 && stdin.Mode()&fs.ModeNamedPipe != 0 {
		h.note("this searched the current folder: " + noStandardInput)
	}
}

func (h hints) listSkipped(shown int) {
	var faults []search.Skipped
	for _, skipped := range h.Skipped {
		if skipped.Fault || skipped.Named && shown == 0 {
			faults = append(faults, skipped)
		}
	}
	const maxListed = 5
	for i, fault := range faults {
		if i == maxListed && h.Indexed {
			const rest = "%d more were not searched; `sigsearch index` and `sigsearch status --skipped` list them"
			h.note(fmt.Sprintf(rest, len(faults)-i))
			break
		}
		h.note(fault.Name + " was not searched: " + fault.Reason)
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
	// Without a suggestion the hint is still true.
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
func describeUnindexed(consequence string, indexes ...*search.Index) string {
	for _, index := range indexes {
		if err := index.Require(); errors.Is(err, fs.ErrPermission) {
			return consequence + ", as " + err.Error()
		}
	}
	return "no index, so " + consequence + "; `sigsearch index` makes one"
}
