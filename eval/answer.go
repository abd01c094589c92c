package eval

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sigsearch/sigsearch/eval/internal/stats"
	"github.com/sigsearch/sigsearch/internal/segment"
	"github.com/sigsearch/sigsearch/internal/termtext"
	"github.com/sigsearch/sigsearch/signature"
)

// margin is how much slower one time must be than another to count as slower.
const margin = 1.1

func faster(a, b float64) bool { return a*margin < b }

// answer puts the measurements in a few sentences.
func answer(r *Report) (sentences []string) {
	sound := slices.DeleteFunc(slices.Clone(r.Engines), func(e Engine) bool { return e.missed() > 0 })
	if missed := r.Missed(); missed > 0 {
		sentences = append(sentences, fmt.Sprintf("Engines missed %s, which is a fault; no engine that missed one is advised.", termtext.Count(missed, "matching block")))
	}
	if len(sound) > 0 {
		sentences = append(sentences, engineAdvice(sound, r.Corpus), signatureAdvice(sound, r.Corpus), settingsAdvice(sound, &r.Measurement))
	}
	sentences = append(sentences, treeVerdict(&r.Measurement))
	for _, sweep := range r.Sweeps {
		sentences = append(sentences, sweepAdvice(sweep))
	}
	return slices.DeleteFunc(sentences, func(s string) bool { return s == "" })
}

// choose returns the smallest of the candidates that are within the margin of the fastest.
func choose[T any](candidates []T, engine func(T) Engine) T {
	fastest := slices.Min(mapped(candidates, func(c T) float64 { return engine(c).Total }))
	near := slices.DeleteFunc(slices.Clone(candidates), func(c T) bool { return faster(fastest, engine(c).Total) })
	return slices.MinFunc(near, func(a, b T) int { return cmp.Compare(engine(a).Bytes, engine(b).Bytes) })
}

func chooseEngine(engines []Engine) Engine {
	return choose(engines, func(e Engine) Engine { return e })
}

func without(engines []Engine, name string) []Engine {
	return slices.DeleteFunc(slices.Clone(engines), func(e Engine) bool { return e.Name == name })
}

func size(e Engine, c Corpus) string {
	return fmt.Sprintf("%s (%s of the text)", termtext.Bytes(e.Bytes), shareOfText(e.Bytes, c))
}

func engineAdvice(engines []Engine, c Corpus) string {
	best := chooseEngine(engines)
	others := without(engines, best.Name)
	cost := fmt.Sprintf("It answers the median query in %s, verification included, and takes %s.", duration(best.Total), size(best, c))
	if len(others) == 0 {
		return fmt.Sprintf("Only %s is in the running. %s", best.Name, cost)
	}
	next := slices.MinFunc(others, func(a, b Engine) int { return cmp.Compare(a.Total, b.Total) })
	rival := fmt.Sprintf("The next fastest, %s, needs %s.", next.Name, duration(next.Total))
	if !faster(best.Total, next.Total) {
		rival = fmt.Sprintf("The %s engine is as fast, at %s, but no smaller.", next.Name, duration(next.Total))
	}
	var lost []string
	for i, w := range best.Workloads {
		winner := slices.MinFunc(others, func(a, b Engine) int { return cmp.Compare(a.Workloads[i].Total, b.Workloads[i].Total) })
		if faster(winner.Workloads[i].Total, w.Total) {
			lost = append(lost, fmt.Sprintf("%s (%s)", w.Name, winner.Name))
		}
	}
	if len(lost) > 0 {
		rival += " Others are faster on some workloads: " + list(lost) + "."
	}
	return fmt.Sprintf("Use %s. %s %s", best.Name, cost, rival)
}

// signatureAdvice is for those who want the least space, or a signature file.
func signatureAdvice(engines []Engine, c Corpus) (advice string) {
	best, signatures := chooseEngine(engines), without(engines, segment.Inverted)
	if best.Name == segment.Inverted && len(signatures) > 1 {
		best = chooseEngine(signatures)
		advice = fmt.Sprintf("Of the signature files, choose %s, at %s. ", best.Name, size(best, c))
	}
	smallest := slices.MinFunc(engines, func(a, b Engine) int { return cmp.Compare(a.Bytes, b.Bytes) })
	if float64(smallest.Bytes)*margin < float64(best.Bytes) {
		advice += fmt.Sprintf("The smallest index is %s, at %s and %s a query.", smallest.Name, size(smallest, c), duration(smallest.Total))
	}
	return strings.TrimSpace(advice)
}

// settingsAdvice weighs the time that false drops cost the best engine with the
// shared code against the space that fewer would take.
func settingsAdvice(engines []Engine, m *Measurement) string {
	const tolerableWaste, improvement = 0.25, 10
	coded := slices.DeleteFunc(without(engines, segment.Inverted), func(e Engine) bool { return e.Workloads[0].PredictedFalseDropRate == nil })
	if len(coded) == 0 {
		return ""
	}
	e := chooseEngine(coded)
	waste := func(w Workload) float64 { return stats.Ratio(w.Wasted, w.Total) }
	// The shortest queries have the most false drops, and absent words nothing else.
	w := slices.MinFunc(e.Workloads, func(a, b Workload) int {
		return cmp.Or(cmp.Compare(min(b.TrueDrops, 1), min(a.TrueDrops, 1)), cmp.Compare(waste(b), waste(a)))
	})
	advice := fmt.Sprintf("With F = %s and m = %d, false drops take %s of the time of %s on its worst workload with matches, %s, where their rate is %s (%s predicted).",
		termtext.Number(m.Settings.Width), m.Settings.Weight, percent(waste(w)), e.Name, w.Name, percent(w.FalseDropRate), percent(*w.PredictedFalseDropRate))
	if waste(w) < tolerableWaste {
		return advice + " Wider signatures would gain little."
	}
	now := signature.Code{Width: m.Settings.Width, Weight: m.Settings.Weight}.FalseDropRate(m.Settings.BlockTerms, 1)
	rate := strconv.FormatFloat(min(now/improvement, 0.01), 'g', 1, 64)
	rounded, _ := strconv.ParseFloat(rate, 64)
	code, err := signature.Design(m.Settings.BlockTerms, rounded)
	if err != nil || m.Settings.Triplets {
		return advice
	}
	return advice + fmt.Sprintf(" In theory, --false-drop-rate %s (F = %s, m = %d) leaves %s of them, in %s times the space.",
		rate, termtext.Number(code.Width), code.Weight, percent(stats.Ratio(code.FalseDropRate(m.Settings.BlockTerms, 1), now)), figure(stats.Ratio(code.Width, m.Settings.Width)))
}

