package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/eval/internal/format"
	res "github.com/sigsearch/sigsearch/eval/peers/internal/results"
	"github.com/sigsearch/sigsearch/eval/peers/internal/workload"
)

// A kind is a kind of query, as the page names it.
type kind struct {
	workload.Kind
	title string
}

func (k kind) heading() string { return strings.ToUpper(k.title[:1]) + k.title[1:] }

func (k kind) of(metric res.Metric) res.Metric { return metric.Of(string(k.Kind)) }

var (
	warmKinds = []kind{{workload.Term, "term"}, {workload.And, "AND"}, {workload.Or, "OR"}, {workload.Phrase, "phrase"}}
	wordKinds = []kind{
		{workload.Rare, "rare word"}, {workload.Mid, "mid-frequency word"}, {workload.Term, "term"},
	}
	patternKinds = []kind{
		{workload.Literal, "a name"}, {workload.Folded, "case ignored"},
		{workload.Alternation, "either of two"}, {workload.Class, "with classes"},
	}
)

// A column shows some metrics of each row.
type column struct {
	heading string
	write   func(float64) string
	metrics []res.Metric
}

func col(heading string, write func(float64) string, metrics ...res.Metric) column {
	return column{heading, write, metrics}
}

func (c column) cell(row res.Row) string {
	var parts []string
	for _, metric := range c.metrics {
		if value, ok := row.Figures[metric]; ok {
			parts = append(parts, c.write(value))
		}
	}
	return strings.Join(parts, " / ")
}

// layout returns the title and the columns of a section's table.
func layout(section res.Section, textBytes int64) (title string, columns []column) {
	elapsed, runs := col("Time", duration, res.Time), col("Runs", format.Whole, res.Runs)
	memory, queries := col("Peak memory", mebibytes, res.Memory), col("Queries", format.Whole, res.Queries)
	byKind := func(kinds []kind, matches string, metrics ...res.Metric) []column {
		var counted []res.Metric
		for _, k := range kinds {
			c := col(k.heading(), duration)
			for _, metric := range metrics {
				c.metrics = append(c.metrics, k.of(metric))
			}
			columns, counted = append(columns, c), append(counted, k.of(res.Matches))
		}
		return append(columns, queries, col(matches, format.Whole, counted...))
	}
	share := func(bytes float64) string { return format.Percent(bytes / float64(textBytes)) }
	lines, same := col("Lines printed", format.Whole, res.Matches), col("Same as ripgrep", format.Whole, res.Same)
	switch section {
	case res.Grep:
		columns = []column{col("All patterns", duration, res.Time)}
		for _, k := range patternKinds {
			columns = append(columns, col(k.heading(), duration, k.of(res.Time)))
		}
		size := col("N-gram index ÷ text", share, res.Size)
		return "One command, a selective regular expression", append(columns, queries, same, lines, size)
	case res.NoLiteral:
		for _, pattern := range workload.PatternsWithoutLiteral {
			columns = append(columns, col("`"+pattern.Words+"`", duration, res.Time.Of(pattern.Words)))
		}
		return "One command, a regular expression with no literal", append(columns, queries, same, lines)
	case res.Build:
		return "Building", []column{elapsed, runs, memory, col("Index ÷ text", share, res.Size)}
	case res.Warm:
		columns := byKind(warmKinds, "Matching files, by kind", res.Time, res.P95)
		return "Warm top 10 through a library: median / p95", columns
	case res.Command:
		columns := byKind(wordKinds, "Lines printed, by kind", res.Time)
		return "One command, one word", append([]column{col("All words", duration, res.Time)}, columns...)
	case res.Prefix:
		return "One command, a prefix", []column{elapsed, queries, lines}
	case res.Scan:
		return "Every matching line, with no index", byKind(wordKinds[:2], "Lines printed, by kind", res.Time)
	case res.Startup:
		return "Start-up", []column{elapsed}
	case res.Filter:
		return "The filter alone", []column{
			col("Words", format.Whole, res.Words), queries,
			col("`sequential`", duration, res.Time.Of("sequential")),
			col("`sliced`", duration, res.Time.Of("sliced")),
			col("`inverted` (roaring)", duration, res.Time.Of("inverted")),
		}
	case res.Update:
		return "Updating", []column{elapsed, runs, memory}
	}
	return "Ten times the corpus", []column{
		elapsed, runs, memory, col("Files", format.Whole, res.Files), col("Index", mebibytes, res.Size),
	}
}

// sectionText writes the table of a section and its commands, or nothing if it has not run.
func sectionText(r *res.Results, section res.Section) string {
	rows := r.In(section)
	if len(rows) == 0 {
		return ""
	}
	title, columns := layout(section, r.Corpus.Bytes)
	lines := [][]string{{""}}
	for _, c := range columns {
		lines[0] = append(lines[0], c.heading)
	}
	latest := slices.MaxFunc(rows, func(x, y res.Row) int { return cmp.Compare(x.Run, y.Run) }).Run
	var commands []string
	for _, row := range rows {
		cells := []string{row.Name}
		if row.Run != latest {
			cells[0] += fmt.Sprintf(" (run %d)", row.Run)
		}
		for _, c := range columns {
			cells = append(cells, c.cell(row))
		}
		cells[1] += row.Problem
		lines = append(lines, cells)
		if row.Command != "" && !slices.Contains(commands, row.Command) {
			commands = append(commands, row.Command)
		}
	}
	text := fmt.Sprintf("### %s\n\n%s\nSection `%s`, run %d.\n\n", title, table(lines), section, latest)
	if len(commands) > 0 {
		text += "```sh\n" + strings.Join(commands, "\n") + "\n```\n\n"
	}
	return text
}

func runsText(r *res.Results) string {
	lines := [][]string{{"Run", "Date", "Flags", "Machine", "Load before", "Versions"}}
	for _, run := range r.Runs {
		var versions []string
		for _, system := range res.Systems {
			if version, ok := run.Versions[system]; ok {
				versions = append(versions, system+" "+version)
			}
		}
		lines = append(lines, []string{
			fmt.Sprint(run.Number), run.Date, "`" + run.Flags + "`", run.Machine, run.Load,
			strings.Join(versions, "; "),
		})
	}
	return "### Hardware and versions\n\n" + table(lines) + "\n"
}
