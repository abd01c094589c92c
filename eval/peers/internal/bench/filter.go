package bench

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/sigsearch/sigsearch/eval"
	"github.com/sigsearch/sigsearch/eval/peers/internal/results"
)

func (b *Bench) filters() ([]results.Row, error) {
	if b.systems[results.Sigsearch] == nil {
		return nil, nil
	}
	args := []string{"compare", "--format", "json", "--engines", "inverted,sequential,sliced"}
	compare := b.product(slices.Concat(args, everyFile, []string{"."})...)
	out, err := b.output(compare)
	if err != nil {
		return nil, err
	}
	return filterRows(out, b.show(compare))
}

// filterRows makes a row of each workload, with a time for each engine.
func filterRows(report, command string) ([]results.Row, error) {
	var c eval.Report
	if err := json.Unmarshal([]byte(report), &c); err != nil {
		return nil, fmt.Errorf("the output of compare: %w", err)
	}
	var rows []results.Row
	for _, engine := range c.Engines {
		for _, w := range engine.Workloads {
			if w.Missed > 0 {
				return nil, fmt.Errorf("%s missed %d matches of %s", engine.Name, w.Missed, w.Name)
			} else if w.Queries == 0 {
				continue
			}
			i := slices.IndexFunc(rows, func(row results.Row) bool { return row.Name == w.Name })
			if i < 0 {
				i = len(rows)
				rows = append(rows, results.Row{Name: w.Name, Command: command, Figures: map[results.Metric]float64{
					results.Words: float64(w.Words), results.Queries: float64(w.Queries),
				}})
			}
			rows[i].Figures[results.Time.Of(engine.Name)] = w.Filter / 1e6
		}
	}
	return rows, nil
}
