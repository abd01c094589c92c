package eval

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/eval/internal/collection"
	"github.com/sigsearch/sigsearch/eval/internal/workload"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/sigindex/gtree"
	"github.com/sigsearch/sigsearch/signature"
)

const (
	minBlocks = 16
	// readingShare is about how much of a measurement goes to loading the text.
	readingShare = 0.15
	// maxSignatureBytes turns down settings whose signatures, which most engines
	// copy, would not fit in memory.
	maxSignatureBytes int64 = 2_000_000_000
)

var errTooSmall = errors.New("too little text to measure")

// A trial is the input of one measurement: the files and the settings.
type trial struct {
	listing   collection.Listing
	settings  index.Settings
	code      signature.Code
	nodeBits  int  // zero to choose
	maxBlocks int  // zero for all
	pairs     bool // pair signatures are built too
	inSweep   bool // it is a point of a sweep, not the main measurement
}

func (t *trial) resolve() (err error) {
	t.settings, t.code, err = t.settings.Resolve()
	return err
}

func (c *comparison) measure(ctx context.Context, t trial, progress progressRange) (Measurement, error) {
	text, err := t.load(ctx, progress.part(0, readingShare).doing("reading"))
	if err != nil {
		return Measurement{}, err
	}
	return c.measureText(ctx, text, t, progress)
}

// measureText is measure after the text is loaded.
func (c *comparison) measureText(
	ctx context.Context, text *collection.Collection, t trial, progress progressRange,
) (Measurement, error) {
	workloads, err := c.workloads(ctx, text, t)
	if err != nil {
		return Measurement{}, err
	}
	truth, err := text.Scan(ctx, termsOf(workloads), progress.part(readingShare, 0.25).doing("rescanning"))
	if err != nil {
		return Measurement{}, err
	}
	if truth.Known.Weight() < minBlocks {
		return Measurement{}, errors.New("the files changed while they were being measured: try again, or on a copy")
	}
	if truth.Changed > 0 && !t.inSweep {
		c.note("The counts leave out %s that changed or could not be read again.",
			termtext.Count(truth.Changed, "file"))
	}

	t.nodeBits = cmp.Or(t.nodeBits, gtree.ChooseBits(len(text.Blocks)))
	filters, err := buildFilters(ctx, text, t, progress.part(0.25, 0.4))
	if err != nil {
		return Measurement{}, err
	}
	runtime.GC() // now, and not during a timing
	b := newBench(ctx, text, truth, filters, c.Seed)
	for i, w := range workloads {
		if err := b.run(ctx, w, progress.part(0.4, 1).step(i, len(workloads)).doing("queries: "+w.Name)); err != nil {
			return Measurement{}, err
		}
	}
	return Measurement{
		Corpus: Corpus{text.Files, text.Bytes, len(text.Blocks), text.Skipped, text.ReadTime.Seconds()},
		Settings: Settings{
			BlockTerms: t.settings.BlockTerms, Width: t.code.Width, Weight: t.code.Weight, NodeBits: t.nodeBits,
			Triplets: t.settings.Triplets, Language: string(t.settings.Language), Seed: c.Seed,
		},
		Engines: b.results(),
	}, nil
}

func (t trial) load(ctx context.Context, progress func(float64)) (*collection.Collection, error) {
	fitting := int(maxSignatureBytes / int64(8*signature.Words(t.code.Width)))
	s := t.settings
	text, err := collection.Load(ctx, t.listing, collection.Options{
		Corpus: s.Corpus(),
		Layout: segment.Layout{
			Language: s.Language, BlockTerms: s.BlockTerms, Code: t.code, Triplets: s.Triplets, Pairs: t.pairs,
		},
		MaxBlocks: cmp.Or(t.maxBlocks, fitting),
	}, progress)
	switch {
	case err != nil:
		return nil, err
	case len(text.Blocks) == fitting:
		return nil, fmt.Errorf("the signatures would take more than %s of memory: "+
			"name a smaller folder, or choose a smaller width", termtext.Bytes(maxSignatureBytes))
	case len(text.Blocks) == 0:
		return nil, fmt.Errorf("%w: no file has a word in it; name a folder of text, or include hidden and "+
			"ignored files", errTooSmall)
	case len(text.Blocks) < minBlocks:
		return nil, fmt.Errorf("%w: it makes %s, and at least %d are needed; "+
			"name a larger folder, or put fewer terms in a block",
			errTooSmall, termtext.Count(len(text.Blocks), "block"), minBlocks)
	}
	return text, nil
}

func (c *comparison) workloads(ctx context.Context, text *collection.Collection, t trial) ([]workload.Workload, error) {
	if c.given != nil {
		return c.given, nil
	}
	workloads, err := workload.Draw(ctx, text, c.Samples, c.Seed)
	var short []string
	for _, w := range workloads {
		if len(w.Queries) < c.Samples {
			short = append(short, fmt.Sprintf("%s (%s)", w.Name, termtext.Number(len(w.Queries))))
		}
	}
	if len(short) > 0 && !t.inSweep {
		c.note("The text gives fewer than %s different queries for some workloads: %s.",
			termtext.Number(c.Samples), strings.Join(short, ", "))
	}
	return slices.DeleteFunc(workloads, func(w workload.Workload) bool { return len(w.Queries) == 0 }), err
}

func termsOf(workloads []workload.Workload) (terms []string) {
	for _, w := range workloads {
		for _, q := range w.Queries {
			terms = append(terms, q.Terms...)
		}
	}
	return terms
}
