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
	*io.SectionReader
	Format, Encoding string // as in [Decoded]
	HasParts         bool   // it is a whole mailbox, message or archive

	close func() error
}

// Close releases the text.
func (t *PartText) Close() error { return t.close() }

// PartText is [Index.Text] for the part of a file with a [File.Part], or with none for the whole file. If the index
// has the text of that document, as it does of a PDF that has not changed, nothing is decoded.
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
	return &PartText{io.NewSectionReader(copied, 0, copied.Size), note.Format, note.Encoding, false, copied.Clear}, nil
}

// decodePart returns nil if the file has no such part.
func (x *Index) decodePart(ctx context.Context, name, part string, options corpus.Options) (*PartText, error) {
	file, err := x.decode(ctx, name, options)
	if err != nil {
		return nil, err
	}
	textOf := func(doc *corpus.Document) *PartText {
		return &PartText{io.NewSectionReader(doc, 0, doc.Size), doc.Format, doc.Encoding, doc.HasParts(), file.Close}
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
