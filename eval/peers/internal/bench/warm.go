package bench

import (
	"time"

	"github.com/sigsearch/sigsearch/eval/peers/internal/results"
	"github.com/sigsearch/sigsearch/eval/peers/internal/workload"
)

// A system that uses up the budget in one round takes tens of milliseconds for a query, which needs no repeating.
var warmSchedule = schedule{least: 1, most: 15, budget: 15 * time.Second}

// Java needs longer to warm up, as it compiles while it runs.
const warmUp, javaWarmUp = time.Second, 15 * time.Second

func (b *Bench) warm() ([]results.Row, error) {
	queries := b.Queries.Of(workload.Term, workload.And, workload.Or, workload.Phrase, workload.Hard)
	index, watchedIndex := b.indexDir(results.Sigsearch), b.path(scratchDir, "watched")
	ours := func(name, index string, flags ...string) *trial {
		return b.serverTrial(name, results.Sigsearch, queries, func() (server, error) {
			return b.serveProduct(b.Corpus.Dir, index, queries, flags...)
		})
	}
	watched := ours(results.Watched, watchedIndex, "-watched").under(tenPaths, asksWatcher)
	trials := []*trial{
		b.watching(b.ensureProductIndex, index, watchedIndex, watched),
		ours(results.Cached, index).under(tenPaths, checksFound),
		ours(results.PlainBM25, index, "-bm25").under(tenPaths, checksFound),
	}
	for _, peer := range []string{results.Lucene, results.Bleve, results.FTS5} {
		trials = append(trials, b.serverTrial(peer, peer, queries, func() (server, error) {
			return b.systems[peer].serve(b.indexDir(peer), queries)
		}).under(tenPaths, unchecked))
	}
	return b.takeTurns(warmSchedule, trials...)
}

// serverTrial times queries in a process that holds a system's index of the corpus open.
func (b *Bench) serverTrial(name, system string, queries workload.Queries, serve func() (server, error)) *trial {
	return b.openIndexTrial(name, system, queries, true, func() (server, error) {
		if err := b.ensureIndex(system); err != nil {
			return nil, err
		}
		return serve()
	})
}

// openIndexTrial times queries in the process that serve starts, and then counts their matches if count is set.
func (b *Bench) openIndexTrial(
	name, system string, queries workload.Queries, count bool, serve func() (server, error),
) *trial {
	var s server
	t, taken := &trial{name: name, system: system}, newSamples(queries)
	t.prepare = func() (err error) {
		if s, err = serve(); err != nil {
			return err
		}
		t.stops = append(t.stops, func() { _ = s.close() }) // a failure has shown in its answers
		return b.warmUp(system, s)
	}
	t.step = func() error {
		times, err := s.times()
		for i, seconds := range times {
			taken.times[i] = append(taken.times[i], seconds)
		}
		return err
	}
	// Counting comes last, so that it does not shape what Java compiles.
	t.figures = func() (figures map[results.Metric]float64, err error) {
		if count {
			if taken.matches, err = s.counts(); err != nil {
				return nil, err
			}
		}
		return taken.figures(), nil
	}
	return t
}

func (b *Bench) warmUp(name string, s server) error {
	period := warmUp
	if name == results.Lucene {
		period = javaWarmUp
	}
	for started := time.Now(); !b.Quick && time.Since(started) < period; {
		if _, err := s.times(); err != nil {
			return err
		}
	}
	return nil
}

// samples are the times and the matches of each query.
type samples struct {
	queries workload.Queries
	times   [][]float64
	matches []float64
}

func newSamples(queries workload.Queries) *samples {
	return &samples{queries, make([][]float64, len(queries)), make([]float64, len(queries))}
}

// figures sums up each query's median time, over all queries and over each kind.
func (s *samples) figures() map[results.Metric]float64 {
	figures, byKind := map[results.Metric]float64{}, map[string][]float64{}
	var all []float64
	for i, query := range s.queries {
		kind, median := string(query.Kind), results.Median(s.times[i])
		all, byKind[kind] = append(all, median), append(byKind[kind], median)
		figures[results.Matches.Of(kind)] += s.matches[i]
		figures[results.Matches] += s.matches[i]
	}
	for kind, times := range byKind {
		figures[results.Time.Of(kind)] = results.Median(times)
		figures[results.P95.Of(kind)] = results.Percentile(times, 95)
	}
	figures[results.Time], figures[results.P95] = results.Median(all), results.Percentile(all, 95)
	figures[results.Queries] = float64(len(all))
	return figures
}
