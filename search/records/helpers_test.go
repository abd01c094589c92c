package records

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/sigindex/stree"
)

// A fixture is an open file, with the notes that it has given.
type fixture struct {
	*File
	t     *testing.T
	notes []string
}

func write(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	check(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func open(t *testing.T, path string, opts Options) *fixture {
	t.Helper()
	f := &fixture{t: t}
	opts.Notice = func(note string) { f.notes = append(f.notes, note) }
	var err error
	f.File, err = Open(t.Context(), path, opts)
	check(t, err)
	t.Cleanup(func() { check(t, f.Close()) })
	return f
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (f *fixture) tryFind(conditions ...string) (numbers []int, err error) {
	_, err = f.Find(f.t.Context(), conditions, func(r Record) error {
		numbers = append(numbers, r.Number)
		return nil
	})
	return numbers, err
}

func (f *fixture) find(conditions ...string) []int {
	f.t.Helper()
	numbers, err := f.tryFind(conditions...)
	check(f.t, err)
	return numbers
}

// dump returns every record as JSON, a line each.
func (f *fixture) dump() (string, error) {
	var lines []string
	_, err := f.Find(f.t.Context(), nil, func(r Record) error {
		line, err := r.JSON()
		lines = append(lines, string(line))
		return err
	})
	return strings.Join(lines, "\n"), err
}

func (f *fixture) noted() string { return strings.Join(f.notes, "\n") }

// hasNote reports whether a note holds some text or, if that is empty, whether there is no note.
func (f *fixture) hasNote(text string) bool {
	return strings.Contains(f.noted(), text) && (text != "" || f.notes == nil)
}

func (f *fixture) pairs(other *File, l Limits) (pairs []stree.Pair, err error) {
	_, err = f.Pairs(f.t.Context(), other, l, func(a, b int, distance float64) error {
		pairs = append(pairs, stree.Pair{A: uint32(a), B: uint32(b), Distance: distance})
		return nil
	})
	return pairs, err
}
