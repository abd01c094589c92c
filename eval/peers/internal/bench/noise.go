package bench

import (
	"fmt"

	"github.com/sigsearch/sigsearch/eval/peers/internal/results"
	"github.com/sigsearch/sigsearch/eval/peers/internal/workload"
)

const (
	noiseFiles                          = 16
	noiseFileBytes, quickNoiseFileBytes = 2_000_000, 10_000
	noiseSearches                       = 3
)

// noise indexes generated text in which nearly every word is new.
func (b *Bench) noise() ([]results.Row, error) {
	var trials []*trial
	for _, kind := range workload.Noises {
		trials = append(trials, b.noiseTrial(kind))
	}
	return b.takeTurns(schedule{least: 1, most: 1}, trials...)
}

// noiseTrial times a build, and then a search for one line: an index is only small if it still finds the text.
func (b *Bench) noiseTrial(kind workload.Noise) *trial {
	dir, index := b.path(scratchDir, kind.Name), b.path(scratchDir, kind.Name+"-index")
	t := b.buildTrial(kind.Name, index, b.indexCommand(index).in(dir)).under(tenWithLines, checksEvery)
	t.shown = command{}
	var textBytes int64
	var line string
	t.prepare = func() (err error) {
		fileBytes := noiseFileBytes
		if b.Quick {
			fileBytes = quickNoiseFileBytes
		}
		if err = emptyDir(dir); err == nil {
			textBytes, line, err = kind.Write(dir, b.Seed, noiseFiles, fileBytes)
		}
		return err
	}
	built := t.figures
	t.figures = func() (map[results.Metric]float64, error) {
		var times []float64
		for range noiseSearches {
			seconds, found, err := b.timeSearch(b.product("search", "--index", index, `"`+line+`"`).in(dir))
			if err != nil {
				return nil, err
			} else if found != 1 {
				return nil, fmt.Errorf("a search for the line %s printed %d lines", line, found)
			}
			times = append(times, seconds)
		}
		figures, err := built()
		figures[results.Text] = float64(textBytes)
		figures[results.Time.Of(string(workload.Phrase))] = results.Median(times)
		return figures, err
	}
	return t
}
