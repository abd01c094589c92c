package server

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"math"
	"net/http"
	"path/filepath"
	"strings"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/search"
)

const (
	mostLines       = 10_000
	mostMarkedLines = 5000
	fileLineBytes   = 16 << 10
	mostAnswerBytes = 2 << 20 // of text; the caller asks again for the rest
)

type fileAnswer struct {
	fileName
	Format   string  `json:"format"`
	Encoding string  `json:"encoding"`
	Size     int64   `json:"size"`
	Lines    []line  `json:"lines"`
	More     bool    `json:"more"`
	Matching []int64 `json:"matching,omitempty"`
}

func (a *api) file(ctx context.Context, p *parameters) (*fileAnswer, error) {
	name, from, limit := p.required("path"), p.number("from", 1, 1, math.MaxInt32), p.number("limit", 1000, 1, mostLines)
	query, opts := p.text("q"), reading(p)
	if err := p.check(); err != nil {
		return nil, err
	}
	text, err := a.open(ctx, name)
	if err != nil {
		return nil, err
	}
	defer text.Close()

	answer := &fileAnswer{fileName: newFileName(name), Format: text.Format, Encoding: text.Encoding, Size: text.Size, Lines: []line{}}
	marked := map[int64]search.Line{}
	if query != "" {
		opts.Paths, opts.MaxLines = []string{a.absolute(name)}, mostMarkedLines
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
	size := 0
	err = eachLine(ctx, text, int64(from), func(l search.Line) bool {
		if answer.More = len(answer.Lines) == limit || size >= mostAnswerBytes; answer.More {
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

// open is the one way from a caller's path to a file.
func (a *api) open(ctx context.Context, name string) (*corpus.Document, error) {
	text, err := a.index.Text(ctx, name)
	return text, orNotIndexed(err, name)
}

func (a *api) absolute(name string) string {
	return filepath.Join(a.index.Root(), filepath.FromSlash(name))
}

// orNotIndexed gives the same answer whether or not such a file exists.
func orNotIndexed(err error, name string) error {
	if errors.Is(err, fs.ErrNotExist) {
		return refuse(http.StatusNotFound, "%q is not an indexed file: give a path as /api/search does", name)
	}
	return err
}

// eachLine visits the lines from the given one on, until visit returns false. Of
// a very long line it keeps the start, and that is longer than fileLineBytes.
func eachLine(ctx context.Context, text *corpus.Document, from int64, visit func(search.Line) bool) error {
	reader := bufio.NewReaderSize(io.NewSectionReader(text, 0, text.Size), 2*fileLineBytes)
	number, formFeeds, midLine := int64(0), 0, false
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
			if number++; number >= from && !visit(tidyLine(piece, number, formFeeds, text.Paged)) {
				return nil
			}
		}
		formFeeds, midLine = formFeeds+bytes.Count(piece, []byte{'\f'}), tooLong
	}
}

// tidyLine drops from a line what a search drops.
func tidyLine(raw []byte, number int64, formFeedsBefore int, paged bool) search.Line {
	l := search.Line{Number: number, Text: string(raw)}
	if text, ended := strings.CutSuffix(l.Text, "\n"); ended {
		l.Text = strings.TrimSuffix(text, "\r")
	}
	if number == 1 {
		l.Text = strings.TrimPrefix(l.Text, "\ufeff")
	}
	if paged {
		text := strings.TrimLeft(l.Text, "\f")
		l.Text, l.Page = text, 1+formFeedsBefore+len(l.Text)-len(text)
	}
	return l
}
