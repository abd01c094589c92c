package engines

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/sliced"
	"github.com/sigsearch/sigsearch/signature"
)

func TestNamed(t *testing.T) {
	seen := map[string]bool{}
	for _, o := range All() {
		if found, ok := Named(o.Name); !ok || found.Name != o.Name || seen[o.Name] {
			t.Errorf("%q is not found, or is listed twice", o.Name)
		}
		seen[o.Name] = true
	}
	if _, ok := Named("scan"); ok {
		t.Error("found an organisation that does not exist")
	}
}

func TestSets(t *testing.T) {
	for _, c := range []struct {
		wanted, resolved, preferred string
		signatures, rows            bool
	}{
		{"inverted", "inverted", "inverted", false, false},
		{"compressed", "inverted compressed", "inverted", false, false},
		{"sliced", "sliced", "sliced", true, false},
		{"tree sliced sequential", "sequential sliced tree", "sliced", true, false},
		{"gtree sequential", "sequential gtree", "sequential", true, true},
		{"graph stree", "stree graph", "stree", true, true},
	} {
		set, err := Resolve(strings.Fields(c.wanted))
		if err != nil || strings.Join(set, " ") != c.resolved || set.Preferred() != c.preferred {
			t.Errorf("%s gives %v and prefers %s (%v)", c.wanted, set, set.Preferred(), err)
		}
		if set.HasSignatures() != c.signatures || set.StoresRows() != c.rows {
			t.Errorf("%s has signatures: %v, stores rows: %v", c.wanted, set.HasSignatures(), set.StoresRows())
		}
	}
}

func randomFile(rng *rand.Rand, n int, code signature.Code) signature.File {
	file := signature.File{Width: code.Width, Words: make([]uint64, n*signature.Words(code.Width))}
	for i := range n {
		code.Add(file.At(i), rng.Uint64())
	}
	return file
}

// BenchmarkGroupI searches group I of "On general signature trees": 102,400
// signatures with 32 of 64 bits set.
func BenchmarkGroupI(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	file := randomFile(rng, 102400, signature.Code{Width: 64, Weight: 32})
	for _, engine := range All() {
		if engine.Input == sigindex.Terms {
			continue
		}
		o := engine.Organisation
		var own, rows bytes.Buffer
		check(b, o.Build(&own, sigindex.Source{Blocks: file.Len(), Signatures: file}))
		check(b, sigindex.WriteRows(&rows, file))
		index, err := o.Open(sigindex.Memory(own.Bytes()), sigindex.Memory(rows.Bytes()))
		check(b, err)
		for _, weight := range []int{8, 32} {
			queries := randomFile(rng, 1000, signature.Code{Width: 64, Weight: weight})
			b.Run(fmt.Sprintf("%s/weight=%d", o.Name, weight), func(b *testing.B) {
				drops, checked := signature.New(file.Len()), 0
				for i := 0; b.Loop(); i++ {
					clear(drops)
					work, err := index.Search(sigindex.Query{Signature: queries.At(i % queries.Len())}, drops)
					check(b, err)
					checked += work.SignaturesChecked
				}
				b.ReportMetric(float64(checked)/float64(b.N), "checked/op")
			})
		}
	}
}

func check(b *testing.B, err error) {
	if err != nil {
		b.Fatal(err)
	}
}

// An engine must give the same drops, for the same work, from the slices of another as from rows of its own.
func TestEnginesReadSlicesAsRows(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, shape := range []struct{ width, weight, blocks int }{
		{64, 32, 0}, {12, 3, 500}, {65, 30, 513}, {64, 32, 8300}, {1477, 700, 130},
	} {
		file := randomFile(rng, shape.blocks, signature.Code{Width: shape.width, Weight: shape.weight})
		src := sigindex.Source{Blocks: shape.blocks, Signatures: file}
		var rows bytes.Buffer
		must(t, sigindex.WriteRows(&rows, file))
		view, err := sliced.AsRows(stored(t, sliced.Organisation(), src))
		must(t, err)
		for range 30 {
			offset := rng.IntN(min(rows.Len(), 1<<rng.IntN(20)))
			want := rows.Bytes()[offset:][:rng.IntN(rows.Len()-offset+1)]
			if got, err := view.Bytes(offset, len(want)); err != nil || !bytes.Equal(got, want) {
				t.Fatalf("%+v: %d bytes at %d differ from the rows (%v)", shape, len(want), offset, err)
			}
		}
		if _, err := view.Bytes(1, rows.Len()); view.Len() != rows.Len() || err == nil {
			t.Errorf("%+v: %d bytes in place of %d, and reading too far gives %v", shape, view.Len(), rows.Len(), err)
		}
		for _, engine := range All() {
			if engine.Input != sigindex.SharedRows {
				continue
			}
			own := stored(t, *engine.Organisation, src)
			onRows, err := engine.Organisation.Open(own, sigindex.Memory(rows.Bytes()))
			must(t, err)
			onSlices, err := engine.Organisation.Open(own, view)
			must(t, err)
			for i := range 40 {
				query := signature.New(shape.width)
				if shape.blocks > 0 { // a part of some signature, from none of its bits to all
					for bit := range file.At(rng.IntN(shape.blocks)).Bits() {
						if rng.IntN(39) < i {
							query.Set(bit)
						}
					}
				}
				drops, q := signature.New(shape.blocks), sigindex.Query{Signature: query}
				wantWork, err := onRows.Search(q, signature.New(shape.blocks))
				must(t, err)
				work, err := onSlices.Search(q, drops)
				must(t, err)
				for block := range shape.blocks {
					if drops.Has(block) != file.At(block).Covers(query) || work != wantWork {
						t.Fatalf("%s, %+v: block %d is wrong, or the work %+v is not %+v",
							engine.Name, shape, block, work, wantWork)
					}
				}
			}
		}
	}
}

func stored(t testing.TB, o sigindex.Organisation, src sigindex.Source) sigindex.Memory {
	var own bytes.Buffer
	must(t, o.Build(&own, src))
	return own.Bytes()
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
