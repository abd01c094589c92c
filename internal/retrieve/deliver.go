package retrieve

import (
	"cmp"
	"math"
	"slices"

	"github.com/sigsearch/sigsearch/internal/cpu/parallel"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/retrieve/rank"
)

// Candidates are verified in batches: at first just as many as could be
// needed, and more at a time, on more processors, the longer it goes on.
const (
	largestBatch  = 128
	parallelBatch = 16
	parallelReads = 6
)

// A visitor is told of a candidate that matched, and returns whether to go on.
type visitor func(rank.Ranked, *Match) bool

// deliver verifies the candidates in order, and yields those that were asked for.
func (p *pipeline) deliver(yield func(*Match) bool) error {
	if _, err := p.verifyNext(p.Offset, PathsOnly, func(rank.Ranked, *Match) bool { return true }); err != nil {
		return err
	}
	if p.SortByPath {
		if err := p.orderByPath(); err != nil {
			return err
		}
	}
	visit := func(c rank.Ranked, match *Match) bool {
		if p.Explain {
			match.ScoreParts = p.sources[c.Source].explain(int(c.File))
		}
		return yield(match)
	}
	stopped, err := p.verifyNext(cmp.Or(p.Limit, math.MaxInt), p.Detail, visit)
	if err != nil || stopped {
		return err
	}
	return p.checkMore()
}

// orderByPath leaves in the queue just the files within the limit, in the order of their paths.
func (p *pipeline) orderByPath() (err error) {
	var chosen []rank.Ranked
	if p.Limit == 0 {
		chosen = p.queue.Next(math.MaxInt)
	} else {
		_, err = p.verifyNext(p.Limit, PathsOnly, func(c rank.Ranked, _ *Match) bool {
			chosen = append(chosen, c)
			return true
		})
	}
	if err == nil {
		err = p.checkMore()
	}
	if p.OnePerFile { // the best part of each file stays its first
		slices.SortStableFunc(chosen, func(a, b rank.Ranked) int { return index.ComparePaths(a.Path, b.Path) })
	} else {
		slices.SortFunc(chosen, rank.ComparePaths)
	}
	for _, c := range chosen[:min(len(chosen), p.Limit)] {
		delete(p.matched, c.Path) // they are verified again
	}
	p.queue.Replace(chosen)
	return err
}

func (p *pipeline) checkMore() (err error) {
	if p.CheckMore {
		_, err = p.verifyNext(1, PathsOnly, func(rank.Ranked, *Match) bool { p.report.More = true; return true })
	}
	return err
}

// verifyNext verifies candidates until so many have matched or visit returns false.
func (p *pipeline) verifyNext(wanted int, detail Detail, visit visitor) (stopped bool, err error) {
	for tried := 0; wanted > 0; {
		batch := p.queue.Next(min(max(wanted, tried/4), parallelBatch+tried, largestBatch))
		if len(batch) == 0 {
			break
		}
		tried += len(batch)
		matches, err := p.verifyBatch(batch, detail)
		if err != nil {
			return false, err
		}
		for i, match := range matches {
			if match == nil || p.matched[batch[i].Path] {
				continue
			}
			if p.OnePerFile && match.Part != "" {
				p.matched[batch[i].Path] = true
			}
			if !visit(batch[i], match) {
				return true, nil
			}
			if wanted--; wanted == 0 {
				p.queue.PutBack(batch[i+1:])
				break
			}
		}
	}
	return false, nil
}

// verifyBatch returns each candidate's match, or nil.
func (p *pipeline) verifyBatch(batch []rank.Ranked, detail Detail) ([]*Match, error) {
	matches, workers := make([]*Match, len(batch)), 1
	// Only if the files are to be opened is a small batch worth waking other processors for.
	if len(batch) >= parallelBatch || detail != PathsOnly || len(batch) >= parallelReads && p.mayOfferMisses() {
		workers = parallel.Workers()
	}
	err := parallel.EachOn(p.ctx, workers, len(batch), func(worker, i int) (err error) {
		c, source := batch[i], p.sources[batch[i].Source]
		if !p.matched[c.Path] && (p.Part == "" || p.Part == source.part(int(c.File))) {
			matches[i], err = source.verify(p.ctx, worker, c, detail)
		}
		return err
	})
	return matches, err
}
