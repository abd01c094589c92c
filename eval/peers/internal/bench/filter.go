package bench

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/sigsearch/sigsearch/eval/peers/internal/results"
)

// A comparison is part of what `sigsearch compare --format json` prints.
type comparison struct {
	Engines []struct {
		Name      string `json:"name"`
		Workloads []struct {
			Name         string  `json:"name"`
			Words        int     `json:"words"`
			Queries      int     `json:"queries"`
			Missed       int     `json:"missed"`
			Microseconds float64 `json:"filter_us"`
		} `json:"workloads"`
	} `json:"engines"`
}

func (b *Bench) filters() ([]results.Row, error) {
	if b.systems[results.Sigsearch] == nil {
		return nil, nil
	}
	compare := b.product(slices.Concat([]string{"compare", "--format", "json", "--engines", "inverted,sequential,sliced"}, everyFile, []string{"."})...)
	out, err := b.output(compare)
	if err != nil {
		return nil, err
	}
	return filterRows(out, b.show(compare))
}

// filterRows makes a row of each workload, with a time for each engine.
func filterRows(report, command string) ([]results.Row, error) {
	var c comparison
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
			rows[i].Figures[results.Time.Of(engine.Name)] = w.Microseconds / 1e6
		}
	}
	return rows, nil
}
