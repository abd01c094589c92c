package bench

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/sigsearch/sigsearch/eval/peers/internal/results"
	"github.com/sigsearch/sigsearch/eval/peers/internal/workload"
)

var (
	commandSchedule = schedule{least: 3, most: 15, budget: 8 * time.Second}
	startupSchedule = schedule{least: 300, most: 300}
)

// wordsPerKind is small, as ripgrep reads the whole corpus for each.
const wordsPerKind = 5

// A searchCommand is how a system is asked a query.
type searchCommand func(workload.Query) command

func (b *Bench) productSearch(flags ...string) searchCommand {
	return func(q workload.Query) command {
		return b.product(slices.Concat([]string{"search"}, flags, []string{q.Text()})...)
	}
}

// searchTrial runs a command once a round for each query.
func (b *Bench) searchTrial(name, system string, queries workload.Queries, search searchCommand) *trial {
	taken := newSamples(queries)
	return &trial{
		name: name, system: system, shown: search(workload.Query{Kind: queries[0].Kind, Words: "WORD"}),
		prepare: func() error { return b.ensureIndex(system) },
		step: func() error {
			for i, query := range queries {
				seconds, lines, err := b.timeSearch(search(query))
				if err != nil {
					return err
				}
				taken.times[i], taken.matches[i] = append(taken.times[i], seconds), float64(lines)
			}
			return nil
		},
		figures: func() (map[results.Metric]float64, error) { return taken.figures(), nil },
	}
}

func (b *Bench) peerSearches(queries workload.Queries) []*trial {
	return []*trial{
		b.searchTrial(results.FTS5, results.FTS5, queries, b.fts5Search),
		b.searchTrial(results.Codesearch, results.Codesearch, queries, b.codesearchSearch),
		b.searchTrial(results.Ripgrep, results.Ripgrep, queries, b.ripgrepSearch),
	}
}

func (b *Bench) commands() ([]results.Row, error) {
	queries := b.Queries.First(wordsPerKind, workload.Rare, workload.Mid, workload.Term)
	index, watchedIndex := b.indexDir(results.Sigsearch), b.path(scratchDir, "watched")
	ours := func(name string, flags ...string) *trial {
		return b.searchTrial(name, results.Sigsearch, queries, b.productSearch(flags...))
	}
	return b.takeTurns(commandSchedule, append([]*trial{
		ours(results.Sigsearch, "--index", index),
		b.watching(index, watchedIndex, ours(results.Watched, "--index", watchedIndex)),
		ours(results.Cached, "--index", index, "--cached"),
		ours(results.AllLines, "--index", index, "--all"),
	}, b.peerSearches(queries)...)...)
}

func (b *Bench) prefixes() ([]results.Row, error) {
	queries := b.Queries.First(2*wordsPerKind, workload.Prefix)
	search := b.productSearch("--index", b.indexDir(results.Sigsearch), "--cached")
	ours := b.searchTrial(results.Cached, results.Sigsearch, queries, search)
	return b.takeTurns(commandSchedule, append([]*trial{ours}, b.peerSearches(queries)...)...)
}

func (b *Bench) scans() ([]results.Row, error) {
	queries := b.Queries.First(wordsPerKind, workload.Rare, workload.Mid)
	search := b.productSearch(append([]string{"--engine", "scan", "--all"}, everyFile...)...)
	ours := b.searchTrial(results.Sigsearch, results.Sigsearch, queries, search)
	ours.prepare = nil
	return b.takeTurns(commandSchedule, ours, b.searchTrial(results.Ripgrep, results.Ripgrep, queries, b.ripgrepSearch))
}

func (b *Bench) startup() ([]results.Row, error) {
	tiny := b.path(scratchDir, "tiny")
	fixed := func(name string, c command, prepare func() error) *trial {
		always := func(workload.Query) command { return c }
		t := b.searchTrial(name, results.Sigsearch, workload.Queries{{Kind: workload.Term}}, always)
		t.prepare = prepare
		return t
	}
	return b.takeTurns(startupSchedule,
		fixed(results.EmptyProgram, newCommand(b.program("empty")), func() error {
			return b.goBuild(b.Module, "./drivers/empty", "empty")
		}),
		fixed(results.Sigsearch, b.product("--version"), nil),
		fixed(results.TinySearch, b.product("search", "word").in(tiny), func() error {
			err := errors.Join(emptyDir(tiny), os.WriteFile(filepath.Join(tiny, "file"), []byte("word\n"), 0o600))
			if err != nil {
				return err
			}
			_, err = b.output(b.product("index", ".").in(tiny))
			return err
		}))
}
