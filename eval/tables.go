package eval

import (
	"slices"

	"github.com/sigsearch/sigsearch/eval/internal/chart"
	"github.com/sigsearch/sigsearch/eval/internal/document"
	"github.com/sigsearch/sigsearch/internal/index/engines"
)

// styleOf gives an engine the same colour and marker in every chart.
func styleOf(engine string) int { return max(0, slices.Index(engines.Names(), engine)) }

// workloadTable starts a table with two columns of names, and one for each workload.
func (m *Measurement) workloadTable(first, second string) document.Table {
	return document.NewTable(2, row(first, second, mapped(m.workloads(), workloadName))...)
}

// row returns two cells of names, and then the others.
func row(first, second string, others []string) []string {
	return append([]string{first, second}, others...)
}

func (m *Measurement) workloadChart(title string, y chart.Axis) chart.Lines {
	return chart.Lines{Title: title, XLabel: "workload", Steps: mapped(m.workloads(), workloadName), Y: y}
}

// splitWide splits a table into some that fit a terminal, each with its two
// columns of names.
func splitWide(t document.Table) (parts []document.Table) {
	const names, room = 2, 76
	for first := names; first < len(t.Columns); {
		end := first
		for used := 0; end < len(t.Columns); end++ {
			if used += 2 + max(7, len(t.Columns[end].Title)); used > room && end > first {
				break
			}
		}
		parts = append(parts, document.Table{
			Columns: slices.Concat(t.Columns[:names], t.Columns[first:end]),
			Rows:    mapped(t.Rows, func(row []string) []string { return slices.Concat(row[:names], row[first:end]) }),
		})
		first = end
	}
	return parts
}
