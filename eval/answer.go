package eval

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sigsearch/sigsearch/eval/internal/stats"
	"github.com/sigsearch/sigsearch/internal/index/engines"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/signature"
)

// margin is the factor by which two times must differ for one to count as faster.
const margin = 1.1

func faster(a, b float64) bool { return a*margin < b }

// answer summarises the measurements as advice, a paragraph for each topic. It returns the
// index command too, if the choice of engine matters.
func answer(r *Report, dir string) (sentences []string, command string) {
	if missed := r.Missed(); missed > 0 {
		return []string{fmt.Sprintf("Engines missed %s in %s. That is a fault, so these figures support no advice.",
			termtext.Count(missed, "matching block"), r.Folder)}, ""
	}
	m := &r.Measurement
	first, command := opening(r, dir)
	sentences = []string{first, engineAdvice(m), otherAdvice(m), settingsAdvice(m), treeVerdict(m)}
	sentences = append(sentences, r.Phrases.summary(r.Corpus))
	for _, sweep := range r.Sweeps {
		sentences = append(sentences, sweepAdvice(sweep))
	}
	return slices.DeleteFunc(sentences, func(s string) bool { return s == "" }), command
}

// choose returns the smallest of the candidates that are within the margin of the fastest.
func choose[T any](candidates []T, engine func(T) Engine) T {
	fastest := slices.Min(mapped(candidates, func(c T) float64 { return engine(c).Total }))
	near := filtered(candidates, func(c T) bool { return !faster(fastest, engine(c).Total) })
	return minBy(near, func(c T) int64 { return engine(c).Bytes })
}

func chooseEngine(engines []Engine) Engine {
	return choose(engines, func(e Engine) Engine { return e })
}

func without(engines []Engine, name string) []Engine {
	return filtered(engines, func(e Engine) bool { return e.Name != name })
}

func size(e Engine, c Corpus) string {
	return fmt.Sprintf("%s (%s of the text)", termtext.Bytes(e.Bytes), shareOfText(e.Bytes, c))
}

// engineAdvice names the best engine, its cost, and how the others compare.
func engineAdvice(m *Measurement) string {
	best := chooseEngine(m.Engines)
	others := without(m.Engines, best.Name)
	cost := fmt.Sprintf("It answers the median query in %s, verification included, and takes %s.",
		duration(best.Total), size(best, m.Corpus))
	if len(others) == 0 {
		return cost
	}
	next := minBy(others, func(e Engine) float64 { return e.Total })
	rival := fmt.Sprintf("The next fastest, %s, needs %s.", next.Name, duration(next.Total))
	if !faster(best.Total, next.Total) {
		rival = fmt.Sprintf("The %s engine is as fast, at %s, but no smaller.", next.Name, duration(next.Total))
	}
	var lost []string
	for i, w := range best.Workloads {
		winner := minBy(others, func(e Engine) float64 { return e.Workloads[i].Total })
		if faster(winner.Workloads[i].Total, w.Total) {
			lost = append(lost, fmt.Sprintf("%s (%s)", w.Name, winner.Name))
		}
	}
	if len(lost) > 0 {
		rival += " Others are faster on some workloads: " + list(lost) + "."
	}
	return fmt.Sprintf("As measured, the best engine is %s. %s %s", best.Name, cost, rival)
}

// otherAdvice is for those who want ranking, a signature file, or the least space.
func otherAdvice(m *Measurement) (advice string) {
	cost := func(e Engine) string {
		return fmt.Sprintf("%s, at %s and %s a query", e.Name, size(e, m.Corpus), duration(e.Total))
	}
	best, signatures := chooseEngine(m.Engines), without(m.Engines, engines.Inverted)
	switch {
	case best.Name != engines.Inverted && len(m.Engines) > 1:
		advice = "Only inverted has the counts to rank files without reading them. "
	case len(signatures) > 1:
		best = chooseEngine(signatures)
		advice = "Of the signature files, the best is " + cost(best) + ". "
	}
	smallest := minBy(m.Engines, func(e Engine) int64 { return e.Bytes })
	if float64(smallest.Bytes)*margin < float64(best.Bytes) {
		advice += "The smallest index is " + cost(smallest) + "."
	}
	return strings.TrimSpace(advice)
}

// settingsAdvice says whether wider signatures would pay. It compares the time that
// false drops cost the best signature engine with the space that fewer would take.
func settingsAdvice(m *Measurement) string {
	const tolerableWaste, improvement = 0.25, 10
	coded := filtered(m.Engines, func(e Engine) bool {
		return e.Name != engines.Inverted && e.Workloads[0].PredictedFalseDropRate != nil
	})
	if len(coded) == 0 {
		return ""
	}
	e := chooseEngine(coded)
	waste := func(w Workload) float64 { return stats.Ratio(w.Wasted, w.Total) }
	// Take the most wasteful workload, but one with matches: any other is all waste.
	w := slices.MinFunc(e.Workloads, func(a, b Workload) int {
		return cmp.Or(cmp.Compare(min(b.TrueDrops, 1), min(a.TrueDrops, 1)), cmp.Compare(waste(b), waste(a)))
	})
	s := m.Settings
	advice := fmt.Sprintf("With F = %s and m = %d, the false-drop rate on the workload %q is %s (%s predicted), ",
		termtext.Number(s.Width), s.Weight, w.Name, percent(w.FalseDropRate), percent(*w.PredictedFalseDropRate))
	advice += fmt.Sprintf("which costs %s %s of its time there.", e.Name, percent(waste(w)))
	if waste(w) < tolerableWaste {
		return advice + " Wider signatures would gain little."
	}
	now := signature.Code{Width: s.Width, Weight: s.Weight}.FalseDropRate(s.BlockTerms, 1)
	rate := strconv.FormatFloat(min(now/improvement, 0.01), 'g', 1, 64)
	rounded, _ := strconv.ParseFloat(rate, 64)
	code, err := signature.Design(s.BlockTerms, rounded)
	if err != nil || s.Triplets {
		return advice
	}
	left, space := stats.Ratio(code.FalseDropRate(s.BlockTerms, 1), now), stats.Ratio(code.Width, s.Width)
	return advice + fmt.Sprintf(
		" In theory, --false-drop-rate %s (F = %s, m = %d) leaves %s of the false drops, in %s times the space.",
		rate, termtext.Number(code.Width), code.Weight, percent(left), figure(space))
}

// caveats returns notes on what makes the figures incomplete or imprecise.
func (r *Report) caveats() (notes []string) {
	const fewBlocks = 1000
	if r.Corpus.Skipped > 0 {
		notes = append(notes, fmt.Sprintf("Skipped, as binary or unreadable: %s. "+
			"For an index, the command status --skipped gives the reasons.", termtext.Count(r.Corpus.Skipped, "file")))
	}
	if r.Corpus.Blocks < fewBlocks {
		notes = append(notes, fmt.Sprintf("With only %s the rates are rough.",
			termtext.Count(r.Corpus.Blocks, "block")))
	}
	if slices.ContainsFunc(r.Engines, func(e Engine) bool { return e.Filter == 0 }) {
		notes = append(notes, "This machine's clock is too coarse to time a filter on so little text: "+
			"trust the counts, not the times.")
	}
	return notes
}
