// Package indextest gives tests a directory to change, and holds its index to
// the answers of the scan.
package indextest

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/search"
)

// A Tree is a temporary directory. Its methods take slash-separated names, and
// end the test on an error.
type Tree struct {
	index.Location
	t testing.TB
}

// NewTree returns a directory with these texts in it, by name.
func NewTree(t testing.TB, texts map[string]string) Tree {
	root := filepath.Join(t.TempDir(), "tree")
	tree := Tree{index.Location{Root: root, Dir: filepath.Join(root, index.FolderName)}, t}
	Must(t, os.Mkdir(root, 0o700))
	for name, text := range texts {
		tree.Write(name, text)
	}
	return tree
}

// Must ends the test if there is an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Path returns the absolute path of a name.
func (tree Tree) Path(name string) string { return filepath.Join(tree.Root, filepath.FromSlash(name)) }

// Write writes a file in place, and makes the folders that it needs.
func (tree Tree) Write(name, text string) {
	tree.t.Helper()
	Must(tree.t, os.MkdirAll(filepath.Dir(tree.Path(name)), 0o700))
	Must(tree.t, os.WriteFile(tree.Path(name), []byte(text), 0o600))
}

// Rename moves a file or a folder.
func (tree Tree) Rename(from, to string) {
	tree.t.Helper()
	Must(tree.t, os.Rename(tree.Path(from), tree.Path(to)))
}

// Remove removes a file or a folder.
func (tree Tree) Remove(name string) {
	tree.t.Helper()
	Must(tree.t, os.RemoveAll(tree.Path(name)))
}

// Open opens the directory for searching until the test ends.
func (tree Tree) Open() *search.Index {
	tree.t.Helper()
	x, err := search.Open(tree.Root, search.OpenOptions{})
	Must(tree.t, err)
	tree.t.Cleanup(func() { _ = x.Close() })
	return x
}

// Agree fails unless a search gives the scan's files, lines and scores.
func Agree(t testing.TB, x *search.Index, query string, opts search.Options) *search.Results {
	t.Helper()
	got, err := x.Search(t.Context(), query, opts)
	Must(t, err)
	engine := opts.Engine
	opts.Engine = search.Scan
	want, err := x.Search(t.Context(), query, opts)
	Must(t, err)
	if !reflect.DeepEqual(got.Files, want.Files) {
		t.Fatalf("%s with engine %q gives\n%s\nand the scan\n%s", query, engine, describe(got.Files), describe(want.Files))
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

// Word returns one of a few dozen words, some much more often than others.
func Word(random *rand.Rand) string {
	stems := [...]string{"the", "lock", "page", "of", "mark", "walk", "filter", "drop", "block", "cover", "merg", "sign", "café", "zebra"}
	endings := [...]string{"", "", "s", "ing"}
	return stems[random.IntN(1+random.IntN(len(stems)))] + endings[random.IntN(len(endings))]
}

// Text returns so many words, on short lines.
func Text(random *rand.Rand, words int) string {
	var text strings.Builder
	for range words {
		text.WriteString(Word(random))
		text.WriteByte("    \n"[random.IntN(5)])
	}
	return text.String()
}

// Query returns a query of any kind about the words of [Text].
func Query(random *rand.Rand) string {
	forms := [...]string{"%s %s", "%s OR %s", "%s -%s", `"%s %s"`, `"%s %s"~2`, "=%s OR %.3s*", "%s~ %s"}
	return fmt.Sprintf(forms[random.IntN(len(forms))], Word(random), Word(random))
}
