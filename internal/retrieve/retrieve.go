// Package retrieve is the one pipeline that answers a query. It has three steps,
// each over all the sources of the search:
//
//  1. add up their statistics;
//  2. rank their candidates under that sum;
//  3. verify the candidates in the real text, best first, until enough have matched.
//
// So the answer does not depend on how the files are split among indexes,
// segments and changed files.
package retrieve

import (
	"context"
	"math"
	"slices"

	"github.com/sigsearch/sigsearch/internal/retrieve/rank"
)

// A source is a set of files to search: a segment of an index, or files that
// are read whole because no index has them as they are.
type source interface {
	// addStatistics adds the source's files to the sum. It is called once, first.
	addStatistics(ctx context.Context, sum *rank.Statistics) error
	// rank offers the collector every file that may match, scored under the final sum.
	rank(sum *rank.Statistics, c *rank.Collector)
	// explain returns the parts of a candidate's score.
	explain(file int) []rank.Part
	// mayOfferMisses reports whether some of those files may turn out not to match.
	mayOfferMisses() bool
	// countMatches bounds the number of files that match, without reading any.
	countMatches() (least, most int)
	// path returns the text that orders a file among those of equal score.
	path(file int) string
	// part returns the name of a message or member, or "" for a whole file.
	part(file int) string
	// verify returns a candidate's match, or nil. Calls with the same worker do not overlap.
	verify(ctx context.Context, worker int, c rank.Ranked, detail Detail) (*Match, error)
}

// A pipeline is one search.
type pipeline struct {
	*Options
	ctx     context.Context
	sources []source
	queue   *rank.Queue
	report  *Report
	matched map[string]bool // under OnePerFile, the paths of which a part has matched
}

// Search yields the files of some folders that match, until yield returns
// false. No file may be in two of the folders: see [RemoveDoubles]. The report says
// what was done, also after an error.
func Search(ctx context.Context, folders []Folder, opts *Options, yield func(*Match) bool) (*Report, error) {
	p := &pipeline{Options: opts, ctx: ctx, report: &Report{}, matched: map[string]bool{}}
	var opened []*folder
	defer func() {
		for _, f := range opened {
			f.close()
		}
	}()
	base := commonFolder(folders)
	if shard := ShardOf(ctx); shard != nil {
		folders[0].alias, base = "/"+shard.Name, "/"+shard.Base
	}
	for i := range folders {
		f := newFolder(folders, i, base, opts, p.report)
		opened = append(opened, f)
		sources, err := f.openSources(ctx)
		if err != nil {
			return p.report, f.Snapshot.Explain(err)
		}
		p.sources = append(p.sources, sources...)
	}
	err := p.run(yield)
	for _, f := range opened {
		if err == nil {
			err = f.Snapshot.Explain(f.finishReport())
		}
	}
	return p.report, err
}

func (p *pipeline) run(yield func(*Match) bool) error {
	for _, s := range p.sources {
		if err := s.addStatistics(p.ctx, &p.report.Statistics); err != nil {
			return err
		}
	}
	if shard := ShardOf(p.ctx); shard != nil {
		return p.runRounds(shard, yield)
	}
	err := p.rankAndDeliver(yield)
	if p.report.More {
		p.countMatches()
		p.report.MinMatches = max(p.report.MinMatches, p.Offset+p.Limit+1)
	}
	return err
}

// rankAndDeliver takes the second and third steps. A shard may take them twice.
func (p *pipeline) rankAndDeliver(yield func(*Match) bool) error {
	sum := &p.report.Statistics
	collect := func(c *rank.Collector) {
		for i, s := range p.sources {
			c.Source = i
			s.rank(sum, c)
		}
	}
	path := func(c rank.Candidate) string { return p.sources[c.Source].path(int(c.File)) }
	p.queue = rank.NewQueue(p.likelyNeeded(), collect, path)
	defer p.queue.Close()
	return p.deliver(yield)
}

// countMatches reports how many files match in all.
func (p *pipeline) countMatches() {
	r := p.report
	for _, s := range p.sources {
		least, most := s.countMatches()
		r.MinMatches, r.MaxMatches = r.MinMatches+least, r.MaxMatches+most
	}
}

// likelyNeeded returns how many of the best candidates will probably do.
func (p *pipeline) likelyNeeded() int {
	const many, triesForAMatch = 1 << 20, 3
	if p.Limit == 0 || max(p.Limit, p.Offset) > many {
		return math.MaxInt
	}
	if p.mayOfferMisses() {
		return triesForAMatch * (p.Offset + p.Limit)
	}
	return p.Offset + p.Limit + 1
}

func (p *pipeline) mayOfferMisses() bool {
	return slices.ContainsFunc(p.sources, source.mayOfferMisses)
}
