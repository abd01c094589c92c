package noise

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/text/cutter"
	"github.com/sigsearch/sigsearch/sigindex"
)

func TestLevels(t *testing.T) {
	for want, words := range [...]string{
		sparse: `3f9a2c71d0be44a8c6e1f07b5d2a9c83e4b61f50 3F9A2C7 9a2c 0x52908400098527886e0f 1234567890123456
			q7Lx2ZbK9mT4vR8c ACGTTGCAAGGC acgtnnnnACGT MKVLAAGIVGLLLAQWERTYHKPSDFNMRLLA`,
		sequence: "MKVLAAGIVGLL",
		encoded:  "xKqZ aB3d QX7RT2 1ejw WFUjjquqhdgmw",
		dump:     "4f 10 00000010 2026",
		never: `lock Lock the x86 face python3 0x00000001 internationalisation Donaudampfschifffahrt devDependencies
			AbstractSingletonProxyFactoryBean 3f9a2c71é 7`,
	} {
		for word := range strings.FieldsSeq(words) {
			if got, _ := levelOf([]byte(word), analyze.Token{End: len(word)}); got != level(want) {
				t.Errorf("%s is noise at level %d, want %d", word, got, want)
			}
		}
	}
}

// A fileOfHashes has a hash of 20 digits on each line.
func fileOfHashes(r *rand.Rand, lines int) (text []byte) {
	for range lines {
		text = fmt.Appendf(text, "%016x%04x\n", r.Uint64(), r.IntN(1<<16))
	}
	return text
}

// build returns the stored form for some files, and the words that are left for the dictionary.
func build(t testing.TB, files ...[]byte) (_ Stored, kept int) {
	t.Helper()
	b, blocker := NewBuilder(analyze.English), cutter.NewBlocker(analyze.English, 128)
	blocker.UseReadings()
	blocker.UseFilter(b)
	for i, text := range files {
		b.Begin(i, int64(len(text)))
		err := blocker.Cut(bytes.NewReader(text), int64(len(text)), func(block *cutter.Block) error {
			for _, w := range block.Words {
				if string(blocker.Vocabulary().Spelling(w.Word)) != cutter.Omitted {
					kept += int(w.Count)
				}
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	var out bytes.Buffer
	if err := b.Flush(t.Context(), &out); err != nil {
		t.Fatal(err)
	}
	return Stored{sigindex.Memory(out.Bytes()), len(files)}, kept
}

func search(t *testing.T, s Stored, word []byte) []Run {
	t.Helper()
	runs, err := s.Search(t.Context(), &Pattern{Term: word, Start: word, Text: word})
	if err != nil {
		t.Fatal(err)
	}
	return runs
}

func TestALittleNoiseStaysInTheDictionary(t *testing.T) {
	prose, hashes := bytes.Repeat([]byte("some plain words\n"), 20_000), fileOfHashes(rand.New(rand.NewPCG(1, 1)), 100)
	if s, kept := build(t, prose, hashes); s.Data.Len() != 0 || kept != 60_100 {
		t.Errorf("%d words are kept, and %d bytes stored; want all, and none", kept, s.Data.Len())
	}
	if _, kept := build(t, hashes, prose); kept != 60_000 {
		t.Errorf("%d words are kept; want all but the hashes, which no text outweighs yet", kept)
	}
}

// Merging one part with itself often enough fills more than one group.
func TestMergedRunsAreFoundWithFewFalseDrops(t *testing.T) {
	const lines, copies, lineSize = 40_000, 20, 21
	r := rand.New(rand.NewPCG(2, 2))
	dead, text := fileOfHashes(r, 1000), fileOfHashes(r, lines)
	part, _ := build(t, dead, text)
	if size := part.Data.Len(); size > 7*(lines+1000)/2 {
		t.Errorf("%d bytes are over 3.5 for each word", size)
	}
	var out bytes.Buffer
	err := Merge(t.Context(), &out, copies, func(i int) Part {
		return Part{part, func(old uint32) uint32 { return []uint32{Dropped, uint32(i)}[old] }}
	})
	if err != nil || out.Len() < groupRows*rowSize {
		t.Fatalf("merged into %d bytes, with the error %v", out.Len(), err)
	}
	merged, falseDrops := Stored{sigindex.Memory(out.Bytes()), copies}, 0
	for range 1000 {
		at := int64(lineSize * r.IntN(lines))
		runs := search(t, merged, text[at:at+lineSize-1])
		holders := slices.DeleteFunc(slices.Clone(runs), func(run Run) bool { return at < run.Start || at >= run.End })
		if len(holders) != copies || holders[copies-1].File != copies-1 {
			t.Fatalf("the hash at %d is in the runs %v, want one in each of %d files", at, holders, copies)
		}
		falseDrops += len(runs)/copies - 1
	}
	if falseDrops > 50 { // of 225,000 tests of a signature
		t.Errorf("there are %d false drops", falseDrops)
	}
}

func TestMalformedDataIsAnError(t *testing.T) {
	s, _ := build(t, fileOfHashes(rand.New(rand.NewPCG(3, 3)), 500))
	whole, _ := s.Data.Bytes(0, s.Data.Len())
	for name, damage := range map[string]func([]byte) []byte{
		"truncated":    func(data []byte) []byte { return data[:len(data)-1] },
		"no signature": func(data []byte) []byte { data[4] = 0; return data },
		"file":         func(data []byte) []byte { data[8] = 1; return data },
		"signature":    func(data []byte) []byte { data[12] = 200; return data },
		"level":        func(data []byte) []byte { data[14] = 9; return data },
	} {
		s.Data = sigindex.Memory(damage(slices.Clone(whole)))
		if _, err := s.Search(t.Context(), &Pattern{Text: []byte("a")}); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

func TestNearMatcherFindsEveryEdit(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for range 5000 {
		word := fileOfHashes(r, 4)[:3+r.IntN(80)]
		edited, edits := slices.Clone(word), 1+r.IntN(2)
		// The edits go from the end to the start, so that no character is edited twice.
		for done, at := 0, len(word); done < edits && at >= 2; done++ {
			switch at = max(at-2-r.IntN(at)*r.IntN(2), 0); r.IntN(4) {
			case 0:
				edited[at] = 'z'
			case 1:
				edited = slices.Insert(edited, at, 'z')
			case 2:
				edited = slices.Delete(edited, at, at+1)
			default:
				edited[at], edited[at+1] = edited[at+1], edited[at]
			}
		}
		m := newNearMatcher(word, edits)
		if !m.foundIn(bytes.ToUpper(edited)) || m.foundIn([]byte("nothing or nil")) {
			t.Fatalf("wrong for %q within %d edits of %q", edited, edits, word)
		}
	}
}

func BenchmarkBuildBase64(b *testing.B) {
	data := make([]byte, 3<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	text := base64.StdEncoding.AppendEncode(nil, data)
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		build(b, text)
	}
}
