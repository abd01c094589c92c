package report

import (
	"slices"
	"strings"

	res "github.com/sigsearch/sigsearch/eval/peers/internal/results"
)

// A column gives a cell for each row of a section. The rows are all there for it, as a ratio needs another.
type column struct {
	heading string
	cell    func(row res.Row, rows []res.Row) string
}

// The columns of the conditions.
var (
	gives  = column{"Gives", func(row res.Row, _ []res.Row) string { return row.Gives }}
	checks = column{"Checks for changes", func(row res.Row, _ []res.Row) string { return row.Checks }}
)

// col shows some metrics of each row.
func col(heading string, write func(float64) string, metrics ...res.Metric) column {
	return column{heading, func(row res.Row, _ []res.Row) string {
		var parts []string
		for _, metric := range metrics {
			if value, ok := row.Figures[metric]; ok {
				parts = append(parts, write(value))
			}
		}
		return strings.Join(parts, " / ")
	}}
}

// ratioTo shows some metrics of each row, divided by those of the row named base.
func ratioTo(base, heading string, write func(float64) string, metrics ...res.Metric) column {
	return column{heading, func(row res.Row, rows []res.Row) string {
		i := slices.IndexFunc(rows, func(other res.Row) bool { return other.Name == base })
		if i < 0 || row.Name == base {
			return ""
		}
		ratios := res.Row{Figures: map[res.Metric]float64{}}
		for metric, value := range row.Figures {
			if divisor := rows[i].Figures[metric]; divisor > 0 {
				ratios.Figures[metric] = value / divisor
			}
		}
		return col(heading, write, metrics...).cell(ratios, nil)
	}}
}

// A table shows the rows of a section.
type table struct {
	caption string
	columns []column
}

// text writes the table without the rows and columns that are empty, or nothing if all are. A row's problem
// stands in the first table of its section.
func (t table) text(rows []res.Row, first bool) string {
	columns := slices.DeleteFunc(slices.Clone(t.columns), func(c column) bool {
		return !slices.ContainsFunc(rows, func(row res.Row) bool { return c.cell(row, rows) != "" })
	})
	lines := [][]string{{""}}
	for _, c := range columns {
		lines[0] = append(lines[0], c.heading)
	}
	for _, row := range rows {
		cells := []string{row.Name}
		for _, c := range columns {
			cells = append(cells, c.cell(row, rows))
		}
		if first && row.Problem != "" {
			cells[0] += " (" + row.Problem + ")"
		} else if strings.Join(cells[1:], "") == "" {
			continue
		}
		lines = append(lines, cells)
	}
	if len(lines) == 1 {
		return ""
	}
	return t.caption + "\n\n" + markdownTable(lines) + "\n"
}

// text writes the tables of a section and its commands, or nothing if it has not run.
func (l layout) text(r *res.Results) string {
	rows := r.In(l.section)
	if len(rows) == 0 {
		return ""
	}
	text := "### " + l.title + "\n\n"
	for i, t := range l.tables {
		text += t.text(rows, i == 0)
	}
	var commands []string
	for _, row := range rows {
		if row.Command != "" && !slices.Contains(commands, row.Command) {
			commands = append(commands, row.Command)
		}
	}
	if len(commands) > 0 {
		text += "```sh\n" + strings.Join(commands, "\n") + "\n```\n\n"
	}
	return text
}
