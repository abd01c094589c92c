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
	var trials []*trial
	for _, name := range []string{results.Sigsearch, results.Lucene, results.Bleve, results.FTS5} {
		var s server
		taken := newSamples(b.warmQueries())
		defer func() {
			if s != nil {
				_ = s.close() // a failure has shown in its answers
			}
		}()
		trials = append(trials, &trial{
			name: name, system: name,
			prepare: func() (err error) {
				if err := b.ensureIndex(name); err != nil {
					return err
				}
				if s, err = b.systems[name].serve(b.indexDir(name)); err != nil {
					return err
				}
				return b.warmUp(name, s)
			},
			step: func() error {
				times, err := s.times()
				for i, seconds := range times {
					taken.times[i] = append(taken.times[i], seconds)
				}
				return err
			},
			// Counting comes last, so that it does not shape what Java compiles.
			figures: func() (figures map[results.Metric]float64, err error) {
				if taken.matches, err = s.counts(); err != nil {
					return nil, err
				}
				return taken.figures(), nil
			},
		})
	}
	return b.takeTurns(warmSchedule, trials...)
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
