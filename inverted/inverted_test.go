package inverted_test

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/inverted"
	"github.com/sigsearch/sigsearch/signature"
)

type memory []byte

func (m memory) Len() int { return len(m) }

func (m memory) Bytes(offset, length int) ([]byte, error) {
	if offset < 0 || length < 0 || offset > len(m) || length > len(m)-offset {
		return nil, errors.New("out of bounds")
	}
	return m[offset : offset+length], nil
}

// contents is what an index should say: blocks by term, and counts by word and file.
type contents struct {
	blocks map[string][]int
	counts map[string]map[uint32]uint32
}

type built struct {
	contents
	data   memory
	fileOf []uint32
	files  int
}

func (b built) firstBlocks() (firsts []uint32) {
	for file := range uint32(b.files) {
		first, _ := slices.BinarySearch(b.fileOf, file)
		firsts = append(firsts, uint32(first))
	}
	return firsts
}

func build(texts []string, blockTerms int) built {
	b := built{contents: contents{map[string][]int{}, map[string]map[uint32]uint32{}}, files: len(texts)}
	blocker := corpus.NewBlocker(analyze.English, blockTerms)
	builder := inverted.NewBuilder(blocker.Vocabulary())
	for file, text := range texts {
		_ = blocker.Cut(strings.NewReader(text), int64(len(text)), func(block *corpus.Block) error {
			builder.Add(block, file)
			for _, word := range analyze.Words(text[block.Start:block.End]) {
				term := analyze.English.Term(word)
				if list := b.blocks[term]; len(list) == 0 || list[len(list)-1] != len(b.fileOf) {
					b.blocks[term] = append(list, len(b.fileOf))
				}
				if b.counts[word] == nil {
					b.counts[word] = map[uint32]uint32{}
				}
				b.counts[word][uint32(file)]++
			}
			b.fileOf = append(b.fileOf, uint32(file))
			return nil
		})
	}
	b.data = write(builder.Entries(), len(b.fileOf), len(texts))
	return b
}

func write(entries inverted.Entries, blocks, files int) memory {
	var out bytes.Buffer
	if err := inverted.Write(&out, entries, blocks, files); err != nil {
		panic(err)
	}
	return out.Bytes()
}

func read(data memory, blocks, files int) (contents, error) {
	got := contents{map[string][]int{}, map[string]map[uint32]uint32{}}
	index, err := inverted.Open(data, blocks, files)
	if err != nil {
		return got, err
	}
	for listed, err := range index.Terms("") {
		if err != nil {
			return got, err
		}
		term, found, err := index.Lookup(string(listed.Text))
		if !found {
			return got, fmt.Errorf("%q is listed but not found: %w", listed.Text, err)
		}
		var entry inverted.Entry
		var total inverted.Postings
		set := signature.New(blocks)
		if err := errors.Join(term.MarkBlocks(set), term.ReadForms(&entry), term.ReadFiles(&total)); err != nil {
			return got, err
		}
		got.blocks[string(term.Text)] = slices.Collect(set.Bits())
		sums := map[uint32]uint32{}
		for _, form := range entry.Forms {
			got.counts[string(form.Word)] = asMap(form.Postings)
			for file, count := range asMap(form.Postings) {
				sums[file] += count
			}
		}
		if !maps.Equal(sums, asMap(total)) {
			return got, fmt.Errorf("the forms of %q do not add up", term.Text)
		}
		if err := checkCounts(&term, total, files); err != nil {
			return got, err
		}
	}
	return got, nil
}

func checkCounts(term *inverted.Term, want inverted.Postings, files int) error {
	var counts inverted.Counts
	set := signature.New(files)
	if err := term.MarkFiles(set, &counts); err != nil {
		return err
	}
	marked := slices.Collect(set.Bits())
	if len(marked) != len(want.Files) || counts.At(len(marked)) != 0 {
		return fmt.Errorf("%q has too many or too few files", term.Text)
	}
	for _, rank := range rand.New(rand.NewPCG(1, 1)).Perm(len(marked)) {
		if marked[rank] != int(want.Files[rank]) || counts.At(rank) != want.Counts[rank] {
			return fmt.Errorf("file %d of %q is wrong", rank, term.Text)
		}
	}
	return nil
}

func asMap(p inverted.Postings) map[uint32]uint32 {
	counts := map[uint32]uint32{}
	for i, file := range p.Files {
		counts[file] = p.Counts[i]
	}
	return counts
}

func randomTexts(r *rand.Rand, files int) []string {
	texts := make([]string, files)
	for i := range texts {
		var text strings.Builder
		for range r.IntN(60) {
			prefixed := fmt.Sprint("longprefix", r.IntN(1+r.IntN(3000)))
			word := []string{"the", "run", "runs", "running", "skies", prefixed}[r.IntN(6)]
			text.WriteString(strings.Repeat(word+" ", 1+r.IntN(100)/99*r.IntN(300)))
		}
		texts[i] = text.String()
	}
	return texts
}

func TestIndexEqualsBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, files := range []int{0, 1, 9, 700} {
		b := build(randomTexts(r, files), 3)
		if got, err := read(b.data, len(b.fileOf), files); err != nil || !reflect.DeepEqual(got, b.contents) {
			t.Errorf("%d files are read back wrongly: %v", files, err)
		}
	}
}

