// Package conformance is the one test suite that every organisation passes,
// and the seeded data that their own tests share.
package conformance

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"sync"
	"testing"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/signature"
)

// Run tests the stored form of an organisation, and its in-memory form if it has one.
func Run(t *testing.T, o sigindex.Organisation) {
	t.Run("answers", func(t *testing.T) { answers(t, o) })
	t.Run("filters", func(t *testing.T) { filters(t, o) })
	t.Run("concurrent", func(t *testing.T) { concurrent(t, o) })
	t.Run("bad arguments", func(t *testing.T) { badArguments(t, o) })
	t.Run("checkpoint", func(t *testing.T) { checkpoint(t, o) })
	t.Run("lazy open", func(t *testing.T) { lazyOpen(t, o) })
	t.Run("unreadable", func(t *testing.T) { unreadable(t, o) })
	t.Run("malformed", func(t *testing.T) { malformed(t, o) })
	if o.New != nil {
		t.Run("updates", func(t *testing.T) { Updates(t, o.New) })
	}
}

func answers(t *testing.T, o sigindex.Organisation) {
	for _, shape := range []struct{ width, weight, blocks, terms int }{
		{64, 2, 0, 4}, {64, 2, 1, 4}, {64, 2, 2, 1}, {1, 1, 70, 2}, {2, 1, 63, 2}, {7, 7, 64, 3},
		{12, 2, 500, 3}, {63, 3, 65, 8}, {64, 4, 9000, 8}, {65, 1, 513, 30}, {128, 40, 300, 2},
		{200, 3, 2000, 2}, {1471, 8, 700, 128}, {signature.MaxWidth, 3, 20, 9},
	} {
		t.Run(fmt.Sprintf("%+v", shape), func(t *testing.T) {
			c := NewCorpus(signature.Code{Width: shape.width, Weight: shape.weight}, shape.blocks, shape.terms)
			own, rows := Store(t, o, c.Source)
			if again, _ := Store(t, o, c.Source); !bytes.Equal(own, again) {
				t.Error("two builds of one source differ")
			}
			if shape.blocks%2 == 1 {
				own, rows = misaligned(own), misaligned(rows)
			}
			index, err := o.Open(own, rows)
			must(t, err)
			for _, q := range c.queries(40) {
				drops, _ := Search(t, index, q, c.Blocks)
				c.check(t, o, q, drops)
			}
		})
	}
}

func misaligned(b []byte) []byte { return append([]byte{0}, b...)[1:] }

// check requires that no organisation misses a block, and that one built from the
// source's signatures gives exactly the rows that cover the query.
func (c *Corpus) check(t *testing.T, o sigindex.Organisation, q sigindex.Query, drops signature.Signature) {
	if missed := c.holding(q).Difference(drops); missed > 0 {
		t.Errorf("a query of %d terms missed %d blocks", len(q.Terms), missed)
	}
	checkWithin(t, drops, c.Blocks)
	if o.Input != sigindex.Terms {
		if want := Covering(c.Signatures, q.Signature); !slices.Equal(drops, want) {
			t.Errorf("a query of %d terms has %d drops, and %d rows cover it",
				len(q.Terms), drops.Weight(), want.Weight())
		}
	}
}

func checkWithin(t *testing.T, drops signature.Signature, blocks int) {
	for block := range drops.Bits() {
		if block >= blocks {
			t.Errorf("block %d of %d is a drop", block, blocks)
		}
	}
}

// filters fails an organisation that avoids misses by dropping too much.
func filters(t *testing.T, o sigindex.Organisation) {
	const terms, rate, queries = 32, 0.01, 300
	code, err := signature.Design(terms, rate)
	must(t, err)
	c := NewCorpus(code, 1000, terms)
	index := Open(t, o, c.Source)
	falseDrops, total := 0, sigindex.Work{}
	for range queries {
		drops, work := Search(t, index, c.Query(c.rng.Uint64()), c.Blocks)
		falseDrops += drops.Weight()
		total.Add(work)
	}
	if got := float64(falseDrops) / float64(queries*c.Blocks); got > 2*rate {
		t.Errorf("false-drop rate %.4f with a code designed for %v", got, rate)
	}
	if total == (sigindex.Work{}) {
		t.Error("no work was counted")
	}
}

func small() *Corpus { return NewCorpus(signature.Code{Width: 70, Weight: 3}, 450, 10) }

func concurrent(t *testing.T, o sigindex.Organisation) {
	c := small()
	index, queries := Open(t, o, c.Source), c.queries(30)
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			for _, q := range queries {
				drops := signature.New(c.Blocks + 1000) // more room than needed is allowed
				if _, err := index.Search(q, drops); err != nil {
					t.Error(err)
				}
				checkWithin(t, drops, c.Blocks)
				c.check(t, o, q, drops[:signature.Words(c.Blocks)])
			}
		})
	}
	group.Wait()
}

// checkpoint requires that a long build ends with the checkpoint's error before it has written everything.
func checkpoint(t *testing.T, o sigindex.Organisation) {
	src := NewCorpus(signature.Code{Width: 128, Weight: 2}, 17_000, 4).Source
	stop := errors.New("stop")
	src.Checkpoint = func() error { return stop }
	var out bytes.Buffer
	// The sequential file is only the shared rows, and has nothing to build.
	if err := o.Build(&out, src); !errors.Is(err, stop) && (err != nil || out.Len() > 0) {
		t.Errorf("a build that was told to stop wrote %d bytes, and gave %v", out.Len(), err)
	}
}

type fullDisk struct{}

var errFull = errors.New("disk full")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func badArguments(t *testing.T, o sigindex.Organisation) {
	c := small()
	index := Open(t, o, c.Source)
	if _, err := index.Search(c.Query(), signature.New(64)); err == nil {
		t.Error("searched into too small a set of drops")
	}
	if own, _ := Store(t, o, c.Source); len(own) > 0 && !errors.Is(o.Build(fullDisk{}, c.Source), errFull) {
		t.Error("Build hid a write error")
	}
	if o.Build(io.Discard, sigindex.Source{}) == nil {
		t.Error("built from a source with no width")
	}
	short := c.Source
	short.Blocks--
	if o.Build(io.Discard, short) == nil {
		t.Error("built from a source with more blocks than it declares")
	}
	if o.Input == sigindex.Terms {
		noTerms, unordered := c.Source, c.Source
		noTerms.Terms, unordered.Terms = nil, maps.All(map[uint64][]uint32{1: {3, 3}})
		if o.Build(io.Discard, noTerms) == nil || o.Build(io.Discard, unordered) == nil {
			t.Error("built without terms, or from blocks that do not ascend")
		}
		return
	}
	for _, s := range []signature.Signature{{1}, {1, 1, 1}, {0, 1 << 63}} {
		if _, err := index.Search(sigindex.Query{Signature: s}, signature.New(c.Blocks)); err == nil {
			t.Errorf("searched %d-bit signatures for %x", c.Code.Width, s)
		}
	}
}
