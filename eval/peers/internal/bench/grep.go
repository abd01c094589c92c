package bench

import (
	"bytes"
	"fmt"
	"hash/crc64"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/sigsearch/sigsearch/eval/peers/internal/results"
	"github.com/sigsearch/sigsearch/eval/peers/internal/workload"
)

const (
	patternsPerKind = 4
	grepIndex       = "grep" // in the scratch folder
)

// selectivePatterns times regular expressions that an index of substrings can narrow.
func (b *Bench) selectivePatterns() ([]results.Row, error) {
	patterns, err := workload.DrawPatterns(b.Corpus, b.Seed, patternsPerKind)
	if err != nil {
		return nil, err
	}
	r := &grepRun{Bench: b, patterns: patterns}
	index, watchedIndex := b.path(scratchDir, grepIndex), b.path(scratchDir, "watched")
	buildIndex := func() error { return b.ensureGrepIndex(results.Sigsearch) }
	ours := r.trial(results.Sigsearch, results.Sigsearch, checksEvery, b.productGrep("--index", index))
	watched := r.trial(results.Watched, results.Sigsearch, asksWatcher, b.productGrep("--index", watchedIndex))
	codesearch := r.trial(results.Codesearch, results.Codesearch, checksFound, b.codesearchGrep)
	zoekt := r.trial(results.Zoekt, results.Zoekt, unchecked, b.zoektGrep)
	return b.takeTurns(commandSchedule,
		ours.withSize(func() (float64, error) {
			s, err := b.status(b.Corpus.Dir, index)
			return float64(s.NgramBytes), err
		}),
		b.watching(buildIndex, index, watchedIndex, watched),
		r.trial(results.Cached, results.Sigsearch, checksFound, b.productGrep("--index", index, "--cached")),
		r.unindexedTrial(),
		r.trial(results.Ripgrep, results.Ripgrep, readsEveryFile, b.ripgrepGrep),
		codesearch.withSize(func() (float64, error) { return folderSize(b.indexDir(results.Codesearch)) }),
		zoekt.withSize(func() (float64, error) { return folderSize(b.indexDir(results.Zoekt)) }),
		b.zoektLibrary(patterns).under(everyLine+", not printed", unchecked))
}

// patternsWithoutLiteral leaves out the indexed peers, which are not made for reading every file.
func (b *Bench) patternsWithoutLiteral() ([]results.Row, error) {
	r := &grepRun{Bench: b, patterns: workload.PatternsWithoutLiteral}
	indexed := b.productGrep("--index", b.path(scratchDir, grepIndex))
	return b.takeTurns(commandSchedule,
		r.trial(results.Sigsearch, results.Sigsearch, checksEvery, indexed),
		r.unindexedTrial(),
		r.trial(results.Ripgrep, results.Ripgrep, readsEveryFile, b.ripgrepGrep))
}

// grepArgs leave hidden files out, as ripgrep does by default.
func grepArgs(q workload.Query) []string { return []string{"--no-ignore", "-n", q.Words, "."} }

// ensureGrepIndex builds a system's index. That of sigsearch has the files that grepArgs choose.
func (b *Bench) ensureGrepIndex(system string) error {
	if system != results.Sigsearch {
		return b.ensureIndex(system)
	}
	dir := b.path(scratchDir, grepIndex)
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	_, err := b.output(b.product("index", "--index", dir, "--no-ignore", "."))
	return err
}

func (b *Bench) productGrep(flags ...string) searchCommand {
	return func(q workload.Query) command {
		return b.product(slices.Concat([]string{"grep"}, flags, grepArgs(q))...)
	}
}

func (b *Bench) ripgrepGrep(q workload.Query) command { return newCommand("rg", grepArgs(q)...) }

func (b *Bench) codesearchGrep(q workload.Query) command {
	return newCommand("csearch", "-n", q.Words).with(codesearchIndex(b.indexDir(results.Codesearch)))
}

// A grepRun is the trials of some patterns, whose answers are compared with ripgrep's.
type grepRun struct {
	*Bench
	patterns workload.Queries
	expected []uint64 // the digest of ripgrep's answer to each pattern; nil if it has not run
	output   bytes.Buffer
}

// trial runs a command once a round for each pattern. Its output is compared after the clock has stopped.
func (r *grepRun) trial(name, system, checks string, grep searchCommand) *trial {
	taken, digests := newSamples(r.patterns), make([]uint64, len(r.patterns))
	return &trial{
		name: name, system: system, shown: grep(workload.Query{Words: "PATTERN"}),
		conditions: results.Conditions{Gives: everyLine, Checks: checks},
		prepare:    func() error { return r.ensureGrepIndex(system) },
		step: func() error {
			for i, pattern := range r.patterns {
				r.output.Reset()
				seconds, err := r.timeCommand(grep(pattern), &r.output)
				if err != nil {
					return err
				}
				digest, lines := digestLines(r.output.Bytes(), r.Corpus.Dir)
				taken.times[i], taken.matches[i], digests[i] = append(taken.times[i], seconds), float64(lines), digest
			}
			if system == results.Ripgrep {
				r.expected = digests
			}
			return nil
		},
		figures: func() (map[results.Metric]float64, error) {
			figures := taken.figures()
			for i, pattern := range r.patterns {
				figures[results.Time.Of(pattern.Words)] = results.Median(taken.times[i])
			}
			agreement, err := r.compare(system, digests)
			maps.Copy(figures, agreement)
			return figures, err
		},
	}
}

func (r *grepRun) unindexedTrial() *trial {
	t := r.trial(results.NoIndex, results.Sigsearch, readsEveryFile, r.productGrep())
	t.prepare = func() error {
		if _, err := r.status(r.Corpus.Dir, ""); err == nil {
			return fmt.Errorf("%s has an index of its own, which grep would use: move it away", r.Corpus.Dir)
		}
		return nil
	}
	return t
}

// compare counts the answers that equal ripgrep's. A peer may differ, as it leaves files out; sigsearch may not.
func (r *grepRun) compare(system string, digests []uint64) (map[results.Metric]float64, error) {
	if r.expected == nil {
		return nil, nil
	}
	same := 0.0
	for i, digest := range digests {
		if digest == r.expected[i] {
			same++
		} else if system == results.Sigsearch {
			return nil, fmt.Errorf("its lines for %s are not ripgrep's", r.patterns[i].Words)
		}
	}
	return map[results.Metric]float64{results.Same: same}, nil
}

var digestTable = crc64.MakeTable(crc64.ECMA)

// digestLines sums up lines of the form path:number:text, whatever their order, and whether a
// path starts with the corpus's folder, with a dot or with neither.
func digestLines(output []byte, dir string) (digest uint64, lines int) {
	absolute, relative := []byte(dir+string(filepath.Separator)), []byte("."+string(filepath.Separator))
	for line := range bytes.Lines(output) {
		digest += crc64.Checksum(bytes.TrimPrefix(bytes.TrimPrefix(line, absolute), relative), digestTable)
		lines++
	}
	return digest, lines
}

// withSize adds the bytes of an index to a trial's figures.
func (t *trial) withSize(size func() (float64, error)) *trial {
	timings := t.figures
	t.figures = func() (map[results.Metric]float64, error) {
		figures, err := timings()
		if err == nil {
			figures[results.Size], err = size()
		}
		return figures, err
	}
	return t
}
