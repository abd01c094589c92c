package reproduce

import (
	"context"
	"math"
	"math/rand/v2"
	"strconv"
	"time"

	"github.com/sigsearch/sigsearch/eval/internal/document"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
)

// A lab is where one experiment runs, and gathers its result.
type lab struct {
	Options
	Result
	ctx context.Context
	rng *rand.Rand
}

// size scales one of the papers' sizes.
func (l *lab) size(n int) int { return int(math.Round(float64(n) * l.Scale)) }

// queries scales a number of queries, which falls more slowly than the data and never rises.
func (l *lab) queries(n int) int { return max(5, int(float64(n)*min(1, math.Sqrt(l.Scale)))) }

// step announces what comes next, and says whether to go on.
func (l *lab) step(what string) error {
	if l.Progress != nil {
		l.Progress(what)
	}
	return l.ctx.Err()
}

// passes is how often each query is timed.
const passes = 3

// timeEach returns, for each contender, the microseconds of each of n queries. The
// contenders take turns, and a query's time is the least of its passes, so that
// other work on the machine tells little.
func (l *lab) timeEach(contenders, n int, run func(contender, query int) error) ([][]float64, error) {
	least := make([][]float64, contenders)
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
			if err := l.ctx.Err(); err != nil {
				return nil, err
			}
		}
	}
	return least, nil
}

func microseconds(since time.Time) float64 { return float64(time.Since(since)) / 1000 }

func mean(values []float64) float64 {
	sum := 0.0
	for _, v := range values {
		sum += v
	}
	return sum / float64(max(len(values), 1))
}

// ratio is a ÷ b for counts and times, where nothing counts as very little.
func ratio(a, b float64) float64 {
	const little = 1e-3
	return max(a, little) / max(b, little)
}

// figure writes a number to three significant digits, or as a whole number if it has more.
func figure(v float64) string {
	if v >= 99.95 || v == 0 {
		return termtext.Number(int(math.Round(v)))
	}
	return strconv.FormatFloat(v, 'f', 2-int(math.Floor(math.Log10(v*1.0005))), 64)
}

func times(v float64) string   { return figure(v) + "×" }
func percent(v float64) string { return figure(100*v) + "%" }
func whole(v float64) string   { return termtext.Number(int(math.Round(v))) }

// newTable returns a table whose first column names the rows.
func newTable(titles ...string) document.Table {
	var t document.Table
	for i, title := range titles {
		t.Columns = append(t.Columns, document.Column{Title: title, Text: i == 0})
	}
	return t
}
