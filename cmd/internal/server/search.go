package server

import (
	"context"
	"strings"
	"time"

	"github.com/sigsearch/sigsearch/cmd/internal/printer"
	"github.com/sigsearch/sigsearch/search"
)

const (
	maxFiles        = 1000
	maxOffset       = 1_000_000
	maxLinesPerFile = 100
	maxAbsentWords  = 3
	resultLineBytes = 400
)

type searchAnswer struct {
	Files       []foundFile    `json:"files"`
	More        bool           `json:"more"`
	Total       *total         `json:"total,omitempty"`
	Absent      []absentWord   `json:"absent,omitempty"`
	BinaryFiles int            `json:"binary_files,omitempty"`
	Skipped     []skippedFile  `json:"skipped,omitempty"`
	Filter      printer.Filter `json:"filter"`
	Elapsed     int64          `json:"elapsed_us"`
}

type total struct {
	Min int `json:"min"`
	Max int `json:"max"`
}

type foundFile struct {
	printer.PartName
	Title    string  `json:"title,omitempty"`
	Score    float64 `json:"score"`
	Matching int     `json:"matching_lines"`
	Lines    []line  `json:"lines"`
}

type absentWord struct {
	Word       string `json:"word"`
	Suggestion string `json:"suggestion,omitempty"`
}

type skippedFile struct {
	printer.PartName
	Reason string `json:"reason"`
}

// queryOptions returns the options that say how a query is read.
func queryOptions(p *parameters) search.Options {
	return search.Options{
		Any: p.flag("any"), Prefix: p.flag("prefix"), WithinLine: p.choice("within", "file", "line") == "line",
	}
}

func (a *api) search(ctx context.Context, p *parameters) (*searchAnswer, error) {
	query, opts := p.required("q"), queryOptions(p)
	opts.Limit, opts.Offset = p.number("limit", 10, 1, maxFiles), p.number("offset", 0, 0, maxOffset)
	opts.Engine, opts.Globs = p.text("engine"), p.list("glob")
	opts.Types, opts.Under = p.list("type"), p.text("folder")
	opts.Names, opts.Rank = p.flag("names"), search.Ranking(p.choice("rank", "about", "bm25"))
	if opts.MaxLines = p.number("lines", 3, 0, maxLinesPerFile); opts.MaxLines == 0 {
		opts.Detail = search.PathsOnly
	}
	opts.Binary, opts.CheckMore, opts.Explain = p.flag("binary"), true, true
	if err := p.check(); err != nil {
		return nil, err
	}

	started, answer := time.Now(), &searchAnswer{Files: []foundFile{}}
	var summary search.Summary
	for file, err := range a.backend.Stream(ctx, query, opts, &summary) {
		if err != nil {
			return nil, err
		}
		lines := make([]line, len(file.Lines))
		for i, found := range file.Lines {
			lines[i] = newLine(found, resultLineBytes)
		}
		name := printer.NewPartName(file.Name, file.Part)
		answer.Files = append(answer.Files, foundFile{name, file.Title, file.Score, file.Matching, lines})
	}
	answer.Filter = printer.Filter(summary.Filter)
	answer.More, answer.Elapsed = summary.More, time.Since(started).Microseconds()
	if summary.More {
		answer.Total = (*total)(&summary.Total)
	}
	answer.Skipped = faults(summary.Skipped)
	if len(answer.Files) == 0 {
		answer.Absent, answer.BinaryFiles = a.suggest(ctx, summary.Absent), summary.LeftOut.BinaryFiles
	}
	return answer, nil
}

// faults returns the files that were skipped because something went wrong.
func faults(skipped []search.Skipped) (files []skippedFile) {
	for _, file := range skipped {
		if file.Fault {
			files = append(files, skippedFile{printer.NewPartName(file.Name, file.Part), file.Reason})
		}
	}
	return files
}

func (a *api) suggest(ctx context.Context, words []string) (absent []absentWord) {
	for _, word := range words[:min(len(words), maxAbsentWords)] {
		var suggestion string
		if !strings.ContainsAny(word, "*~") {
			suggestion, _ = a.backend.Suggest(ctx, word) // the answer is true without one
		}
		absent = append(absent, absentWord{word, suggestion})
	}
	return absent
}

type typesAnswer struct {
	Types []fileType `json:"types"`
}

type fileType struct {
	Name  string   `json:"name"`
	Globs []string `json:"globs"`
}

func (a *api) types(_ context.Context, p *parameters) (answer typesAnswer, err error) {
	for _, t := range search.FileTypes() {
		answer.Types = append(answer.Types, fileType(t))
	}
	return answer, p.check()
}
