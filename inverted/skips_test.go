package inverted_test

import (
	"bytes"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/inverted"
	"github.com/sigsearch/sigsearch/signature"
)

func highestCount(p inverted.Postings) byte { return byte(min(slices.Max(p.Counts), 255)) }

// bounded writes an index again, with bounds.
func bounded(t testing.TB, b built) memory {
	index, err := inverted.Open(b.data, len(b.fileOf), b.files)
	if err != nil {
		t.Fatal(err)
	}
	same := func(old uint32) uint32 { return old }
	entries := inverted.Merge([]inverted.Part{{Index: index, Blocks: same, Files: same}})
	var out bytes.Buffer
	opts := inverted.WriteOptions{FirstBlocks: b.firstBlocks(), Bound: highestCount}
	if err := inverted.WriteWith(&out, entries, len(b.fileOf), len(opts.FirstBlocks), opts); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestBoundsDescribeEachRangeOfFiles(t *testing.T) {
	texts := randomTexts(rand.New(rand.NewPCG(3, 3)), 1500)
	for i := range 38 {
		texts[i*i] += strings.Repeat("otter ", 1+i%5)
	}
	b := build(texts, 8)
	data := bounded(t, b)
	if got, err := read(data, len(b.fileOf), b.files); err != nil || !reflect.DeepEqual(got, b.contents) {
		t.Fatalf("bounds change what the index holds (error: %v)", err)
	}
	index, _ := inverted.Open(data, len(b.fileOf), b.files)
	for _, word := range []string{"the", "otter"} { // in a bit vector, and in a list
		highest := make([]byte, signature.Words(b.files))
		for file, count := range b.counts[word] {
			highest[file/64] = max(highest[file/64], byte(min(count, 255)))
		}
		want := slices.DeleteFunc(highest, func(count byte) bool { return count == 0 })
		term, _, _ := index.Lookup(word)
		var counts inverted.Counts
		if err := term.MarkFiles(signature.New(b.files), &counts); err != nil || !bytes.Equal(counts.Bounds(), want) {
			t.Errorf("%s has the bounds %v and the error %v, want %v", word, counts.Bounds(), err, want)
		}
	}
}
