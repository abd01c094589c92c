package eval

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/sigsearch/sigsearch/eval/internal/chart"
	"github.com/sigsearch/sigsearch/eval/internal/collection"
	"github.com/sigsearch/sigsearch/eval/internal/document"
	"github.com/sigsearch/sigsearch/eval/internal/stats"
	"github.com/sigsearch/sigsearch/internal/index/engines"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
)

func (r *Report) document() document.Document {
	total := func(w Workload) (float64, float64) { return w.Total, w.TotalP95 }
	filter := func(w Workload) (float64, float64) { return w.Filter, w.FilterP95 }
	sections := []document.Section{
		r.scopeSection(), r.sizeSection(),
		r.timeSection("Total time", "Filter and verification together.", r.Engines, total),
		r.timeSection("Filter time", "From the terms to the set of candidate blocks.", r.Engines, filter),
		r.verificationSection(),
		r.workSection(), r.falseDropSection(), r.leafSection(), r.Phrases.section(r.Corpus), r.Substrings.section(),
	}
	for _, sweep := range r.Sweeps {
		sections = append(sections, sweepSection(sweep))
	}
	return document.Document{
		Title: "Which index suits this text?", Lead: r.Answer, Command: r.Command,
		Sections: slices.DeleteFunc(sections, func(s document.Section) bool { return s.Title == "" }),
	}
}

func (r *Report) scopeSection() document.Section {
	queries := 0
	for _, w := range r.workloads() {
		queries += w.Queries
	}
	s, coding := r.Settings, "words"
	if s.Triplets {
		coding = "words and letter triplets"
	}
	c := r.Corpus
	scope := fmt.Sprintf("%s, %s of text, %s. ",
		termtext.Count(c.Files, "file"), termtext.Bytes(c.Bytes), termtext.Count(c.Blocks, "block"))
	scope += fmt.Sprintf("D = %s, F = %s, m = %d, l = %d. Language: %s. Coding: %s. ",
		termtext.Number(s.BlockTerms), termtext.Number(s.Width), s.Weight, s.NodeBits, s.Language, coding)
	scope += fmt.Sprintf("Queries: %s in %s, seed %d. Matching blocks missed: %s. Machine: %s.",
		termtext.Number(queries), termtext.Count(len(r.workloads()), "workload"), s.Seed,
		termtext.Number(r.Missed()), r.Machine)
	return document.Section{Title: "What was measured", Paragraphs: append([]string{scope}, r.Notes...)}
}

func (r *Report) sizeSection() document.Section {
	text := fmt.Sprintf("Builds use one processor, after %s s to read and analyse the text.",
		figure(r.Corpus.ReadSeconds))
	table := document.NewTable(1,
		"engine", "size", "of text", "build ms", "insert µs", "delete µs", "filter µs", "total µs")
	updated := 0
	for _, e := range r.Engines {
		insert, remove := none, none
		if e.Updates != nil {
			insert, remove, updated = figure(e.Updates.Insert), figure(e.Updates.Delete), e.Updates.Blocks
		}
		if e.RankingBytes > 0 {
			text += fmt.Sprintf(" Of %s, %s serves only to rank files and list words, which a signature "+
				"file cannot do.", e.Name, termtext.Bytes(e.RankingBytes))
		}
		table.Add(e.Name, termtext.Bytes(e.Bytes), shareOfText(e.Bytes, r.Corpus), figure(1000*e.BuildSeconds), insert,
			remove, figure(e.Filter), figure(e.Total))
	}
	if updated > 0 {
		text += fmt.Sprintf(" Insert and delete are means for one block among %s in memory.", termtext.Number(updated))
	}
	names := mapped(r.Engines, engineName)
	sizes := mapped(r.Engines, func(e Engine) float64 { return float64(e.Bytes) / 1e6 })
	totals := mapped(r.Engines, func(e Engine) float64 { return e.Total })
	text += " Filter and total are medians over all queries."
	return document.Section{
		Title: "Size and cost", Paragraphs: []string{text}, Tables: []document.Table{table},
		Charts: []chart.Chart{
			chart.Bars{Title: "Size", Label: "index size (MB)", Names: names, Values: sizes},
			chart.Bars{Title: "Median query", Label: "filter and verification time (µs)", Names: names, Values: totals},
		},
	}
}

