package stree

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/internal/fixtures/quest"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/conformance"
	"github.com/sigsearch/sigsearch/signature"
)

func TestConformance(t *testing.T) { conformance.Run(t, Organisation()) }

func TestUpdates(t *testing.T) {
	for split := GroupAverage; split <= Quadratic; split++ {
		conformance.Updates(t, func(width int) (sigindex.Dynamic, error) {
			return New(width, Options{Capacity: 6, Split: split})
		})
	}
}

func TestEveryQueryMatchesBruteForce(t *testing.T) {
	for i, s := range shapes {
		for split := GroupAverage; split <= Quadratic; split++ {
			t.Run(fmt.Sprintf("%s/split %d", s.name, split), func(t *testing.T) {
				opts := Options{Capacity: []int{4, 5, 9, 0}[(i+int(split))%4], Split: split}
				w := newWorld(t, uint64(10*i)+uint64(split), s, opts, 60)
				w.check(t)
				for _, id := range w.rng.Perm(100) {
					w.insert(t, uint32(60+id))
				}
				w.check(t)
				w.tree = must(Open(stored(t, w.tree)))(t)
				w.checkQueries(t)
				for len(w.sets) > 0 {
					w.delete(t, (len(w.sets)*2+2)/3)
					w.check(t)
				}
				w.tree = must(Open(stored(t, w.tree)))(t)
				w.checkQueries(t)
				w.insert(t, 0)
				w.check(t)
			})
		}
	}
}

func (w *world) insert(t *testing.T, id uint32) {
	w.sets[id] = w.draw()
	if err := w.tree.InsertSet(id, w.code(w.sets[id])); err != nil {
		t.Fatal(err)
	}
}

func (w *world) delete(t *testing.T, n int) {
	ids := slices.Sorted(maps.Keys(w.sets))
	for _, i := range w.rng.Perm(len(ids))[:n] {
		sig := w.code(w.sets[ids[i]]).Signature
		if !must(w.tree.Delete(ids[i], sig))(t) || must(w.tree.Delete(ids[i], sig))(t) {
			t.Fatalf("set %d must be deleted once, and only once", ids[i])
		}
		delete(w.sets, ids[i])
	}
}

func (w *world) check(t *testing.T) {
	w.checkStructure(t)
	w.checkQueries(t)
}

func (w *world) checkStructure(t *testing.T) {
	tree, sets := w.tree, 0
	err := tree.walk(func(p *page, path []step) error {
		underfull := len(path) > 1 && p.len() < tree.minFill()
		if p.level != tree.rootLevel+1-len(path) || p.len() > tree.opts.Capacity || underfull {
			return fmt.Errorf("a page of level %d with %d entries lies at depth %d", p.level, p.len(), len(path))
		}
		for i := range p.len() {
			if p.level == 0 {
				sets++
			} else if got, want := fmt.Sprint(p.at(i)), fmt.Sprint(tree.summary(p.refs[i])); got != want {
				return fmt.Errorf("an entry is %s, but its page sums to %s", got, want)
			}
		}
		return nil
	})
	if err != nil || sets != len(w.sets) || tree.Len() != sets {
		t.Fatalf("%d sets in the leaves, Len %d, want %d: %v", sets, tree.Len(), len(w.sets), err)
	}
}

func (w *world) checkQueries(t *testing.T) {
	w.checkContainment(t)
	other := newWorld(t, w.rng.Uint64(), w.shape, Options{Capacity: 4}, 15)
	for m := Hamming; m <= Cosine; m++ {
		radius := []float64{0, 0.3, 0.5, 0.75}[w.rng.IntN(4)]
		if m == Hamming {
			radius = float64(w.rng.IntN(8))
		}
		for _, limit := range []limit{
			{1, Unlimited}, {2 + w.rng.IntN(20), Unlimited}, {Unlimited, radius}, {5, radius},
		} {
			w.checkNearest(t, Query{Metric: m}, 1, limit)
			for a := Average; a <= Maximum; a++ {
				w.checkNearest(t, Query{Metric: m, Aggregate: a}, 2+w.rng.IntN(2), limit)
			}
			w.checkPairs(t, nil, m, limit)
			w.checkPairs(t, other, m, limit)
		}
	}
}

