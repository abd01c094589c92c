package segment

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/cpu/interrupt"
	"github.com/sigsearch/sigsearch/internal/index/engines"
	"github.com/sigsearch/sigsearch/inverted"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/signature"
)

// Check reads the whole segment against its checksums and invariants.
func (s *Segment) Check(ctx context.Context, layout Layout) error {
	if err := s.Verify(ctx); err != nil {
		return err
	}
	if err := s.checkFiles(ctx); err != nil {
		return err
	}
	if err := s.checkEvidence(ctx); err != nil {
		return err
	}
	if err := s.checkNgrams(ctx); err != nil {
		return err
	}
	if err := s.checkPairs(ctx); err != nil {
		return err
	}
	if err := s.checkNoise(ctx); err != nil {
		return err
	}
	var sample []inverted.Entry
	if layout.Has(engines.Inverted) {
		var err error
		if sample, err = s.checkPostings(ctx, layout); err != nil {
			return err
		}
	}
	for _, name := range layout.Engines {
		if err := s.checkEngine(ctx, name, layout.Code, sample); err != nil {
			return err
		}
	}
	return nil
}

func (s *Segment) checkFiles(ctx context.Context) error {
	skipped, firstTerms, next := s.Skipped(), s.FirstTerms(), 0
	for run := range s.Runs() {
		for file := run.First; file < run.End; file, next = file+1, next+1 {
			if err := s.checkpoint(ctx, file); err != nil {
				return err
			}
			note := s.Note(file)
			first, end := s.BlockRange(file)
			s.AppendExtents(nil, file)
			badFirstBlock := first < end && firstTerms[first] != 0
			badSkip := skipped.Has(file) != (note.Skipped != "")
			badPart := note.Continues != s.Continues(file) || note.Continues && s.Name(file) != s.Name(max(file-1, 0))
			if badPart || file != next || s.Name(file) == "" || badSkip || badFirstBlock {
				return s.file.Corrupt(fmt.Sprintf("has a malformed entry for file %d", file))
			}
			if note.Stored {
				text := io.NewSectionReader(s.StoredText(file), 0, s.Size(file))
				if _, err := io.Copy(interrupt.Writer(ctx.Err, io.Discard), text); err != nil {
					return err
				}
			}
		}
	}
	if s.totalSize != 0 && s.totalSize != s.sumSizes(bitset.Full(s.files)) {
		s.fail(s.file.Corrupt("has a wrong total size"))
	}
	if next != s.files {
		s.fail(s.file.Corrupt("has files outside any directory"))
	}
	return s.Err()
}

// checkPostings decodes every entry, and returns a few to try the filters with.
func (s *Segment) checkPostings(ctx context.Context, layout Layout) (sample []inverted.Entry, err error) {
	index, err := s.streamInverted(ctx)
	if err != nil {
		return nil, err
	}
	same := func(old uint32) uint32 { return old }
	previous, n := "", 0
	for entry, err := range inverted.Merge([]inverted.Part{{Index: index, Blocks: same, Files: same}}) {
		if err != nil {
			return nil, err
		}
		if string(entry.Term) <= previous || len(entry.Blocks) == 0 {
			return nil, s.file.Corrupt(fmt.Sprintf("has a malformed entry for %q", entry.Term))
		}
		previous = string(entry.Term)
		if n++; n&(n-1) == 0 && !layout.Language.IsStop(previous) {
			sample = append(sample, inverted.Entry{Term: []byte(previous), Blocks: slices.Clone(entry.Blocks)})
		}
	}
	return sample, nil
}

// checkEngine tests that a filter misses nothing: the empty query must give every block, and each term of the
// sample at least its own blocks.
func (s *Segment) checkEngine(ctx context.Context, name string, code signature.Code, sample []inverted.Entry) error {
	engine, err := s.Engine(name)
	if err != nil || engine.Filter == nil {
		return err
	}
	for _, entry := range append([]inverted.Entry{{}}, sample...) {
		if err := ctx.Err(); err != nil {
			return err
		}
		query, drops := sigindex.Query{Signature: signature.New(code.Width)}, signature.New(s.blocks)
		if entry.Term != nil {
			query.Terms = []uint64{signature.Hash(entry.Term)}
			code.Add(query.Signature, query.Terms[0])
		}
		if _, err := engine.Filter.Search(query, drops); err != nil {
			return err
		}
		missed := entry.Term == nil && drops.Weight() != s.blocks
		for _, block := range entry.Blocks {
			missed = missed || !drops.Has(int(block))
		}
		if missed {
			return s.file.Corrupt("has a filter that misses blocks: " + name)
		}
	}
	return nil
}
