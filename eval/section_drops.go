package eval

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/eval/internal/stats"
	"github.com/sigsearch/sigsearch/internal/chart"
	"github.com/sigsearch/sigsearch/internal/document"
	"github.com/sigsearch/sigsearch/internal/segment"
	"github.com/sigsearch/sigsearch/internal/termtext"
)

// byFalseDrops groups the signature engines that have the same false drops, as
// all those do that search the same signatures.
func (m *Measurement) byFalseDrops() (groups [][]Engine) {
	same := func(a, b Workload) bool {
		return a.FalseDrops == b.FalseDrops && (a.PredictedFalseDropRate == nil) == (b.PredictedFalseDropRate == nil)
	}
	for _, e := range without(m.Engines, segment.Inverted) {
		at := slices.IndexFunc(groups, func(group []Engine) bool { return slices.EqualFunc(group[0].Workloads, e.Workloads, same) })
		if at < 0 {
			at, groups = len(groups), append(groups, nil)
		}
		groups[at] = append(groups[at], e)
	}
	return groups
}

func groupName(group []Engine) string {
	if len(group) == 1 {
		return group[0].Name
	}
	return fmt.Sprintf("%s and %d more", group[0].Name, len(group)-1)
}

func (r *Report) falseDropSection() document.Section {
	groups := r.byFalseDrops()
	if len(groups) == 0 {
		return document.Section{}
	}
	text := "The rate is false drops ÷ blocks that do not match, with its 95% confidence interval. " +
		"The prediction takes each block with its own number of terms, and with the query's words that it lacks."
	lines := r.workloadChart("False drops, with 95% confidence intervals", chart.Axis{Label: "false-drop rate (%)", Log: true})
	worst := document.Table{Columns: columns(3, "engine", "workload", "worst queries (false drops)")}
	var tables []document.Table
	for _, group := range groups {
		if len(group) > 1 {
			text += fmt.Sprintf(" The figures are the same for %s.", list(mapped(group, engineName)))
		}
		tables = append(tables, falseDropTable(group))
		lines.Series = append(lines.Series, falseDropSeries(group)...)
		label := group[0].Name
		for _, w := range group[0].Workloads {
			if len(w.Worst) > 0 {
				worst.Add(label, w.Name, worstText(w.Worst))
				label = ""
			}
		}
	}
	if len(worst.Rows) > 0 {
		tables = append(tables, worst)
	}
	return document.Section{Title: "False drops", Paragraphs: []string{text}, Charts: []chart.Chart{lines}, Tables: tables}
}

func falseDropTable(group []Engine) document.Table {
	table := document.Table{Columns: columns(1, groupName(group), "a query", "rate", "low", "high", "predicted", "ratio")}
	for _, w := range group[0].Workloads {
		predicted, ratio := none, none
		if p := w.PredictedFalseDropRate; p != nil {
			if predicted = percent(*p); *p > 0 && w.FalseDrops > 0 {
				ratio = fmt.Sprintf("%.2f", w.FalseDropRate / *p)
			}
		}
		table.Add(w.Name, figure(stats.Ratio(w.FalseDrops, w.Queries)), percent(w.FalseDropRate),
			percent(w.FalseDropInterval[0]), percent(w.FalseDropInterval[1]), predicted, ratio)
	}
	return table
}

func falseDropSeries(group []Engine) []chart.Series {
	e := group[0]
	return []chart.Series{{
		Name: groupName(group), Style: styleOf(e.Name),
		Values: mapped(e.Workloads, measuredPercent),
		Intervals: mapped(e.Workloads, func(w Workload) [2]float64 {
			return [2]float64{100 * w.FalseDropInterval[0], 100 * w.FalseDropInterval[1]}
		}),
	}, {
		Name: "predicted", Style: predictionStyle, Dashed: true, Values: mapped(e.Workloads, predictedPercent),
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
