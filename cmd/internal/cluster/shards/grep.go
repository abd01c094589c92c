package shards

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"slices"
	"sync"

	"github.com/sigsearch/sigsearch/cmd/internal/cluster"
	"github.com/sigsearch/sigsearch/internal/retrieve/grep"
	"github.com/sigsearch/sigsearch/search"
)

func (c *client) Grep(
	ctx context.Context, pattern string, opts search.GrepOptions, summary *search.GrepSummary,
) iter.Seq2[search.GrepLine, error] {
	return func(yield func(search.GrepLine, error) bool) {
		var sum search.GrepSummary
		g := grepRun{client: c, ordered: opts.SortByPath}
		choose := func(roster []string) ([]target, error) {
			return chooseTargets(roster, opts.Paths, opts.Under, opts.Globs, nil)
		}
		ask := func(t target) request { return request{Grep: &grepRequest{pattern, opts, t}} }
		err := g.run(ctx, choose, ask, func(it item) error {
			for _, line := range it.Lines {
				if line.Path = line.Name; !yield(line, nil) {
					return errEnough
				}
			}
			if own := it.GrepSummary; own != nil {
				sum.Files, sum.FilesRead = sum.Files+own.Files, sum.FilesRead+own.FilesRead
				sum.BytesRead, sum.Skipped = sum.BytesRead+own.BytesRead, append(sum.Skipped, own.Skipped...)
			}
			return nil
		})
		if summary != nil {
			slices.SortFunc(sum.Skipped, func(a, b search.Skipped) int { return cmp.Compare(a.Name, b.Name) })
			sum.Skipped = append(skippedShards(g.failed), sum.Skipped...)
			*summary = sum
		}
		if err != nil {
			yield(search.GrepLine{}, err)
		}
	}
}

func (c *client) PrintGrep(ctx context.Context, job *cluster.Grep) (sum grep.Report, _ []search.Skipped, err error) {
	s, receiver := job.Search, job.Print.NewReceiver()
	g := grepRun{client: c, ordered: s.Order.By != grep.Unsorted}
	choose := func(roster []string) ([]target, error) {
		targets, err := chooseTargets(roster, s.Paths, "", s.Globs, s.AnyCaseGlobs)
		if s.Order.Reverse && len(s.Paths) == 0 {
			slices.Reverse(targets)
		}
		return targets, err
	}
	ask := func(t target) request { return request{PrintGrep: &printRequest{*job, t}} }
	err = g.run(ctx, choose, ask, func(it item) error {
		for _, fault := range it.Faults {
			if fault != nil && s.Fail != nil {
				s.Fail(fault)
			}
		}
		if it.Output != nil {
			return receiver.Print(*it.Output)
		}
		if own := it.Report; own != nil {
			addReport(&sum, own)
			if receiver.Add(own.Totals); own.Totals.Found && job.Print.Quiet && !job.Print.Stats {
				return errEnough
			}
		}
		return nil
	})
	return sum, skippedShards(g.failed), err
}

func addReport(sum *grep.Report, own *grepReport) {
	sum.Files, sum.Indexed = sum.Files+own.Files, sum.Indexed+own.Indexed
	sum.FilesRead, sum.BytesRead = sum.FilesRead+own.FilesRead, sum.BytesRead+own.BytesRead
	if sum.Plan = append(sum.Plan, own.Plan...); own.IndexError != "" {
		sum.IndexError = errors.New(own.IndexError)
	}
}

// errEnough ends a grep of which the caller wants no more.
var errEnough = errors.New("enough found")

// A grepRun takes the items of all its targets, which need no merging: they only take turns.
type grepRun struct {
	*client
	// ordered gives the targets their turns in order. Otherwise any may follow any other, at the end of a file.
	ordered bool
	failed  []*remote // those that had their turn, and gave no whole answer
}

// A delivery is an item of a remote, or else the news that this has failed.
type delivery struct {
	item
	failed *remote
}

// run chooses targets from the roster, and hands each of their items to take, on the caller's goroutine.
func (g *grepRun) run(
	ctx context.Context, choose func([]string) ([]target, error), ask func(target) request, take func(item) error,
) error {
	ctx, stop := g.withDeadline(ctx)
	defer stop()
	roster, err := g.roster(ctx)
	if err != nil {
		return err
	}
	targets, err := choose(roster)
	if err != nil {
		return err
	}
	// There is one turn, which each remote hands on: to the next, or back to all.
	turn, deliveries := make(chan struct{}, 1), make(chan delivery)
	turn <- struct{}{}
	var readers sync.WaitGroup
	for _, t := range targets {
		r, from := g.open(ctx, t.shard(), ask(t)), turn
		if g.ordered {
			turn = make(chan struct{}, 1)
		}
		to := turn
		readers.Go(func() { g.read(r, from, to, deliveries) })
	}
	go func() {
		readers.Wait()
		close(deliveries)
	}()
	defer func() {
		stop()
		for range deliveries { // until the readers have cancelled their streams
		}
	}()
	// The remotes that have not failed are still being read, so blanks stand for them.
	judged := slices.Repeat([]*remote{{}}, len(targets))
	for d := range deliveries {
		if d.failed != nil {
			judged[len(g.failed)], g.failed = d.failed, append(g.failed, d.failed)
			err = g.judge(ctx, judged)
		} else {
			err = take(d.item)
		}
		if errors.Is(err, errEnough) {
			return nil
		} else if err != nil {
			return err
		}
	}
	return nil
}

// read delivers the items of one remote. It waits for its turn only once it has something to deliver.
func (g *grepRun) read(r *remote, from, to chan struct{}, deliveries chan<- delivery) {
	defer r.stream.Close()
	for hasTurn, more := false, true; more; {
		d := delivery{failed: r}
		if more = r.next(); more {
			d, more = delivery{item: r.item}, !r.item.End
		}
		// A failure that ends the search need not wait.
		if !hasTurn && d.failed != nil && !g.Partial {
			deliveries <- d
			d.failed = nil
		}
		if !hasTurn {
			<-from
		}
		deliveries <- d
		if hasTurn = more && (g.ordered || d.MidFile); !hasTurn {
			to <- struct{}{}
		}
	}
}
