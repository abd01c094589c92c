package server

import (
	"bufio"
	"context"
	"errors"
	"io"
	"io/fs"
	"math"
	"net/http"
	"path/filepath"
	"strings"

	"github.com/sigsearch/sigsearch/cmd/internal/printer"
	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/text/extract"
	"github.com/sigsearch/sigsearch/internal/text/section"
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
	text, err := a.openText(ctx, name, part)
	if err != nil {
		return nil, err
	}
	defer text.Close()

	answer := &fileAnswer{
		PartName: printer.NewPartName(name, part), Format: text.format, Encoding: text.encoding,
		Size: text.Size(), Lines: []line{},
	}
	marked := map[int64]search.Line{}
	if query != "" && !text.hasParts { // a search numbers the lines of each part by themselves
		opts.Paths, opts.Part, opts.MaxLines = []string{a.absolute(name)}, part, maxMarkedLines
		found, err := a.index.Search(ctx, query, opts)
		if err != nil {
			return nil, orNotIndexed(err, name)
		}
		for _, file := range found.Files {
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
	size := 0
	err = eachLine(ctx, text, int64(from), func(l search.Line) bool {
		l.Matches = patternMatches[l.Number]
		if answer.More = len(answer.Lines) == limit || size >= maxAnswerBytes; answer.More {
			return false
		}
		// The file may have changed between the two readings.
		if match, ok := marked[l.Number]; ok && strings.HasPrefix(match.Text, l.Text) {
			l = match
		}
		answer.Lines, size = append(answer.Lines, newLine(l, fileLineBytes)), size+min(len(l.Text), fileLineBytes)
		return true
	})
	return answer, err
}

// A shownText is the text of a file or of one of its parts.
type shownText struct {
	*io.SectionReader
	io.Closer
	format, encoding string
	hasParts         bool
}

func (a *api) openText(ctx context.Context, name, part string) (shownText, error) {
	if part != "" {
		text, err := a.index.PartText(ctx, name, part)
		if err != nil {
			return shownText{}, orNotIndexed(err, printer.DocumentName(name, part))
		}
		return shownText{text.SectionReader, text, text.Format, text.Encoding, false}, nil
	}
	text, err := a.open(ctx, name)
	if err != nil {
		return shownText{}, err
	}
	return shownText{io.NewSectionReader(text, 0, text.Size), text, text.Format, text.Encoding, text.HasParts()}, nil
}

// open returns the text of an indexed file. Every path from a client must pass through here, or through PartText.
func (a *api) open(ctx context.Context, name string) (*corpus.Document, error) {
	text, err := a.index.Text(ctx, name)
	return text, orNotIndexed(err, name)
}

func (a *api) absolute(name string) string {
	return filepath.Join(a.index.Root(), filepath.FromSlash(name))
}

// orNotIndexed turns fs.ErrNotExist into a 404, which does not reveal whether the file exists outside the index.
func orNotIndexed(err error, name string) error {
	if errors.Is(err, fs.ErrNotExist) {
		return httpErrorf(http.StatusNotFound, "%q is not an indexed file: give a path as /api/search does", name)
	}
	return err
}

// eachLine visits the lines from the given one on, until visit returns false. Of
// a very long line it keeps the start, and that is longer than fileLineBytes.
func eachLine(ctx context.Context, text shownText, from int64, visit func(search.Line) bool) error {
	reader := bufio.NewReaderSize(text, 2*fileLineBytes)
	sections := section.Locator{Text: text, Kind: extract.SectionKind(text.format)}
	number, offset, midLine := int64(0), int64(0), false
	for {
		piece, err := reader.ReadSlice('\n')
		tooLong := errors.Is(err, bufio.ErrBufferFull)
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case err != nil && !tooLong && !errors.Is(err, io.EOF):
			return err
		case len(piece) == 0:
			return nil
		}
		if !midLine {
			number++
		}
		if !midLine && number >= from {
			l, err := readLine(piece, number, offset, &sections)
			if err != nil || !visit(l) {
				return err
			}
		}
		offset, midLine = offset+int64(len(piece)), tooLong
	}
}

// readLine gives a line as a search does: in its section, and without its end, a byte order mark or form feeds.
func readLine(raw []byte, number, offset int64, sections *section.Locator) (search.Line, error) {
	text := string(raw)
	if number == 1 {
		text = strings.TrimPrefix(text, "\ufeff")
	}
	if sections.Kind != "" {
		text = strings.TrimLeft(text, "\f")
	}
	page, in, err := sections.Locate(offset + int64(len(raw)-len(text)))
	if line, ended := strings.CutSuffix(text, "\n"); ended {
		text = strings.TrimSuffix(line, "\r")
	}
	return search.Line{Number: number, Page: page, Section: (*search.Section)(in), Text: text}, err
}
