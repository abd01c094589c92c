package bench

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/sigsearch/sigsearch/eval/peers/internal/results"
)

var buildSchedule = schedule{least: 1, most: 3, budget: time.Minute}

func (b *Bench) builds() ([]results.Row, error) {
	trials := []*trial{b.keptBuild(results.Sigsearch)}
	for _, alone := range [][2]string{{results.InvertedOnly, "inverted"}, {results.SlicedOnly, "sliced"}} {
		dir := b.path(scratchDir, alone[1])
		build := b.indexCommand(dir, "--engines", alone[1], "--no-ngrams", "--no-pairs")
		trials = append(trials, b.buildTrial(alone[0], dir, build))
	}
	for _, name := range []string{results.Codesearch, results.FTS5, results.Lucene, results.Bleve, results.Zoekt} {
		trials = append(trials, b.keptBuild(name))
	}
	for _, t := range trials { // only the default build and its nearest rival are close enough to need repeating
		t.once = t.name != results.Sigsearch && t.name != results.Codesearch
	}
	trials = slices.DeleteFunc(trials, func(t *trial) bool { return slices.Contains(b.Untimed, t.system) })
	return b.takeTurns(buildSchedule, trials...)
}

// writes are the times and peak memory of a command that writes an index.
type writes struct{ times, peaks []float64 }

func (w *writes) run(b *Bench, name string, c command) error {
	seconds, memory, err := b.timeWrite(c)
	if err == nil {
		fmt.Fprintf(b.Log, "  %s: %.2f s\n", name, seconds)
		w.times, w.peaks = append(w.times, seconds), append(w.peaks, memory)
	}
	return err
}

func (w *writes) figures() map[results.Metric]float64 {
	figures := map[results.Metric]float64{results.Time: results.Median(w.times), results.Runs: float64(len(w.times))}
	if peak := slices.Max(w.peaks); peak > 0 {
		figures[results.Memory] = peak
	}
	return figures
}

// buildTrial times a command of sigsearch that makes an index in dir from nothing.
func (b *Bench) buildTrial(name, dir string, c command) *trial {
	var builds writes
	return &trial{
		name: name, system: results.Sigsearch, shown: c,
		step: func() error {
			if err := emptyDir(dir); err != nil {
				return err
			}
			return builds.run(b, name, c)
		},
		figures: func() (figures map[results.Metric]float64, err error) {
			figures = builds.figures()
			figures[results.Size], err = folderSize(dir)
			return figures, err
		},
	}
}

// keptBuild times the building of the index that other sections then query.
func (b *Bench) keptBuild(name string) *trial {
	s, dir := b.systems[name], b.indexDir(name)
	if s == nil || s.missing != nil {
		return &trial{name: name, system: name}
	}
	t := b.buildTrial(name, dir, s.index(dir))
	figures := t.figures
	t.system = name
	t.prepare = func() error { return os.RemoveAll(b.stampFile(name)) }
	t.figures = func() (map[results.Metric]float64, error) {
		if err := b.finishIndex(name); err != nil {
			return nil, err
		}
		return figures()
	}
	return t
}

func (b *Bench) indexDir(system string) string  { return b.path("index", strings.ToLower(system)) }
func (b *Bench) stampFile(system string) string { return b.indexDir(system) + ".stamp" }

// stamp says what a finished index was made from.
func (b *Bench) stamp(system string) string {
	return fmt.Sprintln(b.Corpus.Dir, b.Corpus.Fingerprint, b.systems[system].identity)
}

// ensureIndex builds a system's index, unless an earlier run left the same one.
func (b *Bench) ensureIndex(name string) error {
	s, dir := b.systems[name], b.indexDir(name)
	if stamp, _ := os.ReadFile(b.stampFile(name)); s.index == nil || string(stamp) == b.stamp(name) {
		return nil
	}
	fmt.Fprintf(b.Log, "  building the index of %s\n", name)
	if err := errors.Join(os.RemoveAll(b.stampFile(name)), emptyDir(dir)); err != nil {
		return err
	}
	if _, err := b.output(s.index(dir)); err != nil {
		return err
	}
	return b.finishIndex(name)
}

// finishIndex merges an index into its fastest form, untimed, and marks it as finished.
func (b *Bench) finishIndex(name string) error {
	if merge := b.systems[name].merge; merge != nil {
		if _, err := b.output(merge(b.indexDir(name))); err != nil {
			return err
		}
	}
	if !b.Quick {
		settle()
	}
	return os.WriteFile(b.stampFile(name), []byte(b.stamp(name)), 0o600)
}

func folderSize(dir string) (bytes float64, err error) {
	err = filepath.WalkDir(dir, func(_ string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() {
			return err
		}
		info, err := entry.Info()
		if err == nil {
			bytes += float64(info.Size())
		}
		return err
	})
	return bytes, err
}
