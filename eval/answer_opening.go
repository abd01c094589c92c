package eval

import (
	"fmt"
	"strings"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/engines"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/signature"
)

// The least differences that a person would notice: about a frame of a screen
// in time, and a size that shows among a folder's other files.
const (
	noticeableMicros = 10_000
	noticeableBytes  = 50_000_000
)

// opening says whether the choice among the measured engines matters. If so, it
// also returns the command that builds the index to use. dir is as the user wrote it.
func opening(r *Report, dir string) (text, command string) {
	m := &r.Measurement
	text = fmt.Sprintf("For %s (%s, %s of text), ",
		r.Folder, termtext.Count(m.Corpus.Files, "file"), termtext.Bytes(m.Corpus.Bytes))
	if len(m.Engines) == 1 {
		return text + "only " + m.Engines[0].Name + " was measured.", ""
	}
	kept, gap := m.enginesToKeep(), m.widestGap()
	names := mapped(kept, engineName)
	saved := m.indexBytes(m.Engines) - m.indexBytes(kept)
	if gap.micros < noticeableMicros && saved < noticeableBytes {
		return text + fmt.Sprintf("the choice of engine hardly matters. "+
			"Their median times differ by at most %s a query, and all %d together take %s. Any of them will do.",
			duration(gap.micros), len(m.Engines), termtext.Bytes(m.indexBytes(m.Engines))), ""
	}

	text += "the choice of engine matters."
	if gap.micros >= noticeableMicros {
		text += fmt.Sprintf(" On the workload %q, %s takes %s longer a query than %s.",
			gap.workload, gap.slowest, duration(gap.micros), gap.fastest)
	} else {
		text += fmt.Sprintf(" Their median times differ by at most %s a query, which is too little to notice.",
			duration(gap.micros))
	}
	if saved >= noticeableBytes {
		text += fmt.Sprintf(" An index with only %s is %s smaller than one with all %d.",
			list(names), termtext.Bytes(saved), len(m.Engines))
	}
	if best := kept[len(kept)-1].Name; engines.Set(names).Preferred() != best {
		text += fmt.Sprintf(" Search with --engine %s.", best)
	}
	if strings.IndexAny(dir, "-~") == 0 { // it would be read as a flag, or as a home folder
		dir = "./" + dir
	}
	command = index.Location{Root: dir}.Command() + " --engines " + strings.Join(names, ",")
	return text + " To build the index that suits it, run:", command
}

// enginesToKeep returns the engines that an index should hold, the one to search with last.
// The inverted index ranks without reading files, so another joins it only if noticeably faster.
func (m *Measurement) enginesToKeep() []Engine {
	best, inverted := chooseEngine(m.Engines), m.engine(engines.Inverted)
	switch {
	case inverted == nil:
		return []Engine{best}
	case inverted.Total-best.Total < noticeableMicros:
		return []Engine{*inverted}
	}
	return []Engine{*inverted, best}
}

// A timeGap is how much longer the slowest engine takes than the fastest, on a workload's median query.
type timeGap struct {
	workload, slowest, fastest string
	micros                     float64
}

// widestGap returns the gap of the workload on which the engines differ most.
func (m *Measurement) widestGap() (widest timeGap) {
	for i, w := range m.workloads() {
		total := func(e Engine) float64 { return e.Workloads[i].Total }
		fastest, slowest := minBy(m.Engines, total), minBy(m.Engines, func(e Engine) float64 { return -total(e) })
		if micros := total(slowest) - total(fastest); micros > widest.micros {
			widest = timeGap{w.Name, slowest.Name, fastest.Name, micros}
		}
	}
	return widest
}

// indexBytes returns the size of some engines in one index. Each engine's own size includes the rows that it reads,
// but an index stores those once, and not at all if another engine can stand in for them.
func (m *Measurement) indexBytes(held []Engine) (bytes int64) {
	rows := int64(m.Corpus.Blocks) * 8 * int64(signature.Words(m.Settings.Width))
	stored := !engines.Set(mapped(held, func(e Engine) string { return e.Name })).StoresRows()
	for _, e := range held {
		bytes += e.Bytes
		if engine, known := engines.Named(e.Name); known && engine.Input == sigindex.SharedRows {
			if stored {
				bytes -= rows
			}
			stored = true
		}
	}
	return bytes
}
