package inverted_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/inverted"
)

// version1Texts are in testdata/version1.bin, as the first release wrote them with one term a block.
func version1Texts() (texts []string) {
	for i := range 300 {
		texts = append(texts, fmt.Sprintf("longprefix%d w%d %s skies", i, i%7, strings.Repeat("run runs x ", i%9)))
	}
	return texts
}

func version1(t testing.TB) built {
	b := build(version1Texts(), 1)
	var err error
	if b.data, err = os.ReadFile("testdata/version1.bin"); err != nil {
		t.Fatal(err)
	}
	return b
}

func TestVersion1IsStillRead(t *testing.T) {
	b := version1(t)
	if got, err := read(b.data, len(b.fileOf), b.files); err != nil || !reflect.DeepEqual(got, b.contents) {
		t.Errorf("it is read wrongly: %v", err)
	}
}

// indexOfTerms returns an index in which the nth of some sorted terms occurs n+1 times.
func indexOfTerms(t testing.TB, terms []string) *inverted.Index {
	data := write(func(yield func(*inverted.Entry, error) bool) {
		for n, term := range terms {
			postings := inverted.Postings{Files: []uint32{0}, Counts: []uint32{uint32(n + 1)}}
			form := inverted.Form{Word: []byte(term), Postings: postings}
			yield(&inverted.Entry{Term: form.Word, Forms: []inverted.Form{form}}, nil)
		}
	}, 0, 1)
	index, err := inverted.Open(data, 0, 1)
	if err != nil {
		t.Fatal(err)
	}
	return index
}

func TestLookupEqualsASortedList(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 10))
	random := func() string {
		term := []string{"", "", "\x00\x00\x00\x00\x00\x00\x00", "eightlet", strings.Repeat("long", 40)}[r.IntN(5)]
		for range r.IntN(9) {
			term += []string{"\x00", "a", "b", "é", "\xff"}[r.IntN(5)]
		}
		return term
	}
	for _, size := range []int{0, 1, 33, 20000} {
		terms := make([]string, size)
		for i := range terms {
			terms[i] = random()
		}
		slices.Sort(terms)
		terms = slices.Compact(terms)
		index := indexOfTerms(t, terms)
		for i := range len(terms) + 5000 {
			text := random()
			if i < len(terms) {
				text = terms[i]
			}
			n, want := slices.BinarySearch(terms, text)
			term, found, err := index.Lookup(text)
			if found != want || err != nil {
				t.Fatalf("%q among %d terms: found is %v, error %v", text, len(terms), found, err)
			}
			var p inverted.Postings
			if found && (term.ReadFiles(&p) != nil || p.Counts[0] != uint32(n+1) || string(term.Text) != text) {
				t.Fatalf("%q among %d terms gives %q with %v", text, len(terms), term.Text, p)
			}
		}
	}
}

func TestLookupAllocatesOnlyTheText(t *testing.T) {
	index := indexOfTerms(t, []string{"heron", "otter"})
	for term, most := range map[string]float64{"otter": 1, "owl": 0} {
		if n := testing.AllocsPerRun(10, func() { _, _, _ = index.Lookup(term) }); n > most {
			t.Errorf("%q takes %v allocations", term, n)
		}
	}
}

func BenchmarkLookup(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 1))
	terms := make([]string, 300000)
	for i := range terms {
		terms[i] = strconv.FormatUint(r.Uint64()>>r.IntN(40), 36)
	}
	index := indexOfTerms(b, slices.Compact(slices.Sorted(slices.Values(terms))))
	for i := 0; b.Loop(); i++ {
		if _, found, _ := index.Lookup(terms[i%len(terms)]); !found {
			b.Fatal("not found")
		}
	}
}

func TestBlocksOnBothSidesOfTheLongestList(t *testing.T) {
	const blocks = 16 * 2000
	for _, n := range []int{1025, 2000, 2001} {
		entry := inverted.Entry{Term: []byte("x"), Forms: []inverted.Form{{Word: []byte("x")}}}
		var want []int
		for i := range n {
			entry.Blocks, want = append(entry.Blocks, uint32(15*i)), append(want, 15*i)
		}
		data := write(func(yield func(*inverted.Entry, error) bool) { yield(&entry, nil) }, blocks, 1)
		got, err := read(data, blocks, 1)
		if err != nil || !slices.Equal(got.blocks["x"], want) {
			t.Errorf("%d blocks are read back wrongly: %v", n, err)
		}
	}
}
