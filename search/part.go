package search

import (
	"context"
	"io"
	"io/fs"
	"math"

	"github.com/sigsearch/sigsearch/internal/cpu/interrupt"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/watch"
	"github.com/sigsearch/sigsearch/internal/text/spool"
)

// A PartText is the decoded text of one message or member of an archive.
type PartText struct {
	*io.SectionReader
	Format, Encoding string // as in [Decoded]

	close func() error
}

// Close releases the text.
func (t *PartText) Close() error { return t.close() }

// PartText is [Index.Text] for the part of a file with a [File.Part]. If the file is as it was indexed,
// none of it is decoded.
func (x *Index) PartText(ctx context.Context, name, part string) (text *PartText, err error) {
	isStale := false
	err = x.withSnapshot(true, func(s *index.Snapshot, watcher *watch.Answer) error {
		view, err := watcher.View(ctx, s, x.confine(only(name), s))
		if err != nil {
			return err
		}
		isStale = len(view.Stale) > 0
		for i, segment := range s.Segments {
			for entry := range view.Indexed[i].Bits() {
				if note := segment.Note(entry); note.Part == part && part != "" {
					text, err = copyStoredText(ctx, segment, entry)
					return err
				}
			}
		}
		return s.Err()
	})
	if err == nil && isStale {
		text, err = x.decodePart(ctx, name, part)
	}
	if err == nil && text == nil {
		err = &fs.PathError{Op: "open", Path: name + " [" + part + "]", Err: fs.ErrNotExist}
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
	return &PartText{io.NewSectionReader(copied, 0, copied.Size), note.Format, note.Encoding, copied.Clear}, nil
}

// decodePart returns nil if the file has no such part.
func (x *Index) decodePart(ctx context.Context, name, part string) (*PartText, error) {
	file, err := x.Text(ctx, name)
	if err != nil {
		return nil, err
	}
	for doc, err := range file.Documents() {
		if err != nil {
			_ = file.Close() // it was only read
			return nil, err
		}
		if doc.Part == part && part != "" {
			return &PartText{io.NewSectionReader(doc, 0, doc.Size), doc.Format, doc.Encoding, file.Close}, nil
		}
	}
	return nil, file.Close()
}
