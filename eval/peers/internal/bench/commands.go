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
	commandSchedule = schedule{least: 2, most: 15, budget: 8 * time.Second}
	startupSchedule = schedule{least: 300, most: 300}
)

// wordsPerKind is small, as ripgrep reads the whole corpus for each.
const wordsPerKind = 5

const wildcardsPerKind = 20

// wildcardExamples are those in the help of `sigsearch search`.
var wildcardExamples = workload.Queries{{Kind: workload.Infix, Words: "lock"}, {Kind: workload.Fuzzy, Words: "recieve"}}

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
	codesearch := b.searchTrial(results.Codesearch, results.Codesearch, queries, b.codesearchSearch)
	return []*trial{
		b.searchTrial(results.FTS5, results.FTS5, queries, b.fts5Search).under(tenPaths, unchecked),
		codesearch.under(everyLine, checksFound),
		b.ripgrepTrial(queries),
	}
}

func (b *Bench) ripgrepTrial(queries workload.Queries) *trial {
	return b.searchTrial(results.Ripgrep, results.Ripgrep, queries, b.ripgrepSearch).under(everyLine, readsEveryFile)
}

// cachedTrial times `search --cached` with some more flags.
func (b *Bench) cachedTrial(name string, queries workload.Queries, flags ...string) *trial {
	search := b.productSearch(append([]string{"--index", b.indexDir(results.Sigsearch), "--cached"}, flags...)...)
	return b.searchTrial(name, results.Sigsearch, queries, search).under(tenWithLines, checksFound)
}

func (b *Bench) commands() ([]results.Row, error) {
	queries := b.Queries.First(wordsPerKind, workload.Rare, workload.Mid, workload.Term)
	index, watchedIndex := b.indexDir(results.Sigsearch), b.path(scratchDir, "watched")
	ours := func(name string, flags ...string) *trial {
		return b.searchTrial(name, results.Sigsearch, queries, b.productSearch(flags...))
	}
	watched := ours(results.Watched, "--index", watchedIndex).under(tenWithLines, asksWatcher)
	return b.takeTurns(commandSchedule, append([]*trial{
		ours(results.Sigsearch, "--index", index).under(tenWithLines, checksEvery),
		b.watching(b.ensureProductIndex, index, watchedIndex, watched),
		b.cachedTrial(results.Cached, queries),
		ours(results.AllLines, "--index", index, "--all").under(everyLine, checksEvery),
	}, b.peerSearches(queries)...)...)
}

// wildcards times the searches that look through the dictionary or the paths, beside a plain word.
func (b *Bench) wildcards() ([]results.Row, error) {
	drawn := func(kind workload.Kind) workload.Queries { return b.Queries.First(wildcardsPerKind, kind) }
	trials := []*trial{b.cachedTrial(results.PlainWord, drawn(workload.Term))}
	for _, kind := range []workload.Kind{workload.Prefix, workload.Infix, workload.Fuzzy} {
		trials = append(trials, b.cachedTrial("`"+workload.Query{Kind: kind, Words: "WORD"}.Text()+"`", drawn(kind)))
	}
	for _, glob := range b.Corpus.Globs() {
		trials = append(trials, b.cachedTrial("`-g '"+glob+"' WORD`", drawn(workload.Term), "-g", glob))
	}
	for _, q := range wildcardExamples {
		trials = append(trials, b.cachedTrial("`"+q.Text()+"`", workload.Queries{q}))
	}
	for _, t := range trials[1:] { // the names of the rows say how they differ from the first
		t.shown = command{}
	}
	return b.takeTurns(commandSchedule, trials...)
}

func (b *Bench) prefixes() ([]results.Row, error) {
	queries := b.Queries.First(wordsPerKind, workload.Prefix)
	ours := b.cachedTrial(results.Cached, queries)
	return b.takeTurns(commandSchedule, append([]*trial{ours}, b.peerSearches(queries)...)...)
}

func (b *Bench) scans() ([]results.Row, error) {
	queries := b.Queries.First(wordsPerKind, workload.Rare, workload.Mid)
	search := b.productSearch(append([]string{"--engine", "scan", "--all"}, everyFile...)...)
	ours := b.searchTrial(results.Sigsearch, results.Sigsearch, queries, search).under(everyLine, readsEveryFile)
	ours.prepare = nil
	return b.takeTurns(commandSchedule, ours, b.ripgrepTrial(queries))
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
