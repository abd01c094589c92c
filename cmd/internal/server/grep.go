package server

import (
	"context"
	"time"

	"github.com/sigsearch/sigsearch/cmd/internal/printer"
	"github.com/sigsearch/sigsearch/search"
)

type grepAnswer struct {
	Files   []grepFile    `json:"files"`
	More    bool          `json:"more"`
	Skipped []skippedFile `json:"skipped,omitempty"`
	Elapsed int64         `json:"elapsed_us"`
}

type grepFile struct {
	printer.FileName
	Matching int    `json:"matching_lines"`
	Lines    []line `json:"lines"`
}

// patternOptions returns the options that say how a regular expression is read.
func patternOptions(p *parameters) search.GrepOptions {
	letters := p.choice("case", "sensitive", "insensitive", "smart")
	return search.GrepOptions{
		IgnoreCase: letters == "insensitive", SmartCase: letters == "smart",
		Fixed: p.flag("fixed"), Word: p.flag("word"),
	}
}

func (a *api) grep(ctx context.Context, p *parameters) (*grepAnswer, error) {
	pattern, opts := p.required("pattern"), patternOptions(p)
	limit, offset := p.number("limit", 10, 1, maxFiles), p.number("offset", 0, 0, maxOffset)
	lines := p.number("lines", 3, 1, maxLinesPerFile)
	opts.Globs, opts.Types, opts.Under = p.list("glob"), p.list("type"), p.text("folder")
	opts.Decoded, opts.SortByPath = p.flag("decoded"), true
	if err := p.check(); err != nil {
		return nil, err
	}

	started, answer := time.Now(), &grepAnswer{Files: []grepFile{}}
	var summary search.GrepSummary
	seen, name := 0, ""
	for found, err := range a.backend.Grep(ctx, pattern, opts, &summary) {
		if err != nil {
			return nil, err
		}
		if found.Name != name {
			if answer.More = len(answer.Files) == limit; answer.More {
				break
			}
			if seen, name = seen+1, found.Name; seen > offset {
				answer.Files = append(answer.Files, grepFile{FileName: printer.NewFileName(name)})
			}
		}
		if seen > offset {
			file := &answer.Files[len(answer.Files)-1]
			if file.Matching++; file.Matching <= lines {
				file.Lines = append(file.Lines, newLine(found.Line, resultLineBytes))
			}
		}
	}
	answer.Skipped, answer.Elapsed = faults(summary.Skipped), time.Since(started).Microseconds()
	return answer, nil
}

// grepFileLines returns the first lines of a file's decoded text that match a regular expression.
func (a *api) grepFileLines(ctx context.Context, name, pattern string, opts search.GrepOptions) ([]search.Line, error) {
	var lines []search.Line
	opts.Under, opts.Decoded, opts.MaxLines = name, true, maxMarkedLines
	for found, err := range a.backend.Grep(ctx, pattern, opts, nil) {
		if err != nil {
			return nil, err
		}
		lines = append(lines, found.Line)
	}
	return lines, nil
}
