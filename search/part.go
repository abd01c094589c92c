package search

import (
	"context"
	"io"
	"math"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/cpu/interrupt"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/text/spool"
)

// A PartText is the decoded text of one message or member of an archive, or of a whole file.
type PartText struct {
	Format, Encoding string // as in [Decoded]
	HasParts         bool   // it is a whole mailbox, message or archive

	text  *io.SectionReader
	close func() error
}

// Size returns the length of the text in bytes.
func (t *PartText) Size() int64 { return t.text.Size() }

// Read implements [io.Reader].
func (t *PartText) Read(p []byte) (int, error) { return t.text.Read(p) }

// ReadAt implements [io.ReaderAt].
func (t *PartText) ReadAt(p []byte, offset int64) (int, error) { return t.text.ReadAt(p, offset) }

// Close releases the text.
func (t *PartText) Close() error { return t.close() }

// PartText returns the text of one search result, given its [File.Name] and [File.Part]. An empty part means the
// whole file. The caller must close the text. As with [Index.Text], the name may come from anyone.
//
// If the index holds the text, as it does that of a PDF which has not changed, nothing is decoded.
func (x *Index) PartText(ctx context.Context, name, part string) (text *PartText, err error) {
	var options corpus.Options
	mustDecode := false
	err = x.withFile(ctx, name, func(s *index.Snapshot, view *index.View) (err error) {
		options, mustDecode = s.Settings.ReadOptions(s.Dir), part == "" || len(view.Stale) > 0
		for i, segment := range s.Segments {
			for entry := range view.Indexed[i].Bits() {
				note := segment.Note(entry)
				isWhole := note.Stored && !note.Continues && segment.FileEnd(entry) == entry+1
				if note.Part == part && (part != "" || isWhole) {
					text, err = copyStoredText(ctx, segment, entry)
					return err
				}
			}
		}
		return s.Err()
	})
	if err == nil && text == nil && mustDecode {
		text, err = x.decodePart(ctx, name, part, options)
	}
	if err == nil && text == nil {
		err = notIndexed(name + " [" + part + "]")
	}
	return text, err
}

// copyStoredText returns a text that outlasts its segment.
func copyStoredText(ctx context.Context, segment index.LiveSegment, entry int) (*PartText, error) {
	copied, note := &spool.Spool{Limit: math.MaxInt64}, segment.Note(entry)
	stored := io.NewSectionReader(segment.StoredText(entry), 0, segment.Size(entry))
	if _, err := io.Copy(interrupt.Writer(ctx.Err, copied), stored); err != nil {
		_ = copied.Clear() // it only closes a temporary file
		return nil, err
	}
	return &PartText{note.Format, note.Encoding, false, io.NewSectionReader(copied, 0, copied.Size), copied.Clear}, nil
}

// decodePart returns nil if the file has no such part.
func (x *Index) decodePart(ctx context.Context, name, part string, options corpus.Options) (*PartText, error) {
	file, err := x.decode(ctx, name, options)
	if err != nil {
		return nil, err
	}
	textOf := func(doc *corpus.Document) *PartText {
		return &PartText{doc.Format, doc.Encoding, doc.HasParts(), io.NewSectionReader(doc, 0, doc.Size), file.Close}
	}
	if part == "" {
		return textOf(file), nil
	}
	for doc, err := range file.Documents() {
		if err != nil {
			_ = file.Close() // it was only read
			return nil, err
		}
		if doc.Part == part {
			return textOf(doc), nil
		}
	}
	return nil, file.Close()
}
