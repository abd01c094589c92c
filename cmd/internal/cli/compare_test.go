package cli

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/eval"
)

func TestCompareReadsQueriesAsPeopleSaveThem(t *testing.T) {
	dir := t.TempDir()
	save := func(path, text string) string {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	save(filepath.Join(dir, "menu"), strings.Repeat("café tea ", 10))
	for name, text := range map[string]string{
		"plain":     "café\ntea",
		"windows":   "\ufeff# drinks\r\ncafé\r\ntea\r\n",
		"old mac":   "café\rtea\r",
		"UTF-16":    "\xff\xfec\x00a\x00f\x00\xe9\x00\n\x00t\x00e\x00a\x00",
		"from pipe": "\ufeffcafé\r\ntea",
	} {
		path := "-"
		if name != "from pipe" {
			path = save(filepath.Join(t.TempDir(), "queries"), text)
		}
		var out strings.Builder
		cmd := newCompareCommand()
		cmd.SetArgs([]string{dir, "--queries", path, "--block-terms", "1", "--engines", "sliced", "--format", "json"})
		cmd.SetIn(strings.NewReader(text))
		cmd.SetOut(&out)
		var report eval.Report
		if err := cmd.Execute(); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if err := json.Unmarshal([]byte(out.String()), &report); err != nil {
			t.Fatal(err)
		}
		if w := report.Engines[0].Workloads; len(w) != 1 || w[0].Queries != 2 || w[0].TrueDrops != 20 {
			t.Errorf("%s: %+v", name, w)
		}
	}
}

func TestCompareHandsItsSettingsToIndex(t *testing.T) {
	compare := newCompareCommand()
	given := "--engines all --seed 3 --hidden --follow=false --language french --block-terms 64 --format json"
	if err := compare.ParseFlags(strings.Fields(given)); err != nil {
		t.Fatal(err)
	}
	got := indexFlagsOf(compare)
	if want := " --hidden --follow=false --language=french --block-terms=64"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if err := newIndexCommand().ParseFlags(strings.Fields(got)); err != nil {
		t.Error(err)
	}
}
