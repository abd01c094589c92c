package stree

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/signature"
)

// A world is a tree with the real sets that it indexes, for brute force to search.
type world struct {
	rng   *rand.Rand
	shape shape
	tree  *Tree
	sets  map[uint32][]int
}

// A shape says how sets are drawn. Items are hashed if there are more than bits.
type shape struct {
	name               string
	width, items, size int
	fixed              bool // one item from each of size columns
}

var shapes = []shape{
	{name: "sparse", width: 700, items: 700, size: 9},
	{name: "tied", width: 6, items: 6, size: 4},
	{name: "rows", width: 48, items: 48, size: 12, fixed: true},
	{name: "hashed", width: 20, items: 90, size: 14},
	{name: "sparse hashed", width: 320, items: 5000, size: 12},
}

func (w *world) draw() []int {
	var items []int
	if s := w.shape; s.fixed {
		for column := range s.size {
			items = append(items, column+s.size*w.rng.IntN(1+w.rng.IntN(s.items/s.size)))
		}
		return slices.Sorted(slices.Values(items))
	}
	cluster := w.rng.IntN(8) * 7
	for range w.rng.IntN(w.shape.size + 1) {
		item := cluster + w.rng.IntN(10) + w.shape.width*w.rng.IntN(2)
		if w.rng.IntN(4) == 0 {
			item = w.rng.IntN(w.shape.items)
		}
		items = append(items, item%w.shape.items)
	}
	slices.Sort(items)
	return slices.Compact(items)
}

func (w *world) hashed() bool { return w.shape.items > w.shape.width }

func (w *world) code(items []int) Set {
	s := Set{signature.New(w.shape.width), len(items)}
	for _, item := range items {
		s.Signature.Set(item % w.shape.width)
	}
	return s
}

func newWorld(t testing.TB, seed uint64, s shape, opts Options, loaded int) *world {
	w := &world{rng: rand.New(rand.NewPCG(seed, 7)), shape: s, sets: map[uint32][]int{}}
	sigs, sizes := signature.File{Width: s.width}, []int{}
	for id := range uint32(loaded) {
		w.sets[id] = w.draw()
		sigs.Append(w.code(w.sets[id]).Signature)
		sizes = append(sizes, len(w.sets[id]))
	}
	w.tree = must(Load(sigs, sizes, opts))(t)
	return w
}

func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func stored(t testing.TB, tree *Tree) sigindex.Memory {
	var b bytes.Buffer
	if n := must(tree.WriteTo(&b))(t); n != int64(b.Len()) {
		t.Fatalf("WriteTo reports %d of %d bytes", n, b.Len())
	}
	return b.Bytes()
}

func shared(a, b []int) (n int) {
	for _, item := range a {
		if slices.Contains(b, item) {
			n++
		}
	}
	return n
}

// distance is the textbook's, written apart from the package's own.
func distance(m Metric, a, b []int) float64 {
	both, sizeA, sizeB := float64(shared(a, b)), float64(len(a)), float64(len(b))
	switch {
	case m == Hamming || sizeA+sizeB == 0:
		return sizeA + sizeB - 2*both
	case both == 0:
		return 1
	case m == Jaccard:
		return 1 - both/(sizeA+sizeB-both)
	}
	return 1 - both/math.Sqrt(sizeA*sizeB)
}

func aggregate(a Aggregate, distances []float64) float64 {
	sum := 0.0
	for _, d := range distances {
		sum += d
	}
	mean := sum / float64(len(distances))
	return [...]float64{Average: mean, Minimum: slices.Min(distances), Maximum: slices.Max(distances)}[a]
}

const tolerance = 1e-9

// checkAnswer compares got with the first k of all pairs within radius.
func checkAnswer(t *testing.T, what string, got, all []Pair, k int, radius float64) {
	t.Helper()
	all = slices.DeleteFunc(all, func(p Pair) bool { return p.Distance > radius+tolerance })
	slices.SortFunc(all, func(a, b Pair) int {
		if math.Abs(a.Distance-b.Distance) > tolerance {
			return cmp.Compare(a.Distance, b.Distance)
		}
		return cmp.Or(cmp.Compare(a.A, b.A), cmp.Compare(a.B, b.B))
	})
	want := all[:min(k, len(all))]
	if !slices.EqualFunc(got, want, func(a, b Pair) bool {
		return a.A == b.A && a.B == b.B && math.Abs(a.Distance-b.Distance) < tolerance
	}) {
		t.Fatalf("%s, k %d, radius %v:\n got %.400s\nwant %.400s", what, k, radius, fmt.Sprint(got), fmt.Sprint(want))
	}
}
