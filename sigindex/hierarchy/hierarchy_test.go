package hierarchy

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/sigindex"
)

// generate stores n records, each a tree of objects of four classes, and returns the terms of each.
func generate(t *testing.T, rng *rand.Rand, n int) ([]byte, [][]Term) {
	b, terms := NewBuilder(), make([][]Term, n)
	first := b.NewClass(Root)
	children := map[int][]int{Root: {first, b.NewClass(Root)}, first: {b.NewClass(first)}}
	var add func(record, class int)
	add = func(record, class int) {
		b.Begin(class)
		for range 1 + rng.IntN(3) {
			hash := uint32(4*rng.IntN(200) + class)
			b.Add(hash)
			terms[record] = append(terms[record], Term{class, hash})
		}
		for _, child := range children[class] {
			for range rng.IntN(3) {
				add(record, child)
			}
		}
		b.End()
	}
	for record := range n {
		add(record, Root)
	}
	var stored bytes.Buffer
	if err := b.Write(t.Context(), &stored); err != nil {
		t.Fatal(err)
	}
	return stored.Bytes(), terms
}

func TestRetrieveMissesNothingAndDropsLittleElse(t *testing.T) {
	for _, n := range []int{1, 300, 2 * maxLeaves} {
		rng := rand.New(rand.NewPCG(uint64(n), 1))
		stored, terms := generate(t, rng, n)
		h, err := Open(sigindex.Memory(stored))
		if err != nil {
			t.Fatal(err)
		}
		const queries = 40
		falseDrops := 0
		for range queries {
			conditions, own := make([]Condition, 1+rng.IntN(3)), terms[rng.IntN(n)]
			for i := range conditions {
				if conditions[i] = (Condition{own[rng.IntN(len(own))]}); rng.IntN(3) == 0 {
					conditions[i] = append(conditions[i], terms[rng.IntN(n)][0])
				}
			}
			drops, _, err := h.Retrieve(conditions)
			if err != nil || !slices.IsSorted(drops) {
				t.Fatalf("%v: drops %v, error %v", conditions, drops, err)
			}
			falseDrops += len(drops)
			for record, has := range terms {
				unmet := func(c Condition) bool {
					return !slices.ContainsFunc(c, func(term Term) bool { return slices.Contains(has, term) })
				}
				if slices.ContainsFunc(conditions, unmet) {
					continue
				}
				if falseDrops--; !slices.Contains(drops, record) {
					t.Fatalf("%v: record %d of %d is missed", conditions, record, n)
				}
			}
		}
		if falseDrops > queries*n/100 {
			t.Errorf("%d false drops in %d queries of %d records", falseDrops, queries, n)
		}
	}
}

func TestDamageGivesNoOtherErrorAndNoPanic(t *testing.T) {
	stored, terms := generate(t, rand.New(rand.NewPCG(2, 2)), 8)
	for at := range stored {
		changed := slices.Concat(stored[:at], []byte{stored[at] ^ 0x44}, stored[at+1:])
		for _, damaged := range [][]byte{stored[:at], changed} {
			h, err := Open(sigindex.Memory(damaged))
			if err == nil && len(h.classes) == 4 {
				_, _, err = h.Retrieve([]Condition{terms[0]})
				_, _, topDownErr := h.Retrieve([]Condition{terms[1][:1], terms[1][len(terms[1])-1:]})
				err = errors.Join(err, topDownErr)
			}
			if err != nil && !errors.Is(err, sigindex.ErrCorrupt) {
				t.Errorf("damage at %d: %v", at, err)
			}
		}
	}
}

func TestCallsOutOfOrderFail(t *testing.T) {
	for name, misuse := range map[string]func(*Builder){
		"a value outside any object": func(b *Builder) { b.Add(1) },
		"an end without a beginning": func(b *Builder) { b.End() },
		"a beginning without an end": func(b *Builder) { b.Begin(Root) },
		"an unknown class":           func(b *Builder) { b.Begin(1) },
		"an unknown parent":          func(b *Builder) { b.NewClass(1) },
		"an object outside a record": func(b *Builder) { b.Begin(b.NewClass(Root)); b.End() },
		"a record inside a record":   func(b *Builder) { b.Begin(Root); b.Begin(Root); b.End(); b.End() },
	} {
		b := NewBuilder()
		if misuse(b); b.Write(t.Context(), io.Discard) == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}
