package writer

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/engines"
)

// Engines that read the signatures must add only their own structures to an index, and lose nothing when the engine
// that holds the signatures comes or goes.
func TestSignaturesAreStoredOnce(t *testing.T) {
	const blocks, width = 2048, 4096
	const signatures = blocks * width / 8
	dir := t.TempDir()
	location := index.Location{Root: dir, Dir: filepath.Join(dir, ".sigsearch")}
	var text []byte
	for i := range blocks {
		text = fmt.Appendf(text, "w%d ", i)
	}
	if err := os.WriteFile(filepath.Join(dir, "words"), text, 0o600); err != nil {
		t.Fatal(err)
	}
	for _, set := range []engines.Set{engines.Defaults(), {"inverted", "tree", "gtree"}, engines.Defaults()} {
		report, err := Update(t.Context(), location, Options{Configure: func(s *index.Settings) {
			s.Engines, s.BlockTerms, s.Width, s.Weight = set, 1, width, 8
		}})
		if err != nil || report.IndexBytes < signatures || report.IndexBytes > signatures*3/2 {
			t.Fatalf("%v take %d bytes, with signatures of %d (%v)", set, report.IndexBytes, signatures, err)
		}
		s, err := index.Open(location, nil)
		if err != nil {
			t.Fatal(err)
		}
		seg := s.Segments[0]
		if err := seg.Check(t.Context(), s.Layout); err != nil || seg.EngineBytes(s.Layout, "tree") < signatures {
			t.Errorf("%v: tree alone would take %d bytes (%v)", set, seg.EngineBytes(s.Layout, "tree"), err)
		}
		s.Close()
	}
}
