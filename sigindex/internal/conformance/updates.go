package conformance

import (
	"fmt"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/signature"
)

// Updates tests an in-memory form against the definition, while random
// insertions and deletions fill it, empty it and fill it again.
func Updates(t *testing.T, create func(width int) (sigindex.Dynamic, error)) {
	for _, shape := range []struct{ width, weight, blocks, terms int }{
		{1, 1, 20, 2}, {6, 1, 200, 4}, {64, 4, 1500, 8}, {200, 3, 600, 20},
	} {
		t.Run(fmt.Sprintf("%+v", shape), func(t *testing.T) {
			c := NewCorpus(signature.Code{Width: shape.width, Weight: shape.weight}, shape.blocks, shape.terms)
			d, err := create(shape.width)
			must(t, err)
			c.Churn(t, d, signature.New(c.Blocks))
		})
	}
	t.Run("bad arguments", func(t *testing.T) { badUpdates(t, create) })
}

// Churn updates d at random, checking its answers on the way. live marks the
// blocks of the corpus that d holds, before and after.
func (c *Corpus) Churn(t *testing.T, d sigindex.Dynamic, live signature.Signature) {
	for _, share := range []float64{0.9, 0.5, 0.1, 0, 1, 0.6} {
		for _, block := range c.rng.Perm(c.Blocks) {
			s := slices.Clone(c.Signatures.At(block))
			switch present := live.Has(block); {
			case c.rng.Float64() >= share:
				found, err := d.Delete(uint32(block), s)
				if err != nil || found != present {
					t.Fatalf("Delete(%d) = %v, %v; want %v", block, found, err, present)
				}
				live.Clear(block)
			case !present:
				must(t, d.Insert(uint32(block), s))
				live.Set(block)
			}
			clear(s) // d must have its own copy
		}
		for _, q := range c.queries(20) {
			want := Covering(c.Signatures, q.Signature)
			for i := range want {
				want[i] &= live[i]
			}
			if drops, _ := Search(t, d, q, c.Blocks); !slices.Equal(drops, want) {
				t.Fatalf("with %d blocks: %d drops, want %d", live.Weight(), drops.Weight(), want.Weight())
			}
		}
	}
}

func badUpdates(t *testing.T, create func(width int) (sigindex.Dynamic, error)) {
	for _, width := range []int{-1, 0, signature.MaxWidth + 1} {
		if _, err := create(width); err == nil {
			t.Errorf("made an index of width %d", width)
		}
	}
	d, err := create(10)
	must(t, err)
	must(t, d.Insert(100, signature.Signature{3}))
	if d.Insert(1, signature.Signature{1, 1}) == nil {
		t.Error("inserted a signature of another width")
	}
	if found, _ := d.Delete(100, nil); found {
		t.Error("deleted with no signature")
	}
	if found, _ := d.Delete(100, signature.Signature{7}); found {
		t.Error("deleted a block by another signature")
	}
	if _, err := d.Search(sigindex.Query{}, signature.New(64)); err == nil {
		t.Error("searched into too small a set of drops")
	}
}
