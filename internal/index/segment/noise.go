package segment

// Hashes, base64 and the like are left out of the dictionary and of the blocks' signatures: see package noise.

import (
	"context"
	"fmt"
	"io"

	"github.com/sigsearch/sigsearch/internal/index/noise"
	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/inverted"
	"github.com/sigsearch/sigsearch/signature"
)

const noiseSection = "noise"

// HasNoise reports whether any words were left out.
func (s *Segment) HasNoise() bool { return s.noise.Len() > 0 }

// Noise returns what the segment knows of the words that were left out.
func (s *Segment) Noise() noise.Stored { return noise.Stored{Data: s.noise, Files: s.files} }

// NoisyFiles returns a new set of the files from which words were left out.
func (s *Segment) NoisyFiles() (signature.Signature, error) {
	files := signature.New(s.files)
	for run, err := range s.Noise().Runs() {
		if err != nil {
			return nil, err
		}
		files.Set(run.File)
	}
	return files, nil
}

// streamNoise opens the noise of a segment or spill for one pass.
func streamNoise(file *store.File, files int) noise.Stored {
	section, _ := file.Section(noiseSection)
	return noise.Stored{Data: section.Stream(), Files: files}
}

// joinNoise returns the writer of the noise of some spills.
func joinNoise(spills []spill) sectionWriter {
	return func(ctx context.Context, w io.Writer) error {
		return noise.Merge(ctx, w, len(spills), func(i int) noise.Part {
			same := func(old uint32) uint32 { return old }
			return noise.Part{Stored: streamNoise(spills[i].File, spills[i].files), NewFile: same}
		})
	}
}

// copyNoise returns the writer of the noise of the files that a merge keeps.
func copyNoise(inputs []Selection, numbers []inverted.Part) sectionWriter {
	return func(ctx context.Context, w io.Writer) error {
		return noise.Merge(ctx, w, len(inputs), func(i int) noise.Part {
			return noise.Part{Stored: streamNoise(inputs[i].file, inputs[i].files), NewFile: numbers[i].Files}
		})
	}
}

// writeNoise adds the noise to a segment or spill.
func writeNoise(ctx context.Context, w *store.Writer, write sectionWriter) error {
	w.Section(noiseSection)
	return write(ctx, w)
}

// checkNoise tests that the runs are in order, do not overlap, and lie in their files.
func (s *Segment) checkNoise(ctx context.Context) error {
	var previous noise.Run
	skipped := s.Skipped()
	for run, err := range streamNoise(s.file, s.files).Runs() {
		if err != nil {
			return err
		}
		inOrder := run.File > previous.File || run.File == previous.File && run.Start >= previous.End
		if !inOrder || run.End > s.Size(run.File) && !skipped.Has(run.File) {
			return s.file.Corrupt(fmt.Sprintf("has a malformed run of noise in file %d", run.File))
		}
		if previous = run; ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return s.Err()
}
