package engines

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/sigindex"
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
		{"tree sliced sequential", "sequential sliced tree", "sliced", true, true},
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