func TestIntersectAndPrefixes(t *testing.T) {
	b := build(randomTexts(rand.New(rand.NewPCG(3, 4)), 700), 3)
	index, err := inverted.Open(b.data, len(b.fileOf), b.files)
	if err != nil {
		t.Fatal(err)
	}
	for _, terms := range [][]string{
		{"run"}, {"run", "sky"}, {"sky", "longprefix1", "run"}, {"run", "absent"},
		{"longprefix1", "longprefix2"}, {"longprefix1", "longprefix2", "longprefix3", "the"},
	} {
		want := slices.Clone(b.blocks[terms[0]])
		for _, term := range terms {
			want = slices.DeleteFunc(want, func(block int) bool { return !slices.Contains(b.blocks[term], block) })
		}
		set := signature.New(len(b.fileOf))
		if err := index.Intersect(terms, set); err != nil || !slices.Equal(slices.Collect(set.Bits()), want) {
			t.Errorf("wrong blocks for %v: %v", terms, err)
		}
	}
	for _, prefix := range []string{"a", "longprefix12", "r", "sky", "z"} {
		var got []string
		for term, err := range index.Terms(prefix) {
			if err != nil {
				t.Fatal(err)
			}
			got = append(got, string(term.Text))
		}
		want := slices.Sorted(maps.Keys(b.blocks))
		want = slices.DeleteFunc(want, func(term string) bool { return !strings.HasPrefix(term, prefix) })
		if !slices.Equal(got, want) {
			t.Errorf("%q gives %v, want %v", prefix, got, want)
		}
	}
}

func TestMergeEqualsAFreshBuild(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	var parts []inverted.Part
	var kept []string
	blocks := 0
	for _, files := range []int{500, 0, 30, 300} {
		texts := randomTexts(r, files)
		b := build(texts, 3)
		index, err := inverted.Open(b.data, len(b.fileOf), files)
		if err != nil {
			t.Fatal(err)
		}
		newFile := slices.Repeat([]uint32{inverted.Dropped}, files)
		newBlock := slices.Repeat([]uint32{inverted.Dropped}, len(b.fileOf))
		for file, text := range texts {
			if r.IntN(4) > 0 {
				newFile[file], kept = uint32(len(kept)), append(kept, text)
			}
		}
		for block, file := range b.fileOf {
			if newFile[file] != inverted.Dropped {
				newBlock[block] = uint32(blocks)
				blocks++
			}
		}
		parts = append(parts, inverted.Part{
			Index:  index,
			Blocks: func(old uint32) uint32 { return newBlock[old] },
			Files:  func(old uint32) uint32 { return newFile[old] },
		})
	}
	got, err := read(write(inverted.Merge(parts), blocks, len(kept)), blocks, len(kept))
	if err != nil || !reflect.DeepEqual(got, build(kept, 3).contents) {
		t.Errorf("the merge differs: %v", err)
	}
}

func TestLayout(t *testing.T) {
	// run: blocks 0 2; files 0 (twice) 1; runs: file 0
	want := "\x06\x00\x01" + "\x02\x00\x00\x01\x00" + "\x01\x00\x00" +
		"\x03\x01" + "\x01\x00\x00" + // rust: block 1; file 0
		"\x16" + "\x10\x00\x00\x00\x00" + "\x00\x03run\x17\x05\x03\x00\x03\x01s" + "\x02\x02st\x0a" + // the group
		"\x00\x00\x00\x00" + // no sums
		"run\x00\x00\x00\x00\x00" + "\x10\x00\x00\x00\x00" + "\x02ns" + // the table
		"run\x00\x00\x00\x00\x00" + "\x01\x00\x00\x80\x03\x00\x00\x00\x02\x00\x00\x00"
	if got := build([]string{"run runs rust", "run"}, 1).data; string(got) != want {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

// FuzzRead passes if malformed bytes cause no panic and no number out of range.
func FuzzRead(f *testing.F) {
	b := build(append(randomTexts(rand.New(rand.NewPCG(7, 8)), 3), strings.Repeat("x y ", 1100)), 1)
	old := version1(f)
	f.Add([]byte(b.data), false)
	f.Add([]byte(bounded(f, b)), false)
	f.Add([]byte(old.data), true)
	f.Fuzz(func(t *testing.T, data []byte, isOld bool) {
		b := b
		if isOld {
			b = old
		}
		got, _ := read(data, len(b.fileOf), b.files)
		for term, blocks := range got.blocks {
			if len(blocks) > 0 && slices.Max(blocks) >= len(b.fileOf) {
				t.Errorf("%q is in a block that does not exist", term)
			}
		}
	})
}

func Example() {
	blocker := corpus.NewBlocker(analyze.English, 128)
	builder := inverted.NewBuilder(blocker.Vocabulary())
	blocks, texts := 0, []string{"an otter", "a heron", "otters chase otters"}
	for file, text := range texts {
		_ = blocker.Cut(strings.NewReader(text), int64(len(text)), func(block *corpus.Block) error {
			builder.Add(block, file)
			blocks++
			return nil
		})
	}
	var stored bytes.Buffer
	_ = inverted.Write(&stored, builder.Entries(), blocks, len(texts))

	index, _ := inverted.Open(memory(stored.Bytes()), blocks, len(texts))
	term, _, _ := index.Lookup("otter")
	var postings inverted.Postings
	_ = term.ReadFiles(&postings)
	fmt.Println(postings.Files, postings.Counts)
	// Output: [0 2] [1 2]
}
