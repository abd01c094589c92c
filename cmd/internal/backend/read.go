package backend

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/sigsearch/sigsearch/internal/text/charset"
	"github.com/sigsearch/sigsearch/internal/text/extract"
	"github.com/sigsearch/sigsearch/internal/text/section"
	"github.com/sigsearch/sigsearch/internal/text/spool"
	"github.com/sigsearch/sigsearch/search"
)

// maxCountedText is the size of the longest text that is read to its end only to count its lines.
const maxCountedText = 64 << 20

// A LineRange says which lines to read of a file, or of one part of it.
type LineRange struct {
	Name, Part string
	From       int64 // the first line, from 1
	Skip       int64 // bytes to pass over at the start of that line
	// Reading stops after MaxLines lines, or with the line that reaches MaxBytes.
	MaxLines, MaxBytes int
	// MaxLineBytes is where a long line is cut, which may be within a character.
	MaxLineBytes int
	// Count asks for [Excerpt.Total] even if that means reading on.
	Count bool
	// Markup asks for the source of an HTML file, which has the same line numbers as its text.
	Markup bool
}

// An Excerpt is some lines of a text.
type Excerpt struct {
	Format, Encoding string
	Size             int64 // of the whole text
	HasParts         bool  // it is a whole mailbox or archive, and a search numbers the lines of each part anew
	Lines            []Line
	More             bool  // lines follow
	Total            int64 // lines in the text; 0 if More is set and they were not counted
}

// A Line is as a search gives it: in its section, and without its end, a byte order mark or leading form feeds.
type Line struct {
	search.Line
	Length int64 // of the Text, had nothing been skipped or cut
}

// ReadLines is [Backend.Read] for the names of one index.
func ReadLines(ctx context.Context, index *search.Index, want LineRange) (*Excerpt, error) {
	text, err := index.PartText(ctx, want.Name, want.Part)
	if err != nil {
		return nil, err
	}
	defer text.Close()
	excerpt := &Excerpt{Format: text.Format, Encoding: text.Encoding, Size: text.Size(), HasParts: text.HasParts}
	if !want.Markup || text.Format != string(extract.HTML) || want.Part != "" {
		return excerpt, excerpt.read(ctx, text, want)
	}
	source, err := os.OpenInRoot(index.Root(), filepath.FromSlash(want.Name))
	if err != nil {
		return nil, err
	}
	defer source.Close()
	decoded := &spool.Spool{Limit: math.MaxInt64, Cancelled: ctx.Done()}
	defer decoded.Clear() //nolint:errcheck // it only closes a temporary file
	if excerpt.Size, err = io.Copy(decoded, charset.Encoding(text.Encoding).NewReader(source)); err != nil {
		return nil, err
	}
	return excerpt, excerpt.read(ctx, decoded, want)
}

// read fills in the lines.
func (e *Excerpt) read(ctx context.Context, text io.ReaderAt, want LineRange) error {
	sections := section.Locator{Text: text, Kind: extract.SectionKind(e.Format)}
	lines := lineFinder{Reader: bufio.NewReaderSize(io.NewSectionReader(text, 0, e.Size), 64<<10)}
	size := 0
	for number := int64(1); ; number++ {
		start, end, err := lines.next(ctx, sections.Kind != "")
		switch {
		case errors.Is(err, io.EOF):
			e.Total = number - 1
			return nil
		case err != nil:
			return err
		case number < want.From:
			continue
		case len(e.Lines) == want.MaxLines || size >= want.MaxBytes:
			if e.More = true; !want.Count || e.Size > maxCountedText {
				return nil
			}
			continue
		}
		line := Line{Line: search.Line{Number: number, Offset: start}, Length: end - start}
		page, in, err := sections.Locate(start)
		if line.Page, line.Section = page, (*search.Section)(in); number == want.From {
			start += min(want.Skip, line.Length)
		}
		var kept strings.Builder
		if length := min(end-start, int64(want.MaxLineBytes)); err == nil && length > 0 {
			_, err = io.CopyBuffer(&kept, io.NewSectionReader(text, start, length), make([]byte, length))
		}
		if err != nil {
			return err
		}
		line.Text = kept.String()
		e.Lines, size = append(e.Lines, line), size+kept.Len()
	}
}

// A lineFinder finds where the lines of a text are, without holding any.
type lineFinder struct {
	*bufio.Reader
	offset int64
}

// next returns the offsets of the next line's text, or io.EOF.
func (f *lineFinder) next(ctx context.Context, trimFormFeeds bool) (start, end int64, err error) {
	first, last := f.offset, byte(0)
	for start = first; ; {
		piece, err := f.ReadSlice('\n')
		goesOn := errors.Is(err, bufio.ErrBufferFull)
		switch {
		case ctx.Err() != nil:
			return 0, 0, ctx.Err()
		case err != nil && !goesOn && (!errors.Is(err, io.EOF) || len(piece) == 0 && f.offset == first):
			return 0, 0, err
		}
		if start == f.offset {
			rest := piece
			if start == 0 {
				rest = bytes.TrimPrefix(rest, []byte("\ufeff"))
			}
			if trimFormFeeds {
				rest = bytes.TrimLeft(rest, "\f")
			}
			start += int64(len(piece) - len(rest))
		}
		f.offset += int64(len(piece))
		body, hasEnd := bytes.CutSuffix(piece, []byte{'\n'})
		if len(body) > 0 {
			last = body[len(body)-1]
		}
		switch {
		case hasEnd && last == '\r':
			return start, f.offset - 2, nil
		case hasEnd:
			return start, f.offset - 1, nil
		case !goesOn:
			return start, f.offset, nil
		}
	}
}
