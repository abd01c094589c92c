package segment

import (
	"maps"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/internal/store/vfs"
	"github.com/sigsearch/sigsearch/internal/text/evidence"
	"github.com/sigsearch/sigsearch/inverted"
)

// segmentWith returns a segment that has only the section that write adds.
func segmentWith(t testing.TB, files int, write func(*store.Writer) error) *Segment {
	scratch, err := Target{FS: vfs.OS{}, Dir: t.TempDir()}.Scratch(write)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(scratch.Remove)
	return &Segment{file: scratch.File, files: files}
}

func TestMergedDefinitionsEqualAMap(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	keys := []evidence.Key{0, 1, math.MaxUint32}
	for range 3000 {
		keys = append(keys, evidence.Key(r.Uint32()))
	}
	for _, filesEach := range []int{1, 256, 1 << 29} {
		want := map[evidence.Key]map[int]evidence.Kinds{}
		var parts []definitionPart
		for part, size := range []int{5000, 0, 1, 300} {
			renumber := func(old uint32) uint32 {
				if old%5 == 4 {
					return inverted.Dropped
				}
				return uint32(part*filesEach) + old
			}
			var b evidenceBuilder
			for i := range size {
				key, file := keys[r.IntN(1+r.IntN(len(keys)))>>r.IntN(9)], uint32(i*filesEach/size)
				kinds := evidence.Kinds(1 << r.IntN(6))
				if b.definitions = append(b.definitions, definition{key, file, kinds}); want[key] == nil {
					want[key] = map[int]evidence.Kinds{}
				}
				if renumber(file) != inverted.Dropped {
					want[key][int(renumber(file))] |= kinds
				}
			}
			s := segmentWith(t, filesEach, func(w *store.Writer) error {
				return writeDefinitions(w, b.sortedDefinitions(), filesEach)
			})
			parts = append(parts, definitionPart{s.file, filesEach, renumber})
		}
		merged := segmentWith(t, 4*filesEach, func(w *store.Writer) error {
			return writeDefinitions(w, mergeDefinitions(t.Context(), parts), 4*filesEach)
		})
		for _, key := range keys {
			got := map[int]evidence.Kinds{}
			err := merged.Definitions(key, func(file int, kinds evidence.Kinds) { got[file] = kinds })
			if err != nil || !maps.Equal(got, want[key]) {
				t.Fatalf("key %d with %d files a part: got %v, want %v; error %v", key, filesEach, got, want[key], err)
			}
		}
	}
}

// FuzzDefinitions passes if malformed bytes cause no panic and no file out of range.
func FuzzDefinitions(f *testing.F) {
	const files = 3
	f.Add([]byte("\x41\x07\x00\x00\x00" + "\x00\x00\x00\x00\x01\x00\x00\x00" + "\x00")) // file 1 defines key 7
	f.Fuzz(func(t *testing.T, data []byte) {
		s := segmentWith(t, files, func(w *store.Writer) error {
			w.Put(definitionsSection, data)
			return nil
		})
		check := func(file int, _ evidence.Kinds) {
			if file >= files {
				t.Errorf("file %d does not exist", file)
			}
		}
		_ = s.Definitions(7, check)
		list := mergeDefinitions(t.Context(), []definitionPart{{file: s.file, files: files}})
		_ = list.each(func(d definition) { check(int(d.file), d.kinds) })
	})
}
