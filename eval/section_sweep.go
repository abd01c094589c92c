package eval

import (
	"slices"

	"github.com/sigsearch/sigsearch/eval/internal/chart"
	"github.com/sigsearch/sigsearch/eval/internal/document"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
)

// A sweepView builds a sweep's section. Each value is a column of its tables and a step of its charts.
type sweepView struct {
	parameter
	points  []Measurement
	section document.Section
}

func sweepSection(sweep SweepResult) document.Section {
	p, _ := sweep.Parameter.lookup() // already validated
	v := sweepView{parameter: p, points: sweep.Points, section: document.Section{Title: "Sweep over " + p.letter}}
	v.section.Paragraphs = []string{
		"The whole measurement again for each " + p.description + ". Times are medians over all queries.",
	}
	v.addSettings()
	v.addEngines("total µs", "Total time", "median time a query (µs)", func(e *Engine) float64 { return e.Total })
	v.addEngines("filter µs", "Filter time", "median time a query (µs)", func(e *Engine) float64 { return e.Filter })
	v.addEngines("size MB", "Size", "index size (MB)", func(e *Engine) float64 { return float64(e.Bytes) / 1e6 })
	if p.name != NodeBits {
		v.addFalseDrops()
	}
	v.addSpeedups()
	return v.section
}

func (v *sweepView) values() []string {
	return mapped(v.points, func(m Measurement) string { return termtext.Number(v.of(&m)) })
}

func (v *sweepView) table(first, second string) document.Table {
	titles := mapped(v.values(), func(value string) string { return v.letter + " = " + value })
	return document.NewTable(2, row(first, second, titles)...)
}

func (v *sweepView) chart(title, label string) chart.Lines {
	lines := chart.Lines{Title: title, XLabel: v.description, Steps: v.values(), Y: chart.Axis{Label: label, Log: true}}
	if v.name != NodeBits {
		lines.XLabel += ", log scale"
		lines.Positions = mapped(v.points, func(m Measurement) float64 { return float64(v.of(&m)) })
	}
	return lines
}

// add puts a series in both a table and a chart.
func (v *sweepView) add(
	table *document.Table, lines *chart.Lines, series chart.Series, unit string, of func(*Measurement) float64,
) {
	series.Values = mapped(v.points, func(m Measurement) float64 { return of(&m) })
	lines.Series = append(lines.Series, series)
	table.Add(row(series.Name, unit, mapped(series.Values, figureOrNone))...)
}

func figureOrNone(value float64) string {
	if value == chart.Missing {
		return none
	}
	return figure(value)
}

func (v *sweepView) show(table document.Table, charts ...chart.Chart) {
	v.section.Tables = append(v.section.Tables, splitWide(table)...)
	v.section.Charts = append(v.section.Charts, charts...)
}

// addSettings shows the parameters that changed along with the swept one.
func (v *sweepView) addSettings() {
	table := v.table("setting", "")
	for _, other := range parameters() {
		values := mapped(v.points, func(m Measurement) string { return termtext.Number(other.of(&m)) })
		if other.name != v.name && len(slices.Compact(slices.Clone(values))) > 1 {
			table.Add(row(string(other.name), other.letter, values)...)
		}
	}
	if len(table.Rows) > 0 {
		v.show(table)
	}
}

func (v *sweepView) addEngines(unit, title, label string, of func(*Engine) float64) {
	table, lines := v.table("engine", "measure"), v.chart(title, label)
	for _, e := range v.points[0].Engines {
		v.add(&table, &lines, chart.Series{Name: e.Name, Style: styleOf(e.Name)}, unit, func(m *Measurement) float64 {
			if same := m.engine(e.Name); same != nil {
				return of(same)
			}
			return chart.Missing
		})
	}
	v.show(table, lines)
}

// addFalseDrops follows the first workload, which is that of absent words
// unless the queries were given.
func (v *sweepView) addFalseDrops() {
	name := v.points[0].workloads()[0].Name
	table := v.table("false drops", name)
	lines := v.chart("False drops: "+name+" (none measured, none drawn)", "false-drop rate (%)")
	for _, group := range v.points[0].byFalseDrops() {
		engine := group[0].Name
		of := func(rate func(Workload) float64) func(*Measurement) float64 {
			return func(m *Measurement) float64 {
				if e := m.engine(engine); e != nil && e.workload(name) != nil {
					return rate(*e.workload(name))
				}
				return chart.Missing
			}
		}
		v.add(&table, &lines, chart.Series{Name: engine, Style: styleOf(engine)}, "rate %", of(measuredPercent))
		if group[0].Workloads[0].PredictedFalseDropRate != nil {
			v.add(&table, &lines, chart.Series{Name: "predicted", Reference: true}, "rate %", of(predictedPercent))
		}
	}
	if len(table.Rows) > 0 {
		v.show(table, lines)
	}
}

// addSpeedups shows where trees overtake the sequential file.
func (v *sweepView) addSpeedups() {
	fullest := minBy(v.points, func(m Measurement) int { return -len(m.speedups()) })
	if fullest.speedups() == nil {
		return
	}
	table := v.table("workload", "measure")
	lines := v.chart("The fastest tree against the sequential file", "speed of the filter (× sequential)")
	for i, w := range fullest.workloads() {
		v.add(&table, &lines, chart.Series{Name: w.Name, Style: i + 1}, "speed-up", func(m *Measurement) float64 {
			for _, s := range m.speedups() {
				if s.workload == w.Name {
					return s.factor
				}
			}
			return chart.Missing
		})
	}
	level := slices.Repeat([]float64{1}, len(v.points))
	lines.Series = append(lines.Series, chart.Series{Name: sequential, Reference: true, Values: level})
	v.section.Paragraphs[0] += " The speed-up is the sequential file's filter time ÷ that of the fastest tree: " +
		"above 1, the tree has overtaken it."
	v.show(table, lines)
}
