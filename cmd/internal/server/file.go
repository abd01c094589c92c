package server

import (
	"context"
	"errors"
	"io/fs"
	"math"
	"net/http"
	"strings"

	"github.com/sigsearch/sigsearch/cmd/internal/backend"
	"github.com/sigsearch/sigsearch/cmd/internal/printer"
	"github.com/sigsearch/sigsearch/search"
)

const (
	maxLines       = 10_000
	maxMarkedLines = 5000
	fileLineBytes  = 16 << 10
	maxAnswerBytes = 2 << 20 // of text; the caller asks again for the rest
)

type fileAnswer struct {
	printer.PartName
	Format   string  `json:"format"`
	Encoding string  `json:"encoding"`
	Size     int64   `json:"size"`
	Lines    []line  `json:"lines"`
	More     bool    `json:"more"`
	Matching []int64 `json:"matching,omitempty"`
}

func (a *api) file(ctx context.Context, p *parameters) (*fileAnswer, error) {
	name, part := p.required("path"), p.text("part")
	from, limit := p.number("from", 1, 1, math.MaxInt32), p.number("limit", 1000, 1, maxLines)
	query, opts := p.text("q"), queryOptions(p)
	pattern, grepOpts := p.text("pattern"), patternOptions(p)
	if err := p.check(); err != nil {
		return nil, err
	}
	text, err := a.backend.Read(ctx, backend.LineRange{
		Name: name, Part: part, From: int64(from), MaxLines: limit, MaxBytes: maxAnswerBytes,
		MaxLineBytes: 2 * fileLineBytes, // so that newLine sees that there is more
	})
	if err != nil {
		return nil, orNotIndexed(err, printer.DocumentName(name, part))
	}

	answer := &fileAnswer{
		PartName: printer.NewPartName(name, part), Format: text.Format, Encoding: text.Encoding,
		Size: text.Size, Lines: []line{}, More: text.More,
	}
	marked := map[int64]search.Line{}
	if query != "" && !text.HasParts { // a search numbers the lines of each part by themselves
		opts.Under, opts.Part, opts.MaxLines = name, part, maxMarkedLines
		for file, err := range a.backend.Stream(ctx, query, opts, nil) {
			if err != nil {
				return nil, err
			}
			for _, l := range file.Lines {
				marked[l.Number], answer.Matching = l, append(answer.Matching, l.Number)
			}
		}
	}
	patternMatches := map[int64][]search.Span{}
	if pattern != "" && part == "" { // grep numbers the lines of the whole file
		lines, err := a.grepFileLines(ctx, name, pattern, grepOpts)
		if err != nil {
			return nil, err
		}
		for _, l := range lines {
			patternMatches[l.Number], answer.Matching = l.Matches, append(answer.Matching, l.Number)
		}
	}
	for _, l := range text.Lines {
		l.Matches = patternMatches[l.Number]
		// The file may have changed between the two readings.
		if match, ok := marked[l.Number]; ok && strings.HasPrefix(match.Text, l.Text) {
			l.Line = match
		}
		answer.Lines = append(answer.Lines, newLine(l.Line, fileLineBytes))
	}
	return answer, nil
}

// orNotIndexed turns fs.ErrNotExist into a 404, which does not reveal whether the file exists outside the index.
func orNotIndexed(err error, name string) error {
	if errors.Is(err, fs.ErrNotExist) {
		return httpErrorf(http.StatusNotFound, "%q is not an indexed file: give a path as /api/search does", name)
	}
	return err
}
