//go:build unix

package search_test

import (
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/search"
)

// TestOCRReadsEachImageOnce uses a stand-in for tesseract, which counts its runs, and prints an image's last
// line unless that says it is broken.
func TestOCRReadsEachImageOnce(t *testing.T) {
	const png = "\x89PNG\r\n\x1a\n\x00\x00\x00\x0dIHDR\n"
	dir, programs, system := t.TempDir(), t.TempDir(), os.Getenv("PATH")
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	var reported atomic.Int64
	ctx := corpus.WithOCRProgress(t.Context(), func(string, int, int) { reported.Add(1) })
	update := func(ocr, rebuild bool) search.UpdateReport {
		t.Helper()
		opts := search.UpdateOptions{Rebuild: rebuild, Configure: func(s *search.Settings) { s.OCR = ocr }}
		report, err := search.Update(ctx, dir, opts)
		check(err)
		return report
	}
	expect := func(step, want string, wantRuns int) {
		t.Helper()
		x, err := search.Open(dir, search.OpenOptions{})
		check(err)
		defer x.Close()
		for _, engine := range []string{search.Auto, search.Scan} {
			results, err := x.Search(ctx, "walrus", search.Options{Engine: engine, SortByPath: true})
			check(err)
			var found []string
			for _, file := range results.Files {
				found = append(found, file.Name)
			}
			runs, _ := os.ReadFile(filepath.Join(programs, "tesseract.runs"))
			if strings.Join(found, " ") != want || len(runs) != wantRuns || reported.Load() != int64(wantRuns) {
				t.Errorf("%s, %s: found %v after %d runs, %d reported; want %s after %d",
					step, engine, found, len(runs), reported.Load(), want, wantRuns)
			}
		}
	}
	cached := func() []string {
		names, _ := filepath.Glob(filepath.Join(dir, ".sigsearch", "ocr-cache", "*"))
		return names
	}

	check(os.WriteFile(filepath.Join(dir, "a.png"), []byte(png+"walrus\n"), 0o600))
	check(os.WriteFile(filepath.Join(dir, "cut.png"), []byte(png+"broken\n"), 0o600))
	t.Setenv("PATH", programs)
	if report := update(true, false); report.Skipped != 2 {
		t.Errorf("without tesseract, the update reports %+v", report)
	}
	script := "#!/bin/sh\necho >>\"$0.runs\"; tail -n 1 | grep -v broken\n"
	check(os.WriteFile(filepath.Join(programs, "tesseract"), []byte(script), 0o700))
	t.Setenv("PATH", programs+":"+system)
	update(true, false)
	expect("installed", "a.png", 2)

	check(os.Rename(filepath.Join(dir, "a.png"), filepath.Join(dir, "b.png")))
	check(os.WriteFile(filepath.Join(dir, "c.png"), []byte(png+"a walrus\n"), 0o600))
	expect("renamed and added", "b.png c.png", 3)
	update(true, true)
	expect("rebuilt", "b.png c.png", 3)

	check(os.Remove(filepath.Join(dir, "c.png")))
	for _, name := range cached() {
		check(os.Chtimes(name, time.Time{}, time.Now().Add(-time.Hour)))
	}
	update(true, false)
	if expect("removed", "b.png", 3); len(cached()) != 4 {
		t.Errorf("the cache holds %v, want the text and the owner of two images", cached())
	}
	update(false, false)
	if expect("turned off", "", 3); cached() != nil {
		t.Errorf("the cache still holds %v", cached())
	}
}