func (r *Report) timeSection(
	title, meaning string, engines []Engine, of func(Workload) (median, p95 float64),
) document.Section {
	table := r.workloadTable("engine", "µs")
	lines := r.workloadChart(title+" by workload", chart.Axis{Label: "median time a query (µs)", Log: true})
	for _, e := range engines {
		medians := mapped(e.Workloads, func(w Workload) float64 { median, _ := of(w); return median })
		p95s := mapped(e.Workloads, func(w Workload) float64 { _, p95 := of(w); return p95 })
		table.Add(row(e.Name, "median", mapped(medians, figure))...)
		table.Add(row("", "p95", mapped(p95s, figure))...)
		lines.Series = append(lines.Series, chart.Series{Name: e.Name, Style: styleOf(e.Name), Values: medians})
	}
	return document.Section{
		Title: title, Paragraphs: []string{meaning}, Charts: []chart.Chart{lines}, Tables: splitWide(table),
	}
}

// verificationSection has one row for each group of engines that have the same candidates.
func (r *Report) verificationSection() document.Section {
	meaning := fmt.Sprintf("Reading each candidate in its file; beyond %d candidates, scaled from a sample.",
		collection.SampledBlocks)
	var shown []Engine
	if e := r.engine(engines.Inverted); e != nil {
		shown = append(shown, *e)
	}
	for _, group := range r.byFalseDrops() {
		shown, meaning = append(shown, group[0]), meaning+sameAs(group)
	}
	verify := func(w Workload) (float64, float64) { return w.Verify, w.VerifyP95 }
	section := r.timeSection("Verification time", meaning, shown, verify)
	section.Charts = nil
	return section
}

func (r *Report) workSection() document.Section {
	table := r.workloadTable("engine", "count")
	add := func(engine, what string, workloads []Workload, of func(Workload) int) bool {
		counted := slices.ContainsFunc(workloads, func(w Workload) bool { return of(w) > 0 })
		if counted {
			means := mapped(workloads, func(w Workload) string { return figure(stats.Ratio(of(w), w.Queries)) })
			table.Add(row(engine, what, means)...)
		}
		return counted
	}
	add("all", "matches", r.workloads(), func(w Workload) int { return w.TrueDrops + w.Missed })
	counters := []struct {
		name string
		of   func(Workload) int
	}{
		{"missed", func(w Workload) int { return w.Missed }},
		{"signatures", func(w Workload) int { return w.SignaturesChecked }},
		{"nodes", func(w Workload) int { return w.NodesVisited }},
		{"slices", func(w Workload) int { return w.SlicesRead }},
		{"pages", func(w Workload) int { return w.PagesRead }},
	}
	for _, e := range r.Engines {
		label := e.Name
		for _, counter := range counters {
			if add(label, counter.name, e.Workloads, counter.of) {
				label = ""
			}
		}
	}
	if len(table.Rows) == 0 {
		return document.Section{}
	}
	return document.Section{
		Title: "Work", Tables: splitWide(table),
		Paragraphs: []string{
			"Means for one query: blocks that match, signatures checked, nodes visited, and slices and pages read.",
		},
	}
}

func (r *Report) leafSection() document.Section {
	table := r.workloadTable("leaves", "from")
	lines := r.workloadChart("Leaves reached, and two predictions", chart.Axis{Label: "share of the leaves (%)"})
	add := func(series chart.Series, source string, e Engine, of func(Leaves) float64) {
		series.Values = mapped(e.Workloads, func(w Workload) float64 { return 100 * of(*cmp.Or(w.Leaves, &Leaves{})) })
		lines.Series = append(lines.Series, series)
		table.Add(row(series.Name, source, mapped(series.Values, func(v float64) string { return figure(v) + "%" }))...)
	}
	trees := filtered(r.Engines, func(e Engine) bool { return e.Workloads[0].Leaves != nil })
	if len(trees) == 0 {
		return document.Section{}
	}
	for _, e := range trees {
		add(chart.Series{Name: e.Name, Style: styleOf(e.Name)}, "measured", e, func(l Leaves) float64 {
			return l.Reached
		})
	}
	balanced := chart.Series{Name: "balanced tree", Reference: true}
	best := chart.Series{Name: "best case", Reference: true}
	add(balanced, "theory", trees[0], func(l Leaves) float64 { return l.Predicted })
	add(best, "papers", trees[0], func(l Leaves) float64 { return l.BestCase })
	return document.Section{
		Title: "Leaves reached", Charts: []chart.Chart{lines}, Tables: splitWide(table),
		Paragraphs: []string{"A query with w of F bits set prunes only at the nodes that test one of them, " +
			"so of a balanced binary tree's N leaves it reaches a share of about (1 − w/2F)^log₂N. " +
			"The papers' 1/2^w needs every path to test every one."},
	}
}
