package segment

// N-gram signatures let grep leave files, and pieces of files, unread. Grep searches a file's own bytes, and treats
// a zero byte or a byte-order mark in ways that depend on its flags. So only plain text without those is coded.
// Every other file is always a candidate.

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/index/ngram"
	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/inverted"
	"github.com/sigsearch/sigsearch/signature"
)

// addNgrams codes the open file, if it is plain text. If that proves false half way, the file is not marked as
// coded, and its pieces so far mean nothing.
func (b *Builder) addNgrams(ctx context.Context, doc *corpus.Document) error {
	text := doc.Head()
	if b.ngrams == nil || !doc.Plain || doc.Part != "" || hasByteOrderMark(text) {
		return nil
	}
	if b.ngrams.Begin(uint32(b.table.files)); b.noise.IsMuchOfFile() {
		b.ngrams.MarkRandom()
	}
	var buffer []byte
	for done := int64(0); ; {
		if bytes.IndexByte(text, 0) >= 0 {
			return nil
		}
		b.ngrams.Add(text)
		if done += int64(len(text)); done >= doc.Size {
			break
		}
		err := ctx.Err()
		if err == nil && b.overflows() {
			err = b.spill(ctx, false)
		}
		if err != nil {
			return err
		}
		const bufferSize = 128 << 10
		buffer = slices.Grow(buffer, bufferSize)
		text = buffer[:min(bufferSize, doc.Size-done)]
		if n, _ := doc.ReadAt(text, done); n < len(text) {
			return nil
		}
	}
	b.ngrams.End()
	b.table.markCoded()
	return nil
}

func hasByteOrderMark(text []byte) bool {
	return slices.ContainsFunc([]string{"\xef\xbb\xbf", "\xff\xfe", "\xfe\xff"}, func(mark string) bool {
		return bytes.HasPrefix(text, []byte(mark))
	})
}

// markCoded records that the pieces of the open file cover all its bytes.
func (t *table) markCoded() { t.coded = setBit(t.coded, t.files) }

// A sectionWriter writes the contents of a section.
type sectionWriter func(context.Context, io.Writer) error

// writeNgrams adds the n-gram signatures to a segment or spill, if the layout has them.
func (o *output) writeNgrams(ctx context.Context, w *store.Writer, write sectionWriter) error {
	if !o.Layout.Ngrams {
		return nil
	}
	w.Section(ngramsSection)
	return write(ctx, w)
}

// streamNgrams opens the n-gram signatures of a segment or spill for one pass.
func streamNgrams(file *store.File, files int) (*ngram.Index, error) {
	section, _ := file.Section(ngramsSection)
	return ngram.Open(section.Stream(), files)
}

// joinNgrams returns the writer of the signatures of some spills.
func joinNgrams(spills []spill) sectionWriter {
	return func(ctx context.Context, w io.Writer) error {
		var parts []ngram.Part
		for _, s := range spills {
			index, err := streamNgrams(s.File, s.files)
			if err != nil {
				return err
			}
			parts = append(parts, ngram.Part{Index: index, Documents: func(old uint32) uint32 { return old }})
		}
		return ngram.Merge(ctx, w, parts)
	}
}

// copyNgrams returns the writer of the signatures of the files that a merge keeps.
func copyNgrams(inputs []Selection, numbers []inverted.Part) sectionWriter {
	return func(ctx context.Context, w io.Writer) error {
		var parts []ngram.Part
		for i, input := range inputs {
			if !input.HasNgrams() {
				continue
			}
			index, err := streamNgrams(input.file, input.files)
			coded := input.Coded()
			if err = cmp.Or(err, input.Err()); err != nil {
				return err
			}
			parts = append(parts, ngram.Part{Index: index, Documents: func(old uint32) uint32 {
				if file := numbers[i].Files(old); file != inverted.Dropped && coded.Has(int(old)) {
					return file
				}
				return ngram.Dropped
			}})
		}
		return ngram.Merge(ctx, w, parts)
	}
}

// HasNgrams is false for a segment of format 1, and for one that was built without n-gram signatures.
func (s *Segment) HasNgrams() bool { return s.NgramBytes() > 0 }

// NgramBytes returns the size of the n-gram signatures.
func (s *Segment) NgramBytes() int {
	section, _ := s.file.Section(ngramsSection)
	return section.Len()
}

// Ngrams opens the n-gram signatures, which the segment must have. Their documents are its files.
func (s *Segment) Ngrams() (*ngram.Index, error) {
	section, _ := s.file.Section(ngramsSection)
	return ngram.Open(section, s.files)
}

// Coded returns a new set of the files whose bytes the n-gram signatures describe.
func (s *Segment) Coded() signature.Signature {
	set := signature.New(s.files)
	section, _ := s.file.Section(codedSection)
	for i, bits := range s.read(section, 0, min(section.Len(), 8*len(set))) {
		set[i/8] |= uint64(bits) << (8 * (i % 8))
	}
	return set
}

// checkNgrams tests that the pieces of each coded file follow each other from its start to its end.
func (s *Segment) checkNgrams(ctx context.Context) error {
	covered := make([]int64, s.files)
	malformed := func(file int) error {
		return s.file.Corrupt(fmt.Sprintf("has n-gram signatures that do not cover file %d", file))
	}
	if s.HasNgrams() {
		index, err := streamNgrams(s.file, s.files)
		if err != nil {
			return err
		}
		pieces, err := index.Search(ctx, ngram.Query{})
		if err != nil {
			return err
		}
		for _, piece := range pieces {
			if piece.Start != covered[piece.Document] {
				return malformed(int(piece.Document))
			}
			covered[piece.Document] = piece.End
		}
	}
	for file := range s.Coded().Bits() {
		if file >= s.files || covered[file] != s.Size(file) {
			return malformed(file)
		}
	}
	return s.Err()
}
