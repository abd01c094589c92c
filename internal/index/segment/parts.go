package segment

// A mailbox or an archive has an entry for each of its parts, and outside this file an entry is called a file
// whether or not it is a whole one. The entries of one file are consecutive and have the same name and stamp. They are
// all live or all dead. Those with a text come first, and the last says whether the file should be read again.

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/signature"
)

// Add indexes the documents of a file, and calls progress with the offset reached in its text.
// A file that cannot be read to its end is recorded as skipped from there on.
func (b *Builder) Add(
	ctx context.Context, dir, name string, stamp walk.Stamp, file *corpus.Document, progress func(int64),
) error {
	first, done := b.table.files, int64(0)
	advance := func(offset int64) { progress(done + offset) }
	for doc, unreadable := range file.Documents() {
		note := Note{Part: doc.Part, Continues: b.table.files > first}
		var fatal error
		if unreadable == nil {
			unreadable, fatal = b.addDocument(ctx, dir, name, stamp, doc, note, advance)
		}
		if unreadable != nil {
			note.Skipped, note.Retry = "cannot be read: "+unreadable.Error(), true
			b.table.addFile(dir, name, stamp, 0, note)
		}
		if unreadable != nil || fatal != nil {
			return fatal
		}
		if doc.Part != "" {
			advance(doc.Size)
			done += doc.Size
		}
	}
	var retry bool
	var programs []string
	for i, skip := range file.Skipped {
		if skip.Program == "" {
			retry = retry || skip.Retry
		} else if !slices.Contains(programs, skip.Program) {
			programs = append(programs, skip.Program)
		}
		note := Note{Skipped: skip.Reason, Part: skip.Part, Continues: b.table.files > first}
		if i == len(file.Skipped)-1 {
			note.Retry, note.Programs = retry, strings.Join(programs, " ")
		}
		b.table.addFile(dir, name, stamp, 0, note)
	}
	return nil
}

// markContinuation sets the open entry's bit.
func (t *table) markContinuation() { t.continuations = setBit(t.continuations, t.files) }

// Continues reports whether an entry is a part of the same file as the entry before it.
func (s *Segment) Continues(entry int) bool {
	return entry/8 < s.continuations.Len() && s.read(s.continuations, entry/8, 1)[0]>>(entry%8)&1 == 1
}

// FileEnd returns the entry after the last of the file that starts at first.
func (s *Segment) FileEnd(first int) int {
	end := first + 1
	if !s.Continues(end) {
		return end
	}
	bits := s.read(s.continuations, 0, s.continuations.Len())
	for end/8 < len(bits) && bits[end/8]>>(end%8)&1 == 1 {
		if end++; end%8 == 0 {
			for end/8 < len(bits) && bits[end/8] == 0xff {
				end += 8
			}
		}
	}
	return min(end, s.files)
}

// FirstEntries returns a copy of a set of entries, with only the first of each file.
func (s *Segment) FirstEntries(entries signature.Signature) signature.Signature {
	firsts := slices.Clone(entries)
	for i, bits := range s.read(s.continuations, 0, min(s.continuations.Len(), 8*len(firsts))) {
		firsts[i/8] &^= uint64(bits) << (8 * (i % 8))
	}
	return firsts
}

// FileText returns the stored texts of all the parts of the file that starts at first, joined as package corpus
// joins them: a part that lacks a last line end gets one. The reader is not safe for concurrent use.
func (s *Segment) FileText(first int) (_ io.ReaderAt, size int64) {
	text := joinedTexts{segment: s, first: first, starts: []int64{0}}
	for entry, end := first, s.FileEnd(first); entry < end && s.Note(entry).Stored; entry++ {
		if size += s.Size(entry); s.Note(entry).Part != "" && s.Size(entry) > 0 {
			var last [1]byte
			_, _ = s.StoredText(entry).ReadAt(last[:], s.Size(entry)-1) // the reader meets any damage again
			if last[0] != '\n' {
				size++
			}
		}
		text.starts = append(text.starts, size)
	}
	return text, size
}

type joinedTexts struct {
	segment *Segment
	first   int
	starts  []int64 // of each text, and then the end of the last
}

func (t joinedTexts) ReadAt(p []byte, offset int64) (n int, err error) {
	next, _ := slices.BinarySearch(t.starts, offset+1)
	for i := next - 1; n < len(p) && i+1 < len(t.starts); i++ {
		read, err := t.segment.StoredText(t.first+i).ReadAt(p[n:], offset+int64(n)-t.starts[i])
		if n += read; !errors.Is(err, io.EOF) {
			return n, err
		}
		if offset+int64(n) < t.starts[i+1] {
			p[n], n = '\n', n+1
		}
	}
	if n < len(p) {
		return n, io.EOF
	}
	return n, nil
}