// A lead is how many times faster than the sequential file a tree filters a workload.
type lead struct {
	tree, workload string
	factor         float64
}

func (l lead) overtakes() bool { return faster(1, l.factor) }

// leads returns that of the fastest tree on each workload, if there are trees
// and a sequential file to compare.
func (m *Measurement) leads() (leads []lead) {
	baseline := m.engine(sequential)
	trees := slices.DeleteFunc(slices.Clone(m.Engines), func(e Engine) bool { return !isTree(e.Name) })
	if baseline == nil || len(trees) == 0 {
		return nil
	}
	for i, w := range baseline.Workloads {
		best := slices.MinFunc(trees, func(a, b Engine) int { return cmp.Compare(a.Workloads[i].Filter, b.Workloads[i].Filter) })
		leads = append(leads, lead{best.Name, w.Name, stats.Ratio(w.Filter, best.Workloads[i].Filter)})
	}
	return leads
}

func byFactor(a, b lead) int { return cmp.Compare(a.factor, b.factor) }

// overtaken returns the workloads on which a tree is faster than the sequential file.
func overtaken(leads []lead) (workloads []string) {
	for _, l := range leads {
		if l.overtakes() {
			workloads = append(workloads, l.workload)
		}
	}
	return workloads
}

func treeVerdict(m *Measurement) string {
	leads := m.leads()
	if leads == nil {
		return ""
	}
	best, won := slices.MaxFunc(leads, byFactor), overtaken(leads)
	verdict := "No tree overtakes the sequential file."
	if len(won) == len(leads) {
		verdict = "A tree overtakes the sequential file on every workload."
	} else if len(won) > 0 {
		verdict = fmt.Sprintf("A tree overtakes the sequential file only on %s.", list(won))
	}
	return verdict + fmt.Sprintf(" At best, %s filters at %s times its speed (%s).", best.tree, figure(best.factor), best.workload)
}

func sweepAdvice(sweep SweepResult) string {
	p, _ := sweep.Parameter.lookup() // the report is whole
	value := func(m Measurement) string { return termtext.Number(p.of(&m)) }
	advice := fmt.Sprintf("In the sweep over %s,", p.letter)
	switch swept := func(m Measurement) []Engine { return without(m.Engines, segment.Inverted) }; {
	case p.name == Blocks:
		advice += " the best engine is " + list(mapped(sweep.Points, func(m Measurement) string { return chooseEngine(m.Engines).Name + " at " + value(m) }))
	case p.name == NodeBits:
		filter := func(m Measurement) float64 { return m.Engines[len(m.Engines)-1].Filter }
		best := slices.MinFunc(sweep.Points, func(a, b Measurement) int { return cmp.Compare(filter(a), filter(b)) })
		advice += fmt.Sprintf(" gtree filters fastest at l = %s, in %s", value(best), duration(filter(best)))
	default:
		engine := func(m Measurement) Engine {
			if p.name == BlockTerms || len(swept(m)) == 0 {
				return chooseEngine(m.Engines)
			}
			return chooseEngine(swept(m))
		}
		best := choose(sweep.Points, engine)
		e := engine(best)
		advice += fmt.Sprintf(" the best is %s = %s with %s: %s a query, and %s", p.letter, value(best), e.Name, duration(e.Total), size(e, best.Corpus))
	}
	var won []string
	for _, point := range sweep.Points {
		if leads := point.leads(); leads == nil {
			return advice + "."
		} else if n := len(overtaken(leads)); n > 0 {
			won = append(won, fmt.Sprintf("%s (%d of %s)", value(point), n, termtext.Count(len(leads), "workload")))
		}
	}
	if len(won) == 0 {
		return advice + ". At no value does a tree overtake the sequential file."
	}
	return advice + fmt.Sprintf(". A tree overtakes the sequential file at %s = %s.", p.letter, list(won))
}

// caveats are what limits the figures, as far as the figures show it.
func (r *Report) caveats() (notes []string) {
	const fewBlocks = 1000
	if r.Corpus.Skipped > 0 {
		notes = append(notes, fmt.Sprintf("Skipped %s without a text to search; status --skipped lists those of an index.", termtext.Count(r.Corpus.Skipped, "file")))
	}
	if r.Corpus.Blocks < fewBlocks {
		notes = append(notes, fmt.Sprintf("With only %s the rates are rough, and any engine is fast enough.", termtext.Count(r.Corpus.Blocks, "block")))
	}
	if slices.ContainsFunc(r.Engines, func(e Engine) bool { return e.Filter == 0 }) {
		notes = append(notes, "This machine's clock is too coarse to time a filter on so little text: trust the counts, not the times.")
	}
	return notes
}