type limit struct {
	k      int
	radius float64
}

func (w *world) checkContainment(t *testing.T) {
	for n := range 6 {
		items := w.draw()
		query := w.code(items[:min(n, len(items))]).Signature
		got, want := signature.New(200), signature.New(200)
		must(w.tree.Search(sigindex.Query{Signature: query}, got))(t)
		for id, set := range w.sets {
			if w.code(set).Signature.Covers(query) {
				want.Set(int(id))
			}
		}
		if !slices.Equal(got, want) {
			t.Fatalf("containment of %v: got %x, want %x", items, got, want)
		}
	}
}

func (w *world) checkNearest(t *testing.T, q Query, queries int, l limit) {
	var sets [][]int
	for range queries {
		sets = append(sets, w.draw())
		q.Sets = append(q.Sets, w.code(sets[len(sets)-1]))
	}
	q.Exclude = []uint32{w.rng.Uint32N(20)}
	if w.hashed() {
		q.Shared = func(set int, id uint32) (int, error) { return shared(sets[set], w.sets[id]), nil }
	}
	var all []Pair
	for id, set := range w.sets {
		var distances []float64
		for _, query := range sets {
			distances = append(distances, distance(q.Metric, query, set))
		}
		if id != q.Exclude[0] {
			all = append(all, Pair{0, id, aggregate(q.Aggregate, distances)})
		}
	}
	for _, q.DepthFirst = range []bool{false, true} {
		neighbours, _, err := w.tree.Nearest(q, l.k, l.radius)
		var got []Pair
		for _, n := range must(neighbours, err)(t) {
			got = append(got, Pair{0, n.ID, n.Distance})
		}
		checkAnswer(t, fmt.Sprintf("nearest %+v", q), got, slices.Clone(all), l.k, l.radius)
	}
}

func (w *world) checkPairs(t *testing.T, other *world, m Metric, l limit) {
	j, seconds := Join{Metric: m}, w.sets
	if other != nil {
		j.With, seconds = other.tree, other.sets
	}
	if w.hashed() {
		j.Shared = func(a, b uint32) (int, error) { return shared(w.sets[a], seconds[b]), nil }
	}
	var all []Pair
	for a, first := range w.sets {
		for b, second := range seconds {
			if other != nil || a < b {
				all = append(all, Pair{a, b, distance(m, first, second)})
			}
		}
	}
	got, _, err := w.tree.Pairs(t.Context(), j, l.k, l.radius)
	checkAnswer(t, fmt.Sprintf("pairs %+v", j), must(got, err)(t), all, l.k, l.radius)
}

func TestBoundForRowsOfFixedLength(t *testing.T) {
	// Rows of 4 items under an entry that has 1 of the query's 3: Diff is 2, and the
	// paper's stricter bound adds the 4 − 1 items that the row must have besides.
	directory := &page{level: 1, minSizes: []uint32{4}, maxSizes: []uint32{4}}
	query := probe{entry: entry{area: 3, minSize: 3}}
	if got := query.bound(Hamming, directory, 0, 1); got != 5 {
		t.Errorf("bound %v, want 5", got)
	}
}

func TestClusteredBasketsArePrunedAndCompressed(t *testing.T) {
	g := quest.New(30, 18, 1)
	baskets, queries := g.Baskets(20_000), g.Baskets(30)
	data := stored(t, must(Load(baskets, nil, Options{}))(t))
	if bitmaps := 8 * len(baskets.Words); len(data) > bitmaps*9/10 {
		t.Errorf("the tree takes %d bytes, and the bitmaps %d", len(data), bitmaps)
	}
	tree := must(Open(data))(t)
	var best, deep Stats
	for i := range queries.Len() {
		for depthFirst, total := range map[bool]*Stats{false: &best, true: &deep} {
			q := Query{Sets: []Set{{Signature: queries.At(i)}}, DepthFirst: depthFirst}
			_, stats, err := tree.Nearest(q, 1, Unlimited)
			total.Sets += must(stats, err)(t).Sets
		}
	}
	if all := baskets.Len() * queries.Len(); best.Sets > all/10 || best.Sets >= deep.Sets {
		t.Errorf("of %d baskets, best-first compared %d and depth-first %d", all, best.Sets, deep.Sets)
	}
}

