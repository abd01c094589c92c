package bench

import (
	"time"

	"github.com/sigsearch/sigsearch/eval/peers/internal/results"
	"github.com/sigsearch/sigsearch/eval/peers/internal/workload"
)

var warmSchedule = schedule{least: 3, most: 15, budget: 10 * time.Second}

// Java needs longer to warm up, as it compiles while it runs.
const warmUp, javaWarmUp = time.Second, 15 * time.Second

func (b *Bench) warmQueries() workload.Queries {
	return b.Queries.Of(workload.Term, workload.And, workload.Or, workload.Phrase)
}

func (b *Bench) warm() ([]results.Row, error) {
	if err := b.warmQueries().Write(b.path(queryFile)); err != nil {
		return nil, err
	}
	byDefault := func(name string) *trial {
		return b.serverTrial(name, name, b.warmQueries(), func(dir string) (server, error) {
			return b.systems[name].serve(dir)
		})
	}
	plain := b.serverTrial(results.PlainBM25, results.Sigsearch, b.warmQueries(), func(dir string) (server, error) {
		return b.serveProduct(dir, "bm25")
	})
	return b.takeTurns(warmSchedule, byDefault(results.Sigsearch), plain,
		byDefault(results.Lucene), byDefault(results.Bleve), byDefault(results.FTS5))
}

// serverTrial times queries in a process that holds a system's index open.
func (b *Bench) serverTrial(name, system string, queries workload.Queries, serve func(string) (server, error)) *trial {
	var s server
	t, taken := &trial{name: name, system: system}, newSamples(queries)
	t.prepare = func() (err error) {
		if err := b.ensureIndex(system); err != nil {
			return err
		}
		if s, err = serve(b.indexDir(system)); err != nil {
			return err
		}
		t.stop = func() { _ = s.close() } // a failure has shown in its answers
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
		if taken.matches, err = s.counts(); err != nil {
			return nil, err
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
	figures[results.Time], figures[results.Queries] = results.Median(all), float64(len(all))
	return figures
}
