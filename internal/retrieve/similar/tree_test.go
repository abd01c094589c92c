package similar

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/sigindex/stree"
	"github.com/sigsearch/sigsearch/signature"
)

var corpusDir = flag.String("corpus", "", "the `folder` whose files the benchmarks compare")

// readCorpus returns the sets of terms, and the size of the text of each.
func readCorpus(b *testing.B) (_ *collection, texts []int) {
	if *corpusDir == "" {
		b.Skip("name a folder with -corpus")
	}
	entries, err := corpus.List(b.Context(), *corpusDir, corpus.Options{})
	if err != nil {
		b.Fatal(err)
	}
	var c collection
	var reader termReader
	documents := corpus.NewReader(corpus.Options{})
	for _, entry := range entries {
		if doc, err := documents.Open(b.Context(), entry.Path); err == nil {
			terms, err := reader.read(b.Context(), doc, doc.Size)
			if err != nil {
				b.Fatal(err)
			}
			texts = append(texts[:len(c.sets)], int(doc.Size))
			_ = c.add(context.Background(), uint32(len(c.sets)), terms.terms) // only a context fails it
		}
	}
	return &c, texts
}

// A hashedTree filters by one signature a set, and refines on the sets themselves.
type hashedTree struct {
	*stree.Tree
	signatures signature.File
	sets       [][]uint32 // sorted
}

func newHashedTree(b *testing.B, c *collection, width int) hashedTree {
	t := hashedTree{signatures: signature.File{Width: width}, sets: make([][]uint32, len(c.sets))}
	for _, s := range c.sets {
		t.sets[s.id] = slices.Sorted(slices.Values(s.terms))
	}
	var sizes []int
	for _, terms := range t.sets {
		row := signature.New(width)
		for _, term := range terms {
			row.Set(int(uint64(term) * 0x9e3779b97f4a7c15 >> 32 % uint64(width)))
		}
		t.signatures.Append(row)
		sizes = append(sizes, len(terms))
	}
	var err error
	if t.Tree, err = stree.Load(t.signatures, sizes, stree.Options{}); err != nil {
		b.Fatal(err)
	}
	return t
}

func (t hashedTree) shared(a, b uint32) (shared int, _ error) {
	for x, y := t.sets[a], t.sets[b]; len(x) > 0 && len(y) > 0; {
		switch cmp.Compare(x[0], y[0]) {
		case -1:
			x = x[1:]
		case 1:
			y = y[1:]
		default:
			x, y, shared = x[1:], y[1:], shared+1
		}
	}
	return shared, nil
}

var widths = []int{1 << 10, 1 << 12, 1 << 14}

// BenchmarkPairs times each filter from the sets in memory to the pairs, and
// checks that they agree.
func BenchmarkPairs(b *testing.B) {
	c, _ := readCorpus(b)
	for _, threshold := range []float64{0.9, 0.5} {
		unsorted := func() *collection {
			fresh := &collection{frequencies: c.frequencies}
			for _, s := range c.sets {
				fresh.keep(s.id, slices.Clone(s.terms))
			}
			return fresh
		}
		var want []Pair
		b.Run(fmt.Sprintf("min=%v/rarest", threshold), func(b *testing.B) {
			for b.Loop() {
				pairs, compared, err := unsorted().pairs(b.Context(), threshold)
				if want = pairs; err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(float64(compared), "refined")
				b.ReportMetric(float64(len(pairs)), "pairs")
			}
		})
		for _, width := range widths {
			b.Run(fmt.Sprintf("min=%v/tree%d", threshold, width), func(b *testing.B) {
				for b.Loop() {
					t := newHashedTree(b, c, width)
					join := stree.Join{Metric: stree.Jaccard, Shared: t.shared}
					pairs, stats, err := t.Pairs(b.Context(), join, stree.Unlimited, 1-threshold+1e-9)
					if err != nil || want != nil && len(pairs) != len(want) {
						b.Fatalf("the tree finds %d pairs, not %d: %v", len(pairs), len(want), err)
					}
					b.ReportMetric(float64(stats.Sets), "signatures")
					b.ReportMetric(float64(stats.Refined), "refined")
				}
			})
		}
	}
}

// BenchmarkNearest times the ten nearest to each of 100 files. The tree is built
// beforehand and refines on sets in memory, although an index stores neither;
// text-MB is what it would have to read instead.
func BenchmarkNearest(b *testing.B) {
	c, texts := readCorpus(b)
	const queries = 100
	pick := func(n int) uint32 { return uint32(n % queries * len(c.sets) / queries) }
	for _, width := range widths {
		b.Run(fmt.Sprint("tree", width), func(b *testing.B) {
			t := newHashedTree(b, c, width)
			var signatures, refined, text int
			for n := 0; b.Loop(); n++ {
				id := pick(n)
				set := stree.Set{Signature: t.signatures.At(int(id)), Size: len(t.sets[id])}
				_, stats, err := t.Nearest(stree.Query{
					Sets: []stree.Set{set}, Metric: stree.Jaccard, Exclude: []uint32{id},
					Shared: func(_ int, other uint32) (int, error) { text += texts[other]; return t.shared(id, other) },
				}, 10, stree.Unlimited)
				if err != nil {
					b.Fatal(err)
				}
				signatures, refined = signatures+stats.Sets, refined+stats.Refined
			}
			b.ReportMetric(float64(signatures)/float64(b.N), "signatures")
			b.ReportMetric(float64(refined)/float64(b.N), "refined")
			b.ReportMetric(float64(text)/float64(b.N)/1e6, "text-MB")
		})
	}
}
