package search_test

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/search"
)

var oracleQueries = flag.Int("draws", 150, "queries to put to the oracle for each seed")

func TestSearchEqualsTheOracle(t *testing.T) {
	for seed := range uint64(*propertySeeds) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			r := rand.New(rand.NewPCG(seed, 2))
			settings, current := drawSettings(r), seed%2 == 0
			index, texts := drawCorpus(t, r, settings, current)
			drawer := newQueryDrawer(r, texts, settings.Language)
			engines := append([]string{search.Scan, search.Auto, search.Auto}, settings.Engines...)
			for range *oracleQueries {
				q, opts := drawer.query(2), search.Options{Engine: engines[r.IntN(len(engines))], Cached: current}
				opts.Rank = search.RankBM25 // which the oracle computes
				if opts.Any = r.IntN(10) == 0; opts.Any {
					q = drawer.plainLanguage()
				}
				opts.WithinLine = r.IntN(5) == 0 && !q.holds(nil, false, nil)
				files := mustSearch(t, index, q.text, opts).Files
				if problem := compareWithOracle(q, texts, opts.WithinLine, files); problem != "" {
					t.Fatalf("%s with %+v: %s", q.text, opts, problem)
				}
				if q.reordered != "" {
					other := mustSearch(t, index, q.reordered, opts).Files
					if !reflect.DeepEqual(linesOf(files), linesOf(other)) {
						t.Fatalf("%s and %s differ:\n%+v\n%+v", q.text, q.reordered, files, other)
					}
				}
				if r.IntN(8) == 0 {
					opts.MaxLines, opts.Before, opts.After = 1+r.IntN(3), r.IntN(4), r.IntN(4)
					checkContext(t, files, mustSearch(t, index, q.text, opts).Files)
				}
			}
		})
	}
}

func linesOf(files []search.File) map[string][]search.Line {
	lines := map[string][]search.Line{}
	for _, file := range files {
		lines[file.Name] = file.Lines
	}
	return lines
}

// compareWithOracle returns the first way in which a full answer is wrong.
func compareWithOracle(q oracleQuery, texts []oracleText, withinLine bool, files []search.File) (problem string) {
	scores := q.scores(texts)
	for i, text := range texts {
		matches, want := q.answer(text, withinLine)
		switch at := slices.IndexFunc(files, func(f search.File) bool { return f.Name == text.name }); {
		case matches != (at >= 0):
			problem = fmt.Sprintf("match is %v, want %v", at >= 0, matches)
		case !matches:
		case math.Abs(files[at].Score-scores[i]) > 1e-9:
			problem = fmt.Sprintf("the score is %v, want %v", files[at].Score, scores[i])
		case at > 0 && files[at-1].Score < files[at].Score:
			problem = "it comes after a worse file"
		default:
			problem = compareLines(files[at], text.text, want)
		}
		if problem != "" {
			return fmt.Sprintf("%s, in %s: %q", problem, text.name, text.text)
		}
	}
	return ""
}

func compareLines(file search.File, text string, want marks) (problem string) {
	got := make([]bool, len(text))
	for _, line := range file.Lines {
		before, from := text[:line.Offset], text[line.Offset:]
		isThere := strings.HasPrefix(from, line.Text+line.End) && line.Number == int64(1+strings.Count(before, "\n"))
		if !isThere || len(line.Matches) == 0 {
			return fmt.Sprintf("there is no matching line %+v", line)
		}
		for _, span := range line.Matches {
			for at := span.Start; at < span.End; at++ {
				got[len(before)+at] = true
			}
		}
	}
	for at := range got {
		if got[at] && !want.may[at] || !got[at] && want.must[at] {
			return fmt.Sprintf("highlighted is %v at byte %d, before %.30q", got[at], at, text[at:])
		}
	}
	if file.Matching != len(file.Lines) {
		return fmt.Sprintf("%d lines are counted and %d given", file.Matching, len(file.Lines))
	}
	return ""
}

// checkContext wants each line of a capped answer, of its context too, to match as it does in the full one.
func checkContext(t *testing.T, full, capped []search.File) {
	t.Helper()
	all, some := linesOf(full), linesOf(capped)
	if !slices.Equal(slices.Sorted(maps.Keys(all)), slices.Sorted(maps.Keys(some))) {
		t.Fatalf("a cap on lines changes the files: %+v, want %+v", capped, full)
	}
	for name, lines := range some {
		for _, line := range lines {
			var want []search.Span
			if at := slices.IndexFunc(all[name], func(l search.Line) bool { return l.Number == line.Number }); at >= 0 {
				want = all[name][at].Matches
			}
			if !slices.Equal(line.Matches, want) {
				t.Fatalf("%s has %+v under a cap, want the matches %v", name, line, want)
			}
		}
	}
}

func TestProximityPartsCompeteForWords(t *testing.T) {
	dir := t.TempDir()
	putFile(t, dir, "both", "the lock is taken by spin_lock")
	putFile(t, dir, "one", "only spin_lock here")
	putFile(t, dir, "names", "C and C++")
	putFile(t, dir, "chain", "a b a b")
	index := updateAndOpen(t, dir, nil)
	for query, want := range map[string]string{
		`"lock spin_lock"~5`: "both", `"spin_lock lock"~5`: "both", `"c c++"~1`: "names", `"c++ c"~1`: "names",
		`"b_a a b"~0`: "chain", `"a_b b_a"~9`: "",
	} {
		got := slices.Collect(maps.Keys(linesOf(mustSearch(t, index, query, search.Options{}).Files)))
		if strings.Join(got, " ") != want {
			t.Errorf("%s finds %v, want %s", query, got, want)
		}
	}
}
