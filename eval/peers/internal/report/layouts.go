package report

import (
	"slices"

	"github.com/sigsearch/sigsearch/eval/internal/format"
	res "github.com/sigsearch/sigsearch/eval/peers/internal/results"
	"github.com/sigsearch/sigsearch/eval/peers/internal/workload"
)

// A layout is how the page shows a section.
type layout struct {
	section res.Section
	title   string
	tables  []table
}

// A kind is a kind of query, as the page names it.
type kind struct {
	workload.Kind
	heading string
}

var (
	warmKinds = []kind{
		{workload.Term, "Term"}, {workload.And, "AND"}, {workload.Or, "OR"},
		{workload.Phrase, "Phrase"}, {workload.Hard, "Hard phrase"},
	}
	wordKinds    = []kind{{workload.Rare, "Rare word"}, {workload.Mid, "Mid-frequency word"}, {workload.Term, "Term"}}
	patternKinds = []kind{
		{workload.Literal, "A name"}, {workload.Folded, "Case ignored"},
		{workload.Alternation, "Either of two"}, {workload.Class, "With classes"},
	}
)

// The columns that several sections have.
var (
	elapsed    = col("Time", duration, res.Time)
	memory     = col("Peak memory", mebibytes, res.Memory)
	lineCount  = col("Lines printed", format.Whole, res.Matches)
	toRipgrep  = ratioTo(res.Ripgrep, "÷ ripgrep's", fraction, res.Time)
	sameLines  = col("Same as ripgrep", format.Whole, res.Same)
	conditions = []column{gives, checks}
)

// byKind makes a column for each kind of query, from the metrics narrowed to that kind.
func byKind(kinds []kind, newColumn func(string, ...res.Metric) column, metrics ...res.Metric) (columns []column) {
	for _, k := range kinds {
		var narrowed []res.Metric
		for _, metric := range metrics {
			narrowed = append(narrowed, metric.Of(string(k.Kind)))
		}
		columns = append(columns, newColumn(k.heading, narrowed...))
	}
	return columns
}

func times(heading string, metrics ...res.Metric) column { return col(heading, duration, metrics...) }

func counts(heading string, metrics ...res.Metric) column {
	return col(heading, format.Whole, metrics...)
}

func toLucene(heading string, metrics ...res.Metric) column {
	return ratioTo(res.Lucene, heading, ratio, metrics...)
}

// layouts are in the order of the page.
func layouts(corpus res.Corpus) []layout {
	ofText := func(bytes float64) string { return format.Percent(bytes / float64(corpus.Bytes)) }
	return slices.Concat(wordLayouts(), patternLayouts(ofText), indexLayouts(ofText), partLayouts())
}

func wordLayouts() []layout {
	return []layout{
		{res.Command, "A word, from the command line", []table{{
			"The median time of a command, from its start to its exit:",
			slices.Concat(conditions, []column{elapsed, toRipgrep}, byKind(wordKinds, times, res.Time),
				[]column{lineCount}),
		}}},
		{res.Warm, "The ten best files, through a library", []table{
			{
				"The median time of a query / its 95th percentile, with the index open:",
				slices.Concat(conditions, byKind(warmKinds, times, res.Time, res.P95)),
			},
			{"The same times ÷ Lucene's:", byKind(warmKinds, toLucene, res.Time, res.P95)},
			{
				"The files that match, summed over the queries, show how far the systems agree on what is asked:",
				byKind(warmKinds, counts, res.Matches),
			},
		}},
		{res.Wildcard, "Wildcards, misspellings and globs", []table{{
			"The median time of a command / its 95th percentile:",
			slices.Concat(conditions, []column{
				times("Time", res.Time, res.P95), ratioTo(res.PlainWord, "Median ÷ a plain word's", ratio, res.Time),
				counts("Queries", res.Queries), lineCount,
			}),
		}}},
		{res.Prefix, "A prefix, beside other tools", []table{{
			"The median time of a command:", slices.Concat(conditions, []column{elapsed, toRipgrep, lineCount}),
		}}},
		{res.Scan, "A word, with no index", []table{{
			"The median time of a command:", slices.Concat(conditions, []column{elapsed, toRipgrep, lineCount}),
		}}},
		{res.Serve, "The server, with 64 clients", []table{{
			"The clients search without pause, and share the machine's cores with the server:",
			slices.Concat(conditions, []column{
				counts("Searches a second", res.Rate), times("Latency: median / p95", res.Time, res.P95), memory,
			}),
		}}},
	}
}

