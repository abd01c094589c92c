// Package eval measures the engines on a directory of text, to tell which index
// suits it and with which settings.
//
// [Compare] builds each engine in memory, runs seeded workloads on it, and judges
// its answers by reading the text again. It needs no index and leaves none.
// [Report.Write] prints the outcome. docs/engines.md explains the method.
package eval

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"github.com/sigsearch/sigsearch/eval/internal/collection"
	"github.com/sigsearch/sigsearch/eval/internal/workload"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/search"
)

// DefaultSamples is the number of queries in a workload, unless [Options] say otherwise.
const DefaultSamples = 200

const maxSamples = 100_000

// Options steer [Compare]. The zero value compares the default engines under
// the default settings.
type Options struct {
	// Configure may change the settings, which start as [search.DefaultSettings].
	Configure func(*search.Settings)
	// Samples is the number of queries to draw from the text for each workload.
	Samples int
	// Seed chooses them. Equal seeds give equal counts on equal text.
	Seed uint64
	// Queries, unless nil, replace those drawn. Each is words that must all be in
	// one block, and may start with a label and a tab. Those with the same label and
	// number of words make a workload.
	Queries []string
	// Sweeps repeat the measurement for several values of a parameter.
	Sweeps []Sweep
	// Progress is told the share of the work that is done, and what is under way.
	// Calls do not overlap.
	Progress func(share float64, doing string)
}

// A comparison is the state of one call of Compare.
type comparison struct {
	Options
	given []workload.Workload
	notes []string
}

// Compare measures engines on the text under dir. Apart from the text itself it
// holds everything in memory, which takes about as many bytes as the text has.
func Compare(ctx context.Context, dir string, opts Options) (*Report, error) {
	c := &comparison{Options: opts}
	base, err := c.prepare()
	if err != nil {
		return nil, err
	}
	if base.listing, err = collection.List(ctx, dir, base.settings.Corpus()); err != nil {
		return nil, err
	}
	progress := progressRange{report: opts.Progress, size: 1}
	baseShare := 1 / float64(1+pointsPerSweep*len(c.Sweeps))
	processors := termtext.Count(runtime.NumCPU(), "processor")
	report := &Report{
		Folder:  base.listing.Folder,
		Machine: fmt.Sprintf("%s/%s, %s", runtime.GOOS, runtime.GOARCH, processors),
	}
	if err := c.measureWords(ctx, base, report, progress.part(0, 0.9*baseShare)); err != nil {
		return nil, err
	}
	if c.Queries == nil && !base.settings.NoNgrams {
		part := progress.part(0.9*baseShare, baseShare).doing("substrings")
		if report.Substrings, err = c.measureSubstrings(ctx, base, part); err != nil {
			return nil, err
		}
	}
	for i, sweep := range c.Sweeps {
		part := progress.part(baseShare, 1).step(i, len(c.Sweeps))
		result, err := c.sweep(ctx, sweep, base, &report.Measurement, part)
		if err != nil {
			return nil, err
		}
		report.Sweeps = append(report.Sweeps, result)
	}
	report.Answer, report.Command = answer(report, dir)
	report.Notes = slices.Concat(c.notes, report.caveats())
	return report, nil
}

// measureWords fills in the report's main measurement, and its phrases, from one loading of the text.
func (c *comparison) measureWords(ctx context.Context, t trial, report *Report, progress progressRange) error {
	t.pairs = c.Queries == nil && !t.settings.NoPairs
	engines := progress.part(0, 0.9)
	text, err := t.load(ctx, engines.part(0, readingShare).doing("reading"))
	if err != nil {
		return err
	}
	if report.Measurement, err = c.measureText(ctx, text, t, engines); err != nil || !t.pairs {
		return err
	}
	report.Phrases, err = c.measurePhrases(ctx, text, progress.part(0.9, 1).doing("phrases"))
	return err
}

// prepare checks all that can be checked before the text is read.
func (c *comparison) prepare() (trial, error) {
	if c.Samples = cmp.Or(c.Samples, DefaultSamples); c.Samples < 1 || c.Samples > maxSamples {
		return trial{}, fmt.Errorf("a workload cannot have %d queries: choose from 1 to %d", c.Samples, maxSamples)
	}
	settings := search.DefaultSettings()
	if c.Configure != nil {
		c.Configure(&settings)
	}
	base := trial{settings: index.Settings(settings)}
	if err := base.resolve(); err != nil {
		return base, err
	}
	for _, sweep := range c.Sweeps {
		if err := sweep.validate(base); err != nil {
			return base, err
		}
	}
	if c.Queries == nil {
		return base, nil
	}
	var refused []error
	c.given, refused = workload.Given(c.Queries, base.settings.Language)
	switch {
	case len(c.given) == 0 && len(refused) == 0:
		return base, errors.New("the list of queries is empty: write one query a line")
	case len(c.given) == 0:
		return base, fmt.Errorf("none of the queries can be measured (%w): write plain words, one query a line",
			refused[0])
	case len(refused) > 0:
		c.note("Left out %s of the queries, as only conjunctions of words are measured. The first is %v.",
			termtext.Number(len(refused)), refused[0])
	}
	return base, nil
}

func (c *comparison) note(format string, args ...any) {
	c.notes = append(c.notes, fmt.Sprintf(format, args...))
}

// A progressRange maps the progress of one step, from 0 to 1, onto its part of the whole work.
type progressRange struct {
	report      func(share float64, doing string)
	start, size float64
	prefix      string
}

func (p progressRange) part(from, to float64) progressRange {
	p.start, p.size = p.start+from*p.size, (to-from)*p.size
	return p
}

func (p progressRange) step(i, steps int) progressRange {
	return p.part(float64(i)/float64(steps), float64(i+1)/float64(steps))
}

func (p progressRange) doing(what string) func(share float64) {
	return func(share float64) {
		if p.report != nil {
			p.report(p.start+share*p.size, p.prefix+what)
		}
	}
}
