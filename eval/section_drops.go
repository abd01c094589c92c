package eval

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/eval/internal/chart"
	"github.com/sigsearch/sigsearch/eval/internal/document"
	"github.com/sigsearch/sigsearch/eval/internal/stats"
	"github.com/sigsearch/sigsearch/internal/index/engines"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
)

// byFalseDrops groups the signature engines that have the same false drops, as
// all those do that search the same signatures.
func (m *Measurement) byFalseDrops() (groups [][]Engine) {
	same := func(a, b Workload) bool {
		return a.FalseDrops == b.FalseDrops && (a.PredictedFalseDropRate == nil) == (b.PredictedFalseDropRate == nil)
	}
	for _, e := range without(m.Engines, engines.Inverted) {
		at := slices.IndexFunc(groups, func(group []Engine) bool {
			return slices.EqualFunc(group[0].Workloads, e.Workloads, same)
		})
		if at < 0 {
			at, groups = len(groups), append(groups, nil)
		}
		groups[at] = append(groups[at], e)
	}
	return groups
}

// sameAs returns a sentence that names the engines whose figures are those of the group's first.
func sameAs(group []Engine) string {
	if len(group) == 1 {
		return ""
	}
	return fmt.Sprintf(" The figures of %s are also those of %s.", group[0].Name, list(mapped(group[1:], engineName)))
}

func (r *Report) falseDropSection() document.Section {
	groups := r.byFalseDrops()
	if len(groups) == 0 {
		return document.Section{}
	}
	text := "The rate is false drops ÷ blocks that do not match, with its 95% confidence interval. " +
		"The prediction takes each block with its own number of terms, and with the query's words that it lacks."
	lines := r.workloadChart("False drops, with 95% confidence intervals (none measured, none drawn)",
		chart.Axis{Label: "false-drop rate (%)", Log: true})
	worst := document.NewTable(3, "engine", "workload", "worst queries (false drops)")
	rates := document.NewTable(2, "engine", "workload", "a query", "rate", "low", "high", "predicted", "ratio")
	for _, group := range groups {
		text += sameAs(group)
		rates.Rows = append(rates.Rows, falseDropRows(group[0])...)
		lines.Series = append(lines.Series, falseDropSeries(group[0])...)
		label := group[0].Name
		for _, w := range group[0].Workloads {
			if len(w.Worst) > 0 {
				worst.Add(label, w.Name, worstText(w.Worst))
				label = ""
			}
		}
	}
	tables := []document.Table{rates}
	if len(worst.Rows) > 0 {
		tables = append(tables, worst)
	}
	return document.Section{
		Title: "False drops", Paragraphs: []string{text}, Charts: []chart.Chart{lines}, Tables: tables,
	}
}

func falseDropRows(e Engine) (rows [][]string) {
	for _, w := range e.Workloads {
		predicted, ratio := none, none
		if p := w.PredictedFalseDropRate; p != nil {
			const enough = 10 // false drops, below which a ratio is mostly chance
			if predicted = percent(*p); *p > 0 && w.FalseDrops >= enough {
				ratio = fmt.Sprintf("%.2f", w.FalseDropRate / *p)
			}
		}
		rows = append(rows, []string{"", w.Name, figure(stats.Ratio(w.FalseDrops, w.Queries)), percent(w.FalseDropRate),
			percent(w.FalseDropInterval[0]), percent(w.FalseDropInterval[1]), predicted, ratio})
	}
	rows[0][0] = e.Name
	return rows
}

func falseDropSeries(e Engine) []chart.Series {
	return []chart.Series{{
		Name: e.Name, Style: styleOf(e.Name),
		Values: mapped(e.Workloads, measuredPercent),
		Intervals: mapped(e.Workloads, func(w Workload) [2]float64 {
			return [2]float64{100 * w.FalseDropInterval[0], 100 * w.FalseDropInterval[1]}
		}),
	}, {
		Name: "predicted", Reference: true, Values: mapped(e.Workloads, predictedPercent),
	}}
}

func measuredPercent(w Workload) float64 { return 100 * w.FalseDropRate }

func predictedPercent(w Workload) float64 {
	if w.PredictedFalseDropRate == nil {
		return chart.Missing
	}
	return 100 * *w.PredictedFalseDropRate
}

// worstText lists as many of the queries as fit a line.
func worstText(queries []WorstQuery) string {
	const room = 64
	var items []string
	length := 0
	for _, q := range queries {
		words := []rune(q.Words)
		if length += len(words) + len(" (0,000); "); length > room && len(items) > 0 {
			break
		}
		if len(words) > room {
			words = append(words[:room-1], '…')
		}
		items = append(items, fmt.Sprintf("%s (%s)", string(words), termtext.Number(q.FalseDrops)))
	}
	return strings.Join(items, "; ")
}