func patternLayouts(ofText func(float64) string) []layout {
	var eachPattern []column
	for _, pattern := range workload.PatternsWithoutLiteral {
		eachPattern = append(eachPattern, times("`"+pattern.Words+"`", res.Time.Of(pattern.Words)))
	}
	return []layout{
		{res.Grep, "A regular expression with a literal", []table{
			{
				"The median time of a command:",
				slices.Concat(conditions, []column{elapsed, toRipgrep}, byKind(patternKinds, times, res.Time)),
			},
			{"What each found, and the size of its index of substrings:", []column{
				counts("Patterns", res.Queries), sameLines, lineCount, col("Index ÷ text", ofText, res.Size),
			}},
		}},
		{res.NoLiteral, "A regular expression with no literal", []table{{
			"The median time of a command:", slices.Concat(conditions, eachPattern, []column{sameLines, lineCount}),
		}}},
	}
}

func indexLayouts(ofText func(float64) string) []layout {
	term, phrase := string(workload.Term), string(workload.Phrase)
	ofOwnText := column{"Index ÷ text", func(row res.Row, _ []res.Row) string {
		if row.Figures[res.Text] == 0 {
			return ""
		}
		return format.Percent(row.Figures[res.Size] / row.Figures[res.Text])
	}}
	return []layout{
		{res.Build, "Building", []table{{"An index from nothing:", []column{
			elapsed, ratioTo(res.Codesearch, "÷ codesearch's", ratio, res.Time), counts("Builds timed", res.Runs),
			memory, col("Index ÷ text", ofText, res.Size), toLucene("÷ Lucene's", res.Size),
		}}}},
		{res.Update, "Updating", []table{{"`index` again, after a line is added to ten files:", []column{
			elapsed, ratioTo(res.FullBuild, "÷ a build's", fraction, res.Time), memory,
		}}}},
		{res.Scale, "Ten times the corpus", []table{
			{"Building:", []column{
				counts("Files", res.Files), elapsed, ratioTo(res.Once, "÷ the corpus's", ratio, res.Time), memory,
				col("Index", mebibytes, res.Size),
			}},
			{"The median time of a term / its p95, with the index open:", slices.Concat(conditions, []column{
				times("Time", res.Time.Of(term), res.P95.Of(term)),
				ratioTo(res.Once, "÷ the corpus's", ratio, res.Time.Of(term), res.P95.Of(term)),
			})},
		}},
		{res.Noise, "Hex, base64 and DNA", []table{{
			"Generated files in which nearly every word is new, and a command that searches for one of their lines:",
			slices.Concat([]column{col("Text", megabytes, res.Text), ofOwnText, times("Build", res.Time), memory},
				[]column{times("Search", res.Time.Of(phrase))}, conditions),
		}}},
	}
}

// partLayouts show parts of a search by themselves.
func partLayouts() []layout {
	return []layout{
		{res.Startup, "Start-up", []table{{"The median time from start to exit:", []column{elapsed}}}},
		{res.Filter, "The filter alone", []table{{"The time to name the candidate blocks, with no file read:", []column{
			counts("Words", res.Words), counts("Queries", res.Queries),
			times("`sequential`", res.Time.Of("sequential")), times("`sliced`", res.Time.Of("sliced")),
			times("`inverted` (roaring)", res.Time.Of("inverted")),
		}}}},
	}
}
