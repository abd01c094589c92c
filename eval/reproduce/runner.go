package reproduce

import (
	"context"
	"math"
	"math/rand/v2"
	"time"

	"github.com/sigsearch/sigsearch/eval/internal/format"
)

// A runner is one run of an experiment: its options, its random numbers and the result so far.
type runner struct {
	Options
	Result
	ctx context.Context
	rng *rand.Rand
}

// size scales one of the papers' sizes.
func (r *runner) size(n int) int { return int(math.Round(float64(n) * r.Scale)) }

// queries scales a number of queries, which falls more slowly than the data and never rises.
func (r *runner) queries(n int) int { return max(5, int(float64(n)*min(1, math.Sqrt(r.Scale)))) }

// step reports the next step to Progress, and returns the context's error.
func (r *runner) step(what string) error {
	if r.Progress != nil {
		r.Progress(what)
	}
	return r.ctx.Err()
}

// passes is how often each query is timed.
const passes = 3

// timeEach returns, for each index, the microseconds of each of n queries. The indexes
// take turns, and a query's time is the least of its passes, so that other work on
// the machine has little effect.
func (r *runner) timeEach(indexes, n int, run func(index, query int) error) ([][]float64, error) {
	least := make([][]float64, indexes)
	for pass := range passes {
		for c := range least {
			for q := range n {
				start := time.Now()
				if err := run(c, q); err != nil {
					return nil, err
				}
				if took := microseconds(start); pass == 0 {
					least[c] = append(least[c], took)
				} else {
					least[c][q] = min(least[c][q], took)
				}
			}
			if err := r.ctx.Err(); err != nil {
				return nil, err
			}
		}
	}
	return least, nil
}

func microseconds(since time.Time) float64 { return float64(time.Since(since)) / 1000 }

// ratio is a ÷ b for counts and times. A zero counts as a small number, so that the result is finite.
func ratio(a, b float64) float64 {
	const little = 1e-3
	return max(a, little) / max(b, little)
}

// Short names for the formats of the tables' cells.
func figure(v float64) string  { return format.Significant(v, 3) }
func times(v float64) string   { return format.Times(v) }
func percent(v float64) string { return format.Percent(v) }
func whole(v float64) string   { return format.Whole(v) }
