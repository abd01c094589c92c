package records

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/sigindex/stree"
)

// checkSegments fails unless an index has several segments.
func (f *fixture) checkSegments(k indexKind) {
	f.t.Helper()
	check(f.t, f.withIndex(f.t.Context(), k, func(ix *index) error {
		if ix.segments() < 3 {
			return fmt.Errorf("the index has only %d segments", ix.segments())
		}
		return nil
	}))
}

func TestSegmentsGiveTheAnswersOfBruteForce(t *testing.T) {
	g := generator{rand.New(rand.NewPCG(4, 4)), 3, 4}
	f, sets := g.file(t, 120, false)
	other, otherSets := g.file(t, 40, true)
	f.budget.segment, other.budget.segment = 12<<10, 8<<10
	g.checkFind(t, f, sets)
	f.checkSegments(findKind())
	f.checkSegments(f.setKind())
	other.checkSegments(other.setKind())
	for m, within := range []float64{stree.Hamming: 2, stree.Jaccard: 0.6, stree.Cosine: 0.5} {
		metric := stree.Metric(m)
		for _, l := range []Limits{{metric, 7, nil}, {metric, 0, &within}, {metric, 500, new(0.0)}} {
			g.checkNearest(t, f, sets, l)
			checkJoin(t, f, nil, sets, sets, l)
			checkJoin(t, other, f, otherSets, sets, l)
		}
	}
}

func TestWhatExceedsTheMemoryIsRefused(t *testing.T) {
	_, err := Open(t.Context(), write(t, "a", "x"), Options{Memory: 32 << 20})
	if !strings.Contains(fmt.Sprint(err), "at least 64 MB") {
		t.Errorf("too small a budget gave %v", err)
	}
	long := strings.Repeat("x", 3<<20)
	for _, c := range []struct{ name, text, want string }{
		{"a.csv", "a,b\n1,2\n3," + long + "\n4,5\n", "line 3: the record is too large for --memory 64M"},
		{"a.csv", "a,b\n1,2\n3,\"4\n" + long, "line 3: a quote opens a value and is never closed"},
		{"a.csv", "a,b\n1,2\n3,\"4\n" + long + `"`, "line 3: a quote opens a value that is never closed, or"},
		{"a.dat", "a b\n" + strings.Repeat("c ", 1<<16), "line 2: the row has too many values for --memory 64M"},
		{"a.jsonl", "{}\n{\"a\":\"" + long + `"}`, "line 2: the record is too large for --memory 64M"},
	} {
		_, err := open(t, write(t, c.name, c.text), Options{Memory: leastMemory}).dump()
		if !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%.20q: got %v, want %q", c.text, err, c.want)
		}
	}
}

func TestAnswersMayOutgrowTheMemory(t *testing.T) {
	g := generator{rand.New(rand.NewPCG(5, 5)), 2, 2}
	f, sets := g.file(t, 200, false)
	segmented, segmentedSets := g.file(t, 150, false)
	f.budget.answers, segmented.budget.answers, segmented.budget.segment = 70, 500, 16<<10
	for _, l := range []Limits{{Within: new(6.0)}, {Metric: stree.Jaccard, K: 5000}, {K: 90}} {
		g.checkNearest(t, f, sets, l)
		checkJoin(t, f, nil, sets, sets, l)
		checkJoin(t, segmented, nil, segmentedSets, segmentedSets, l)
		checkJoin(t, segmented, f, segmentedSets, sets, l)
	}
	_, err := f.Pairs(t.Context(), nil, Limits{K: 100}, func(int, int, float64) error {
		return fmt.Errorf("%d files", len(cached(t, f.opts.CacheDir)))
	})
	if left := cached(t, f.opts.CacheDir); fmt.Sprint(err) != "2 files" || len(left) != 1 {
		t.Errorf("the cache held %v during the answer, and %q after it", err, left)
	}
}

func TestTheDefaultMemoryRefusesNoRecord(t *testing.T) {
	// The budget is the default's, but with its shares scaled down to less than these records.
	const size = 5 * chunkSize
	long, prose := strings.Repeat("x", size), strings.Repeat("one, two, "+strings.Repeat("three ", 50)+"\n", size/300)
	for _, c := range []struct{ text, condition string }{
		{"a,b\n1," + long + "\n2,y\n", "a=2"},
		{"a,b\n1,\"" + prose + "\"\n2,y\n", "a=2"},
		{long + ",a\n1,1\n2,2\n", "a=2"},
		{strings.Repeat("an item,", size/8) + "\nx,y\nx,z,w\nv,w,x,z\n", "y"},
		{`{"a":"` + long + `"} {"a":2}`, "a=2"},
		{`["` + long + "\"]\n[2]\n", "2"},
	} {
		f := open(t, write(t, "a", c.text), Options{})
		f.budget.segment, f.budget.sample, f.budget.values = size/4, size/4, 1000
		got, err := f.tryFind(c.condition)
		pairs, pairsErr := f.pairs(nil, Limits{Within: new(1e9)})
		if err = errors.Join(err, pairsErr); err != nil || !slices.Equal(got, []int{2}) || len(pairs) == 0 {
			t.Errorf("%.20q: got %v and %d pairs, error %v", c.text, got, len(pairs), err)
		}
	}
}

func TestAnIndexThatNeedsMoreMemoryIsNotUsed(t *testing.T) {
	path, dir := write(t, "a.csv", "a,b\n1,"+strings.Repeat("x", 3<<20)+"\n"), t.TempDir()
	if got := open(t, path, Options{CacheDir: dir}).find("a=1"); !slices.Equal(got, []int{1}) {
		t.Errorf("got %v", got)
	}
	_, err := open(t, path, Options{CacheDir: dir, Memory: leastMemory}).tryFind("a=1")
	if _, refused := errors.AsType[*memoryError](err); !refused {
		t.Errorf("got %v", err)
	}
}

func TestACancelledBuildStopsAndLeavesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	dir, reached := t.TempDir(), 0
	progress := func(done, _ int64) {
		reached = max(reached, int(done))
		cancel()
	}
	f := open(t, write(t, "a", strings.Repeat("a b c d\n", 1<<18)), Options{CacheDir: dir, Progress: progress})
	_, err := f.Find(ctx, []string{"a"}, func(Record) error { return nil })
	if !errors.Is(err, context.Canceled) || reached > chunkSize || len(cached(t, dir)) > 0 {
		t.Errorf("error %v after %d bytes, and %q are left", err, reached, cached(t, dir))
	}
}
