// Package reliability holds the tests that take an index through damage, failed writes, power cuts and
// concurrent changes, and compare what searches then find with the plain scan.
package reliability

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
	"github.com/sigsearch/sigsearch/search"
)

// Open opens a tree for searching until the test ends.
func Open(t testing.TB, tree indextest.Tree) *search.Index {
	t.Helper()
	x, err := search.Open(tree.Root, search.OpenOptions{})
	indextest.Must(t, err)
	t.Cleanup(func() { _ = x.Close() })
	return x
}

// Agree fails unless a search gives the scan's files, lines and scores.
func Agree(t testing.TB, x *search.Index, query string, opts search.Options) *search.Results {
	t.Helper()
	got, err := x.Search(t.Context(), query, opts)
	indextest.Must(t, err)
	engine := opts.Engine
	opts.Engine = search.Scan
	want, err := x.Search(t.Context(), query, opts)
	indextest.Must(t, err)
	if !reflect.DeepEqual(got.Files, want.Files) {
		t.Fatalf("%s with engine %q gives\n%s\nand the scan\n%s",
			query, engine, describe(got.Files), describe(want.Files))
	}
	return got
}

func describe(files []search.File) string {
	var text strings.Builder
	for _, file := range files {
		fmt.Fprintf(&text, "  %s %v %.200s\n", file.Name, file.Score, fmt.Sprint(file.Lines))
	}
	return text.String()
}

// Names returns the names of the files found, in order and with spaces between.
func Names(results *search.Results) string {
	var names []string
	for _, file := range results.Files {
		names = append(names, file.Name)
	}
	return strings.Join(names, " ")
}
