package agent

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/cmd/internal/suggest"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/search"
)

const searchDescription = `Find the files that are most about some words, best first, each with its best lines. ` +
	`Use it first for a topic, a feature, a question or the definition of a name, when you do not know the exact ` +
	`text. For exact text, punctuation, or every occurrence, use grep. It also searches PDFs, office files and ` +
	`mail. A file must have all the words, in any case and inflection, in its text or path; parts of camelCase ` +
	`and snake_case names count. Syntax: "a phrase", a OR b, -without, ( ), prefix*, =ExactSpelling, misspeled~. ` +
	`Two to four distinctive words work best.`

type searchArguments struct {
	Query string `json:"query" jsonschema:"Words, such as: retry backoff. Not a regular expression."`
	Any   *bool  `json:"any,omitempty" jsonschema:"Rank the files with any of the words. On by default for a sentence."`
	fileChoice
	Limit  int `json:"limit,omitempty" jsonschema:"Files to show. Default 8, at most 100."`
	Lines  int `json:"lines,omitempty" jsonschema:"Lines to show of each file. Default 3, at most 20."`
	Offset int `json:"offset,omitempty" jsonschema:"Files to skip, for the next page."`
}

func (t tools) search(ctx context.Context, in searchArguments) (string, error) {
	opts := search.Options{
		Limit: amount(in.Limit, 8, 100), MaxLines: amount(in.Lines, 3, 20), Offset: min(in.Offset, 1<<30),
		Any: isSentence(in.Query), Names: true, CheckMore: true,
	}
	if in.Any != nil {
		opts.Any = *in.Any
	}
	var err error
	opts.Under, opts.Globs, err = in.parse()
	if err := cmp.Or(err, checkNotNegative("limit, lines and offset", in.Limit, in.Lines, in.Offset)); err != nil {
		return "", err
	}
	var p page
	var summary search.Summary
	shown, found := 0, 0
	for file, err := range t.backend.Stream(ctx, in.Query, opts, &summary) {
		if err != nil {
			return "", explainQueryError(in.Query, err)
		}
		if found++; shown == found-1 && p.add(describeFile(file)) {
			shown++
		}
	}
	if found == 0 {
		summary.Skipped = append(summary.Skipped, t.skippedUnder(ctx, opts.Under)...)
	}
	if summary.Searched == 0 && !slices.ContainsFunc(summary.Skipped, isFault) && in.fileChoice != (fileChoice{}) {
		return "", in.noFiles()
	}
	if !summary.Indexed {
		p.note("There is no index yet, so every file was read. Until it is built, a path makes calls quicker.")
	}
	if opts.Any && in.Any == nil && shown > 0 {
		p.note("These files have some of the words. To require all, set any=false.")
	}
	p.noteSkipped(summary.Skipped)
	switch next := opts.Offset + shown; {
	case shown == 0 && opts.Offset > 0:
		p.note("No more than %s match: use a smaller offset.", termtext.Count(opts.Offset, "file"))
	case shown == 0:
		t.explainNoMatch(ctx, &p, in.Query, opts.Any, summary)
	case summary.More || shown < found:
		total := summary.Total
		if !summary.More {
			total = search.CountRange{Min: opts.Offset + found, Max: opts.Offset + found}
		}
		p.note("Files %d-%d of %s. For more, repeat with offset=%d.", opts.Offset+1, next, describeTotal(total), next)
	default:
		p.note("No more: %s.", termtext.Count(next, "matching file"))
	}
	return p.String(), nil
}

// isSentence reports whether a query is a question or many words, and has no operator. The file that answers it
// seldom has every one of them.
func isSentence(query string) bool {
	const manyWords = 5
	words := strings.Fields(query)
	isOperator := func(word string) bool {
		return word == "OR" || word == "AND" || word == "NOT" || strings.ContainsAny(word[:1], "-=(") ||
			strings.ContainsAny(word, `"*~`)
	}
	isQuestion := len(words) > 1 && strings.HasSuffix(words[len(words)-1], "?")
	return (isQuestion || len(words) >= manyWords) && !slices.ContainsFunc(words, isOperator)
}

func describeFile(file search.File) string {
	text := documentName(file.Name, file.Part)
	switch {
	case file.Matching == 0:
		text += " (no matching line)"
	case file.Matching > len(file.Lines):
		text += fmt.Sprintf(" (%d of %d matching lines)", len(file.Lines), file.Matching)
	}
	text += "\n"
	for _, line := range file.Lines {
		text += resultLine(line, ":")
	}
	return text + "\n"
}

func describeTotal(total search.CountRange) string {
	if total.Min == total.Max {
		return termtext.Number(total.Min)
	}
	return "up to " + termtext.Number(total.Max)
}

func explainQueryError(query string, err error) error {
	if _, isMistake := errors.AsType[*search.QueryError](err); !isMistake {
		return err
	}
	advice := "To take the query as plain words, set any=true; for exact text, call grep with literal=true"
	if suggest.LooksLikePattern(query) {
		advice = "For a regular expression, call grep"
	}
	return fmt.Errorf("%w. %s", err, advice)
}

func (t tools) explainNoMatch(ctx context.Context, p *page, query string, anyWord bool, summary search.Summary) {
	const maxNamed = 3
	message := fmt.Sprintf("No match in %s.", termtext.Count(summary.Searched, "file"))
	for _, word := range summary.Absent[:min(len(summary.Absent), maxNamed)] {
		message += fmt.Sprintf(" None has %q", word)
		if !strings.ContainsAny(word, "*~") {
			if meant, _ := t.backend.Suggest(ctx, word); meant != "" { // the note is true without one
				message += fmt.Sprintf(" (%q is near)", meant)
			}
		}
		message += "."
	}
	switch {
	case suggest.LooksLikePattern(query):
		message += " search takes words; for a regular expression, call grep."
	case !anyWord && len(summary.Present) > 0 && len(strings.Fields(query)) > 1:
		message += " Use fewer words, or set any=true to rank the files that have some of them."
	default:
		message += " For a piece of a word, call grep."
	}
	p.note("%s", message)
}
