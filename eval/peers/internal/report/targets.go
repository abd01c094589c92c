package report

import (
	"regexp"
	"slices"

	"github.com/sigsearch/sigsearch/eval/internal/format"
	res "github.com/sigsearch/sigsearch/eval/peers/internal/results"
)

// A measure is a value, or the reason why there is none.
type measure struct {
	value   float64
	Sides   string // the two times that the value comes from, if any
	run     int
	quick   bool
	problem string
}

const notRun = "not run"

// A Target is a goal, and how the results compare with it.
type Target struct {
	Section res.Section
	Title   string
	measure
	limit   float64
	atLeast bool
	write   func(float64) string
}

// Verdict is "met", "missed", or why neither can be said.
func (t Target) Verdict() string {
	switch {
	case t.problem != "":
		return t.problem
	case t.quick:
		return "none, with -quick"
	case t.value == t.limit || t.value > t.limit == t.atLeast:
		return "met"
	}
	return "missed"
}

var spareZeros = regexp.MustCompile(`\.0+\b|(\.\d*[1-9])0+\b`)

// Goal is the limit, in words.
func (t Target) Goal() string {
	limit := spareZeros.ReplaceAllString(t.write(t.limit), "$1")
	if t.atLeast {
		return "≥ " + limit
	}
	return "≤ " + limit
}

// Measured is the value, if there is one.
func (t Target) Measured() string {
	if t.problem != "" {
		return ""
	}
	return t.write(t.value)
}

// figure returns one metric of a row, which may be nil.
func figure(row *res.Row, metric res.Metric) measure {
	if row == nil {
		return measure{problem: notRun}
	} else if row.Problem != "" {
		return measure{problem: row.Name + " " + row.Problem}
	} else if value, ok := row.Figures[metric]; ok {
		return measure{value: value, run: row.Run}
	}
	return measure{problem: notRun}
}

// paired combines two times, but only if one run took both.
func paired(ours, theirs measure, combine func(x, y float64) float64) measure {
	switch {
	case ours.problem != "":
		return ours
	case theirs.problem != "":
		return theirs
	case ours.run != theirs.run:
		return measure{problem: "not in one run"}
	case ours.value <= 0 || theirs.value <= 0:
		return measure{problem: "too short to time"}
	}
	sides := duration(ours.value) + " and " + duration(theirs.value)
	return measure{value: combine(ours.value, theirs.value), run: ours.run, Sides: sides}
}

func ratio(x, y float64) float64      { return x / y }
func difference(x, y float64) float64 { return x - y }

const memoryBudget = 512 << 20

// Targets compares the results with every goal.
func Targets(r *res.Results) []Target {
	var targets []Target
	add := func(section res.Section, title string, m measure, limit float64, write func(float64) string) {
		targets = append(targets, Target{Section: section, Title: title, measure: m, limit: limit, write: write})
	}
	versus := func(section res.Section, title, ours, theirs string, metric res.Metric, limit float64) {
		m := paired(figure(r.Row(section, ours), metric), figure(r.Row(section, theirs), metric), ratio)
		add(section, title, m, limit, fraction)
	}
	size := func(title, name string, limit float64) {
		m := figure(r.Row(res.Build, name), res.Size)
		m.value /= float64(r.Corpus.Bytes)
		add(res.Build, title, m, limit, format.Percent)
	}
	memory := func(section res.Section, title, name string) {
		add(section, title, figure(r.Row(section, name), res.Memory), memoryBudget, mebibytes)
	}

	versus(res.Build, "Default build ÷ `cindex`", res.Sigsearch, res.Codesearch, res.Time, 1)
	versus(res.Build, "Default build ÷ FTS5", res.Sigsearch, res.FTS5, res.Time, 1.0/4)
	memory(res.Build, "Default build, peak memory", res.Sigsearch)
	versus(res.Build, "`--engines inverted` build ÷ `cindex`", res.InvertedOnly, res.Codesearch, res.Time, 0.6)
	size("Default index ÷ text", res.Sigsearch, 0.18)
	size("`inverted` alone ÷ text", res.InvertedOnly, 0.08)
	size("`sliced` alone ÷ text", res.SlicedOnly, 0.05)
	for _, k := range warmKinds[:3] {
		versus(res.Warm, "Warm "+k.title+", median ÷ Lucene", res.Sigsearch, res.Lucene, k.of(res.Time), 1)
		versus(res.Warm, "Warm "+k.title+", p95 ÷ Lucene", res.Sigsearch, res.Lucene, k.of(res.P95), 1)
	}
	versus(res.Warm, "Warm phrase, median ÷ Lucene", res.Sigsearch, res.Lucene, warmKinds[3].of(res.Time), 2)
	versus(res.Command, "`search` ÷ ripgrep", res.Sigsearch, res.Ripgrep, res.Time, 1.0/4)
	versus(res.Command, "`search` with `watch` running ÷ ripgrep", res.Watched, res.Ripgrep, res.Time, 1.0/30)
	versus(res.Command, "`search --cached` ÷ ripgrep", res.Cached, res.Ripgrep, res.Time, 1.0/40)
	versus(res.Command, "`search --cached` ÷ `sqlite3`", res.Cached, res.FTS5, res.Time, 1)
	versus(res.Prefix, "Prefix with `--cached` ÷ ripgrep", res.Cached, res.Ripgrep, res.Time, 1.0/10)
	for _, k := range wordKinds[:2] {
		versus(res.Scan, "No index, "+k.title+" ÷ ripgrep", res.Sigsearch, res.Ripgrep, k.of(res.Time), 3)
	}
	start := func(name string) measure { return figure(r.Row(res.Startup, name), res.Time) }
	startup := paired(start(res.Sigsearch), start(res.EmptyProgram), difference)
	add(res.Startup, "Start-up − an empty Go program's", startup, 0.003, duration)
	targets = append(targets, filterTargets(r)...)
	versus(res.Update, "Update after ten edits ÷ build", res.TenEdits, res.FullBuild, res.Time, 1.0/20)
	versus(res.Scale, "Build of ten times the corpus ÷ build", res.Tenfold, res.FullBuild, res.Time, 12)
	memory(res.Scale, "Build of ten times the corpus, peak memory", res.Tenfold)
	for i, t := range targets {
		targets[i].quick = slices.ContainsFunc(r.Runs, func(run res.Run) bool {
			return run.Number == t.run && run.Quick
		})
	}
	return targets
}

// filterTargets has a target for each workload that a goal covers.
func filterTargets(r *res.Results) []Target {
	var oneWord, manyWords []Target
	faster := func(name string, m measure) Target {
		return Target{res.Filter, "`sequential` ÷ `sliced` filter, " + name, m, 100, true, format.Times}
	}
	noSlower := func(name string, m measure) Target {
		return Target{res.Filter, "`sliced` ÷ roaring filter, " + name, m, 1, false, fraction}
	}
	for _, row := range r.In(res.Filter) {
		engines := func(x, y string) measure {
			return paired(figure(&row, res.Time.Of(x)), figure(&row, res.Time.Of(y)), ratio)
		}
		if words := row.Figures[res.Words]; words == 1 {
			oneWord = append(oneWord, faster(row.Name, engines("sequential", "sliced")))
		} else if words >= 4 {
			manyWords = append(manyWords, noSlower(row.Name, engines("sliced", "inverted")))
		}
	}
	if oneWord == nil {
		oneWord = []Target{faster("one word", measure{problem: notRun})}
	}
	if manyWords == nil {
		manyWords = []Target{noSlower("four words and more", measure{problem: notRun})}
	}
	return append(oneWord, manyWords...)
}
