package writer

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/inverted"
)

// A build that leaves a segment for each file needs several merges, which run side by side.
func TestManySegmentsAreMerged(t *testing.T) {
	const files = 2*mostInputs + 5
	dir := t.TempDir()
	location := index.Location{Root: dir, Dir: filepath.Join(dir, ".sigsearch")}
	for i := range files {
		text := fmt.Appendf(nil, "common own%d", i)
		if err := os.WriteFile(filepath.Join(dir, fmt.Sprint(i)), text, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if _, err := Update(t.Context(), location, Options{Limits: Limits{Builder: 1}}); err != nil {
		t.Fatal(err)
	}
	s, err := index.Open(location, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	if onDisk, _ := filepath.Glob(filepath.Join(location.Dir, "*.seg")); len(onDisk) != len(s.Segments) ||
		len(onDisk) >= smallFactor {
		t.Errorf("%d segments are listed, and %d on disk", len(s.Segments), len(onDisk))
	}
	var found []string
	for _, seg := range s.Segments {
		postings, err := seg.Inverted()
		if err = cmp.Or(err, seg.Check(t.Context(), s.Layout)); err != nil {
			t.Fatal(err)
		}
		for file, name := range seg.Paths(seg.Live) {
			var p inverted.Postings
			term, ok, err := postings.Lookup("own" + name)
			if !ok || cmp.Or(err, term.ReadFiles(&p)) != nil || !slices.Equal(p.Files, []uint32{uint32(file)}) {
				t.Errorf("the word of file %s, number %d, is in %v (%v)", name, file, p.Files, err)
			}
			found = append(found, name)
		}
	}
	if slices.Sort(found); len(found) != files || len(slices.Compact(found)) != files {
		t.Errorf("the segments hold the files %v", found)
	}
}
