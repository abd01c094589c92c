package collection

import (
	"context"
	"io"
	"time"

	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/retrieve/query"
	"github.com/sigsearch/sigsearch/internal/retrieve/verify"
	"github.com/sigsearch/sigsearch/signature"
)

const (
	// SampledBlocks is about the most blocks of one set that a [Verifier] reads.
	SampledBlocks = 128
	// runBlocks is the most blocks read for one opening of a file, so that a
	// sample can take a part of a large file.
	runBlocks = 32
)

// A Verifier measures how long a search takes to verify candidate blocks in their files.
type Verifier struct {
	Collection *Collection
	verifier   verify.Verifier
}

// Time returns how long it takes to decide whether each of the blocks matches a
// query. It is the faster of two readings, and for more than [SampledBlocks] an
// estimate from an even sample.
func (v *Verifier) Time(ctx context.Context, q *query.Query, blocks signature.Signature) time.Duration {
	total := blocks.Weight()
	if total == 0 {
		return 0
	}
	v.verifier.Prepare(q)
	runs, sampled := v.sample(blocks, (total+SampledBlocks-1)/SampledBlocks)
	var took [2]time.Duration
	for i := range took {
		started := time.Now()
		for _, run := range runs {
			v.matches(ctx, run)
		}
		took[i] = time.Since(started)
	}
	return min(took[0], took[1]) * time.Duration(total) / time.Duration(sampled)
}

// sample groups the blocks into runs within one file, and keeps one run in stride.
func (v *Verifier) sample(blocks signature.Signature, stride int) (runs [][]Block, sampled int) {
	run, length, file := -1, 0, int32(-1)
	for number := range blocks.Bits() {
		block := v.Collection.Blocks[number]
		if block.file != file || length == runBlocks {
			run, length, file = run+1, 0, block.file
			if run%stride == 0 {
				runs = append(runs, nil)
			}
		}
		if length++; run%stride == 0 {
			runs[len(runs)-1] = append(runs[len(runs)-1], block)
			sampled++
		}
	}
	return runs, sampled
}

// matches counts the blocks of a run that match. As in a search, a file that
// has gone has none.
func (v *Verifier) matches(ctx context.Context, run []Block) (n int) {
	extent := make([]segment.Extent, 1)
	_ = v.Collection.files[run[0].file].read(func(text io.ReaderAt) error {
		for _, block := range run {
			extent[0] = segment.Extent{Start: block.Start, End: block.End}
			outcome, err := v.verifier.Run(ctx, verify.Task{Text: text, Extents: extent})
			if err != nil {
				return err
			}
			if outcome.Matched {
				n++
			}
		}
		return nil
	})
	return n
}
