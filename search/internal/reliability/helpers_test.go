package reliability

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/writer"
)

var thorough = flag.Bool("thorough", false, "try every value of every byte, and many more seeds")

var must = indextest.Must

// update runs an update that must succeed, and spares it the wait for the disk.
func update(t testing.TB, l index.Location, opts writer.Options) writer.Report {
	t.Helper()
	opts.FS = newDisk(nil)
	report, err := writer.Update(t.Context(), l, opts)
	must(t, err)
	return report
}

// smallBlocks makes a little text fill many blocks, of these engines or the default ones.
func smallBlocks(engines ...string) writer.Options {
	return writer.Options{Configure: func(s *index.Settings) {
		if s.BlockTerms = 4; engines != nil {
			s.Engines = engines
		}
	}}
}

func limited(opts writer.Options, limits writer.Limits) writer.Options {
	opts.Limits = limits
	return opts
}

func dataFiles(t testing.TB, dir string) (names []string) {
	entries, err := os.ReadDir(dir)
	if !os.IsNotExist(err) {
		must(t, err)
	}
	for _, entry := range entries {
		if name := entry.Name(); name != ".gitignore" && filepath.Ext(name) != ".lock" {
			names = append(names, name)
		}
	}
	return names
}

func readImage(t testing.TB, dir string) image {
	files := image{}
	for _, name := range dataFiles(t, dir) {
		data, err := os.ReadFile(filepath.Join(dir, name))
		must(t, err)
		files[name] = string(data)
	}
	return files
}

// restore makes dir hold exactly this image.
func (files image) restore(t testing.TB, dir string) {
	must(t, os.MkdirAll(dir, 0o700))
	present := readImage(t, dir)
	for name, data := range present {
		if wanted, ok := files[name]; !ok || wanted != data {
			must(t, os.Remove(filepath.Join(dir, name)))
			delete(present, name)
		}
	}
	for name, data := range files {
		if _, ok := present[name]; !ok {
			must(t, os.WriteFile(filepath.Join(dir, name), []byte(data), 0o600))
		}
	}
}

// contents checks an index, and says which state of which files it holds.
func contents(t testing.TB, l index.Location) string {
	t.Helper()
	s, err := index.Open(l, nil)
	must(t, err)
	defer s.Close()
	if !s.Built {
		return "no index"
	}
	must(t, s.Check(t.Context()))
	var files []string
	for _, part := range s.Segments {
		for file := range part.Live.Bits() {
			files = append(files, fmt.Sprint(part.Path(file), ":", part.Size(file)))
		}
	}
	slices.Sort(files)
	return fmt.Sprint(s.Layout.Engines, s.Layout.BlockTerms, " ", strings.Join(files, " "))
}

// segments returns how many an index has, and fails if its folder holds anything else.
func segments(t testing.TB, l index.Location) int {
	t.Helper()
	s, err := index.Open(l, nil)
	must(t, err)
	defer s.Close()
	if names := dataFiles(t, l.Dir); len(names) != len(s.Segments)+1 {
		t.Fatalf("an index of %d segments has the files %v", len(s.Segments), names)
	}
	return len(s.Segments)
}
