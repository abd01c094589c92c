package inverted_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/inverted"
	"github.com/sigsearch/sigsearch/signature"
)

func writeWithFirstBlocks(t *testing.T, entries []inverted.Entry, blocks int, firstBlocks []uint32) memory {
	var out bytes.Buffer
	err := inverted.WriteWith(&out, func(yield func(*inverted.Entry, error) bool) {
		for i := 0; i < len(entries) && yield(&entries[i], nil); i++ {
			continue
		}
	}, blocks, len(firstBlocks), inverted.WriteOptions{FirstBlocks: firstBlocks})
	if err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func entryOf(term string, blocks, files []uint32) inverted.Entry {
	postings := inverted.Postings{Files: files, Counts: slices.Repeat([]uint32{1}, len(files))}
	form := inverted.Form{Word: []byte(term), Postings: postings}
	return inverted.Entry{Term: form.Word, Blocks: blocks, Forms: []inverted.Form{form}}
}

// drawEntries returns terms in every number of blocks, in files of very different sizes, some empty. A few list files
// that do not fit their blocks.
func drawEntries(r *rand.Rand, blocks int) (entries []inverted.Entry, firstBlocks []uint32) {
	var fileOf []uint32
	for len(fileOf) < blocks {
		size := min(r.IntN(1<<r.IntN(9)), blocks-len(fileOf))
		firstBlocks = append(firstBlocks, uint32(len(fileOf)))
		fileOf = append(fileOf, slices.Repeat([]uint32{uint32(len(firstBlocks) - 1)}, size)...)
	}
	counts := []int{1, 1, 2, 7, 8, 9, 64, 65, 127, 128, 129, 1024, 1025, blocks / 20, blocks / 3, blocks - 1, blocks}
	for _, count := range counts {
		for misfit := range 3 {
			var list, files []uint32
			for _, block := range slices.Sorted(slices.Values(r.Perm(blocks)[:min(max(count, 1), blocks)])) {
				list, files = append(list, uint32(block)), append(files, fileOf[block])
			}
			if files = slices.Compact(files); misfit == 1 && len(files) > 1 {
				files = files[1:]
			} else if misfit == 2 && files[0] > 0 {
				files = slices.Insert(files, 0, 0)
			}
			entries = append(entries, entryOf(fmt.Sprintf("%03d", len(entries)), list, files))
		}
	}
	return entries, firstBlocks
}

func TestBlocksAreReadBackInEveryCoding(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 9))
	for _, blocks := range []int{1, 8, 63, 64, 65, 600, 1024, 34_001} {
		entries, firstBlocks := drawEntries(r, blocks)
		index, err := inverted.Open(writeWithFirstBlocks(t, entries, blocks, firstBlocks), blocks, len(firstBlocks))
		if err != nil {
			t.Fatal(err)
		}
		same, n := func(old uint32) uint32 { return old }, 0
		for merged, err := range inverted.Merge([]inverted.Part{{Index: index, Blocks: same, Files: same}}) {
			want := entries[n].Blocks
			if n++; err != nil || !slices.Equal(merged.Blocks, want) {
				t.Fatalf("a merge has the wrong %d of %d blocks (error: %v)", len(want), blocks, err)
			}
			term, _, _ := index.Lookup(string(merged.Term))
			if bitmap, err := term.Bitmap(); err != nil || !slices.Equal(bitmap.ToArray(), want) {
				t.Fatalf("a bitmap has the wrong %d of %d blocks (error: %v)", len(want), blocks, err)
			}
			got, wantSet := signature.New(blocks), signature.New(blocks)
			for _, block := range want {
				wantSet.Set(int(block))
			}
			got[0], wantSet[0] = 1, wantSet[0]|1 // what is in the set stays
			if err := term.MarkBlocks(got); err != nil || !slices.Equal(got, wantSet) {
				t.Fatalf("a set has the wrong %d of %d blocks (error: %v)", len(want), blocks, err)
			}
		}
		if n != len(entries) {
			t.Errorf("%d of %d terms were read", n, len(entries))
		}
	}
}

func TestLayoutOfPlaces(t *testing.T) {
	data := writeWithFirstBlocks(t, []inverted.Entry{
		entryOf("a", []uint32{3, 71}, []uint32{0, 2}),
	}, 80, []uint32{0, 5, 70})
	want := "\x00\x00\x00\x00" + "\x05\x00\x00\x00" + "\x46\x00\x00\x00" + "\x50\x00\x00\x00" + // first blocks
		"\x07" + "\x03\x02" + "\x02\x00\x01\x00\x00" // places 3 and 6
	if !bytes.HasPrefix(data, []byte(want)) {
		t.Errorf("got  %q\nwant %q", data, want)
	}
}

func TestDamagedBlocksAreAnErrorOrInRange(t *testing.T) {
	const blocks = 700
	r := rand.New(rand.NewPCG(8, 8))
	entries, firstBlocks := drawEntries(r, blocks)
	sound, failures := writeWithFirstBlocks(t, entries, blocks, firstBlocks), 0
	for range 1500 {
		data := slices.Clone(sound)
		data[r.IntN(len(data))] ^= byte(1 + r.IntN(255))
		index, err := inverted.Open(data, blocks, len(firstBlocks))
		if err != nil {
			continue
		}
		for term, err := range index.Terms("") {
			set := signature.New(blocks)
			if err != nil || term.MarkBlocks(set) != nil {
				failures++
			} else if set[len(set)-1]>>(blocks%64) != 0 {
				t.Fatalf("%q is in a block that does not exist", term.Text)
			} else if bitmap, err := term.Bitmap(); err == nil && !bitmap.IsEmpty() && bitmap.Maximum() >= blocks {
				t.Fatalf("the bitmap of %q has a block that does not exist", term.Text)
			}
		}
	}
	if failures == 0 {
		t.Error("no damage was noticed")
	}
}
