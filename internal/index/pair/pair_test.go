package pair

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/signature"
)

// drawBlocks returns the pairs of some blocks, nil where they are unknown. Their sizes vary widely, their words
// follow Zipf's law, and which words are common changes now and then.
func drawBlocks(r *rand.Rand, n, longest int) (blocks [][]Pair) {
	zipf, topic := rand.NewZipf(r, 1.1, 2, 5000), uint64(0)
	for range n {
		if r.IntN(500) == 0 {
			topic = r.Uint64N(40)
		}
		pairs, pair := []Pair{}, Pair(1)
		for range r.IntN(1 + r.IntN(longest)) {
			pair = pair<<16 | Pair(1+(zipf.Uint64()^topic))
			pairs = append(pairs, pair)
		}
		if slices.Sort(pairs); r.IntN(2000) == 0 {
			pairs = nil
		}
		blocks = append(blocks, slices.Compact(pairs))
	}
	return blocks
}

func stored(t testing.TB, write func(context.Context, io.Writer) error) sigindex.Memory {
	t.Helper()
	var data bytes.Buffer
	if err := write(t.Context(), &data); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

func flushed(t testing.TB, b *Builder, blocks [][]Pair) sigindex.Memory {
	for _, pairs := range blocks {
		if pairs == nil {
			b.AddUnknown()
		} else {
			b.Add(pairs)
		}
	}
	return stored(t, b.Flush)
}

func merged(t testing.TB, parts []Part) sigindex.Memory {
	return stored(t, func(ctx context.Context, w io.Writer) error { return Merge(ctx, w, parts) })
}

func mustOpen(t testing.TB, data sigindex.Data, blocks int) *Index {
	t.Helper()
	x, err := Open(data, blocks)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

// drops returns the blocks that pass the test for a pair, of all or of a given set.
func drops(t testing.TB, x *Index, p Pair, among signature.Signature) signature.Signature {
	t.Helper()
	set := slices.Clone(among)
	if set == nil {
		set = signature.New(x.blocks)
		set.SetFirst(x.blocks)
	}
	if err := x.Narrow(set, p); err != nil {
		t.Fatal(err)
	}
	return set
}

func TestNoPairIsMissed(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, size := range [][2]int{{0, 1}, {1, 9}, {65, 20_000}, {5000, 60}} {
		blocks := drawBlocks(r, size[0], size[1])
		x := mustOpen(t, flushed(t, new(Builder), blocks), len(blocks))
		for block, pairs := range blocks {
			if pairs == nil {
				pairs = []Pair{1<<16 | 2}
			}
			among := signature.New(len(blocks))
			for range 1 + r.IntN(5) {
				among.Set(r.IntN(len(blocks)))
			}
			if among.Set(block); block%50 == 0 {
				among.SetFirst(len(blocks))
			}
			for _, p := range pairs[:min(len(pairs), 300)] {
				if found := drops(t, x, p, among); !found.Has(block) || !among.Covers(found) {
					t.Fatalf("of %d blocks, %d has %#x, and the drops are %v", len(blocks), block, p, found)
				}
			}
		}
	}
}

// Many blocks are tested a word at a time, and few a bit at a time.
func TestABlockPassesAloneIfItDoesAmongAll(t *testing.T) {
	blocks := drawBlocks(rand.New(rand.NewPCG(6, 6)), 3000, 600)
	x := mustOpen(t, flushed(t, new(Builder), blocks), len(blocks))
	for word := range Pair(4) {
		p := 1<<16 | (1 + word)
		all := drops(t, x, p, nil)
		for block := range blocks {
			alone := signature.New(len(blocks))
			if alone.Set(block); drops(t, x, p, alone).Has(block) != all.Has(block) {
				t.Fatalf("block %d gives two answers for %#x", block, p)
			}
		}
	}
}

func TestFalseDropsAreAsPredictedAndFewestForCommonWords(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	blocks := drawBlocks(r, 4000, 600)
	x := mustOpen(t, flushed(t, new(Builder), blocks), len(blocks))
	for _, band := range []struct {
		firstWord Pair
		mostShare float64
	}{{1, 0.004}, {300, 0.2}} {
		var tested, measured, predicted float64
		for range 200 {
			p, lacking := (band.firstWord+r.Uint32N(30))<<16|(band.firstWord+r.Uint32N(30)), signature.New(len(blocks))
			for block, pairs := range blocks {
				if _, has := slices.BinarySearch(pairs, p); !has {
					lacking.Set(block)
				}
			}
			expected, err := x.FalseDrops(lacking, p)
			if err != nil {
				t.Fatal(err)
			}
			tested, predicted = tested+float64(lacking.Weight()), predicted+expected
			measured += float64(drops(t, x, p, lacking).Weight())
		}
		if measured > 1.3*predicted || measured < predicted/1.3 || measured > band.mostShare*tested {
			t.Errorf("%v: %.0f false drops of %.0f, predicted %.0f", band, measured, tested, predicted)
		}
	}
}

func TestFlushingChangesNoByte(t *testing.T) {
	blocks := drawBlocks(rand.New(rand.NewPCG(3, 3)), 1500, 100)
	var b Builder
	var parts []Part
	for _, span := range [][2]int{{0, 0}, {0, 3}, {3, earlyBlocks}, {earlyBlocks, 700}, {700, 700}, {700, 1500}} {
		parts = append(parts, Part{Index: mustOpen(t, flushed(t, &b, blocks[span[0]:span[1]]), span[1]-span[0])})
	}
	if !bytes.Equal(merged(t, parts), flushed(t, new(Builder), blocks)) {
		t.Error("the stored forms differ")
	}
}

func TestAMergeHoldsARepeatedLevelOnce(t *testing.T) {
	var b Builder
	var m merger
	for blocks := range slices.Chunk(drawBlocks(rand.New(rand.NewPCG(3, 3)), 1500, 100), 50) {
		part := Part{Index: mustOpen(t, flushed(t, &b, blocks), len(blocks))}
		numbers, err := m.addBlocks(t.Context(), part)
		if err = cmp.Or(err, m.addSteps(part.Index, numbers)); err != nil {
			t.Fatal(err)
		}
	}
	if held, needed := len(m.steps), len(tidySteps(m.steps, 1500)); held > 2*needed {
		t.Errorf("%d steps are held for %d", held, needed)
	}
}

func TestAMergedBlockPassesTheSameTests(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	var parts []Part
	var kept [][]int // for each part
	total := 0
	for _, part := range [][2]int{{900, 90}, {2, 100}, {600, 0}, {1100, 3}, {0, 0}, {2300, 100}, {700, 50}} {
		blocks := drawBlocks(r, part[0], 100)
		var numbers []int
		for block := range blocks {
			if r.IntN(100) < part[1] {
				numbers = append(numbers, block)
			}
		}
		keeps := func(block int) bool { return slices.Contains(numbers, block) }
		parts = append(parts, Part{mustOpen(t, flushed(t, new(Builder), blocks), len(blocks)), keeps})
		kept, total = append(kept, numbers), total+len(numbers)
	}
	x := mustOpen(t, merged(t, parts), total)
	for range 300 {
		p := (1+r.Uint32N(1+r.Uint32N(400)))<<16 | (1 + r.Uint32N(1+r.Uint32N(400)))
		after, block := drops(t, x, p, nil), 0
		for i, part := range parts {
			before := drops(t, part.Index, p, nil)
			for _, old := range kept[i] {
				if after.Has(block) != before.Has(old) {
					t.Fatalf("block %d of part %d gives another answer for %#x", old, i, p)
				}
				block++
			}
		}
	}
}

func TestABlockWithTooManyPairsPassesEveryTest(t *testing.T) {
	var pairs []Pair
	for i := range Pair(40_000) {
		pairs = append(pairs, 1<<16|(i+1))
	}
	data := flushed(t, new(Builder), [][]Pair{pairs, {1<<16 | 1}})
	if found := drops(t, mustOpen(t, data, 2), 2<<16|2, nil); found[0] != 1 || len(data) > 200 {
		t.Errorf("the drops are %b, in %d bytes", found, len(data))
	}
}

func TestDamageIsAnErrorAndNoPanic(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	const blocks = 300
	whole, failures := flushed(t, new(Builder), drawBlocks(r, blocks, 12)), 0
	for range 2000 {
		data, set := slices.Clone(whole), signature.New(blocks)
		data[r.IntN(1+r.IntN(len(data)))] ^= 1 << r.IntN(8)
		x, err := Open(data, blocks)
		if set.SetFirst(blocks); err == nil {
			_, err = x.FalseDrops(set, 1<<16|2)
			err = errors.Join(err, x.Narrow(set, 1<<16|2), Merge(t.Context(), io.Discard, []Part{{Index: x}}))
		}
		if err != nil && !errors.Is(err, sigindex.ErrCorrupt) {
			t.Fatal(err)
		} else if err != nil {
			failures++
		}
	}
	if failures == 0 {
		t.Error("no damage was noticed")
	}
}

func BenchmarkAdd(b *testing.B) {
	blocks := drawBlocks(rand.New(rand.NewPCG(1, 1)), 4000, 1400)
	for b.Loop() {
		var builder Builder
		for _, pairs := range blocks {
			builder.Add(pairs)
		}
	}
}

func TestAFrequentPairSetsFewerBitsAndIsStillFound(t *testing.T) {
	const frequent, absent = 1<<16 | 2, 2<<16 | 2
	blocks := drawBlocks(rand.New(rand.NewPCG(7, 7)), 3000, 100)
	having := signature.New(len(blocks))
	for block, pairs := range blocks {
		blocks[block] = slices.DeleteFunc(pairs, func(p Pair) bool { return p == frequent || p == absent })
		if block%2 == 1 {
			blocks[block] = append(blocks[block], frequent)
			having.Set(block)
		}
	}
	x := mustOpen(t, flushed(t, new(Builder), blocks), len(blocks))
	weightAtEnd := func(p Pair) int {
		weights, err := x.weightsOf(p)
		if err != nil {
			t.Fatal(err)
		}
		w, _ := weights.advance(len(blocks) - 1)
		return w
	}
	if got, full := weightAtEnd(frequent), weightAtEnd(absent); got > full-3 {
		t.Errorf("a frequent pair sets %d bits, and an absent one %d", got, full)
	}
	if found := drops(t, x, frequent, nil); !found.Covers(having) || found.Weight() > having.Weight()*21/20 {
		t.Errorf("%d blocks have the pair, and %d pass", having.Weight(), found.Weight())
	}
}