func TestDamagedTreesGiveErrorsAndNoPanic(t *testing.T) {
	for _, s := range shapes[:2] {
		w := newWorld(t, 1, s, Options{Capacity: 4}, 14)
		data, query := stored(t, w.tree), w.code(w.sets[3])
		refused := 0
		for i := range data {
			for _, flip := range []byte{0x01, 0x80} {
				damaged := slices.Clone(data)
				damaged[i] ^= flip
				if use(t.Context(), damaged, query) != nil {
					refused++
				}
			}
			if err := use(t.Context(), data[:i], query); err == nil {
				t.Errorf("%s: the first %d of %d bytes passed for a tree", s.name, i, len(data))
			}
		}
		if refused == 0 {
			t.Errorf("%s: no damage was noticed", s.name)
		}
	}
}

func use(ctx context.Context, data sigindex.Memory, query Set) error {
	tree, err := Open(data)
	if err != nil {
		return err
	}
	_, searchErr := tree.Search(sigindex.Query{}, signature.New(64))
	_, _, nearestErr := tree.Nearest(Query{Sets: []Set{query}, Metric: Cosine}, 3, Unlimited)
	_, _, pairsErr := tree.Pairs(ctx, Join{}, 3, Unlimited)
	_, deleteErr := tree.Delete(3, query.Signature)
	return errors.Join(searchErr, nearestErr, pairsErr, deleteErr, tree.InsertSet(99, query))
}

func TestBadArgumentsAreRefused(t *testing.T) {
	w := newWorld(t, 1, shapes[0], Options{}, 30)
	set := w.code([]int{1, 2})
	nearest := func(q Query, k int, radius float64) error {
		_, _, err := w.tree.Nearest(q, k, radius)
		return err
	}
	pairs := func(ctx context.Context, j Join) error {
		_, _, err := w.tree.Pairs(ctx, j, 1, Unlimited)
		return err
	}
	tree := func(_ *Tree, err error) error { return err }
	beyond := signature.New(700)
	beyond.Set(700)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for name, err := range map[string]error{
		"no width":         tree(New(0, Options{})),
		"small pages":      tree(New(64, Options{Capacity: 3})),
		"unknown split":    tree(New(64, Options{Split: 3})),
		"too few sizes":    tree(Load(signature.File{Width: 64, Words: []uint64{1, 2}}, []int{1}, Options{})),
		"narrow signature": w.tree.Insert(99, signature.New(64)),
		"bit past width":   w.tree.Insert(99, beyond),
		"size below area":  w.tree.InsertSet(99, Set{set.Signature, 1}),
		"no query":         nearest(Query{}, 1, 1),
		"k of 0":           nearest(Query{Sets: []Set{set}}, 0, 1),
		"radius NaN":       nearest(Query{Sets: []Set{set}}, 1, math.NaN()),
		"unknown metric":   nearest(Query{Sets: []Set{set}, Metric: 3}, 1, 1),
		"impossible shares": nearest(Query{Sets: []Set{set}, Shared: func(int, uint32) (int, error) { return 3, nil }},
			1, Unlimited),
		"unequal widths": pairs(t.Context(), Join{With: must(New(64, Options{}))(t)}),
		"failed refinement": pairs(t.Context(), Join{Shared: func(_, _ uint32) (int, error) {
			return 0, errors.New("gone")
		}}),
		"cancelled": pairs(cancelled, Join{}),
	} {
		if err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

func BenchmarkNearest(b *testing.B) {
	g := quest.New(30, 18, 1)
	baskets, queries := g.Baskets(200_000), g.Baskets(100)
	tree := must(Open(stored(b, must(Load(baskets, nil, Options{}))(b))))(b)
	for i := 0; b.Loop(); i++ {
		if _, _, err := tree.Nearest(Query{Sets: []Set{{Signature: queries.At(i % 100)}}}, 1, Unlimited); err != nil {
			b.Fatal(err)
		}
	}
}
