package search_test

import (
	"errors"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/search"
)

func link(t *testing.T, target, path string) {
	t.Helper()
	if err := os.Symlink(target, path); err != nil {
		t.Skip("links cannot be made here:", err)
	}
}

// sortedNames returns the names in a stream, less the folder top and with spaces between them.
func sortedNames[T any](t *testing.T, top string, found iter.Seq2[T, error], nameOf func(T) string) string {
	t.Helper()
	var names []string
	for item, err := range found {
		if err != nil {
			t.Fatal(err)
		}
		names = append(names, strings.TrimPrefix(nameOf(item), filepath.ToSlash(top)+"/"))
	}
	slices.Sort(names)
	return strings.Join(names, " ")
}

func fileName(file search.File) string     { return file.Name }
func lineName(line search.GrepLine) string { return line.Name }

func TestFoldersFindEachFileOnce(t *testing.T) {
	top := t.TempDir()
	for name, text := range map[string]string{
		"a/.ignore": "ignored/\n", "a/top": "otter", "a/ignored/one": "otter", "a/ignored/.hidden": "otter",
		"a/in/plain": "otter, un cheval", "a/in/.hidden": "otter", "a/in/box.zip": zipped("member", "otter"),
		"a/in/doc/two": "otter", "a-b/doc/three": "otter", "c/four": "otter",
	} {
		putFile(t, top, name, text)
	}
	link(t, filepath.Join(top, "a-b"), filepath.Join(top, "c", "link"))
	link(t, filepath.Join(top, "a", "in"), filepath.Join(top, "z"))
	in := func(name string) string { return filepath.Join(top, filepath.FromSlash(name)) }
	all := search.Folders{
		updateAndOpen(t, in("c"), func(s *search.Settings) { s.Follow = true }),
		updateAndOpen(t, in("a"), func(s *search.Settings) { s.Hidden, s.Archives = true, true }),
		updateAndOpen(t, in("a/in"), func(s *search.Settings) { s.Language = analyze.French }),
		updateAndOpen(t, in("a/ignored"), nil),
		updateAndOpen(t, in("a-b"), nil),
		mustOpen(t, in("z")),
	}
	putFile(t, top, "a/in/new", "otter")
	putFile(t, top, "a/in/new.zip", zipped("member", "otter"))
	const inner = "a/in/.hidden a/in/box.zip a/in/doc/two a/in/new a/in/new.zip a/in/plain"
	for _, c := range []struct{ under, glob, want string }{
		{"", "", "a-b/doc/three a/ignored/one " + inner + " a/top c/four"},
		{"", "doc/*", "a-b/doc/three a/in/doc/two"},
		{"a", "", "a/ignored/one " + inner + " a/top"},
		{"a/in/plain", "", "a/in/plain"},
		{"elsewhere", "", ""},
	} {
		opts := search.Options{Globs: strings.Fields(c.glob)}
		if c.under != "" {
			opts.Under = filepath.ToSlash(in(c.under))
		}
		for _, opts.Engine = range []string{search.Auto, search.Scan} {
			if got := sortedNames(t, top, all.Stream(t.Context(), "otter", opts, nil), fileName); got != c.want {
				t.Errorf("%+v finds %s, want %s", opts, got, c.want)
			}
		}
		grepOpts := search.GrepOptions{Globs: opts.Globs, Under: opts.Under, Decoded: true}
		if got := sortedNames(t, top, all.Grep(t.Context(), "otter", grepOpts, nil), lineName); got != c.want {
			t.Errorf("%+v finds %s, want %s", grepOpts, got, c.want)
		}
	}
	for _, engine := range []string{search.Auto, search.Scan} {
		found := all.Stream(t.Context(), "chevaux", search.Options{Engine: engine}, nil)
		if got := sortedNames(t, top, found, fileName); got != "a/in/plain" {
			t.Errorf("with %s, the inner folder's language finds %q", engine, got)
		}
	}
}

func TestNoFollowOverrulesTheSettings(t *testing.T) {
	top := t.TempDir()
	putFile(t, top, "dir/own", "otter")
	putFile(t, top, "outside/secret", "otter walrus")
	dir := filepath.Join(top, "dir")
	link(t, filepath.Join(top, "outside"), filepath.Join(dir, "folder"))
	link(t, filepath.Join(top, "outside", "secret"), filepath.Join(dir, "file"))
	if got := namesFound(t, updateAndOpen(t, dir, func(s *search.Settings) { s.Follow = true }), "walrus",
		search.Options{}); got != "file folder/secret" {
		t.Fatalf("the index has %q", got)
	}
	index, err := search.Open(dir, search.OpenOptions{NoFollow: true})
	if err != nil {
		t.Fatal(err)
	}
	defer index.Close()
	for _, cached := range []bool{false, true} {
		files := index.Stream(t.Context(), "otter", search.Options{Cached: cached, Follow: true}, nil)
		lines := index.Grep(t.Context(), "otter", search.GrepOptions{Cached: cached, Follow: true}, nil)
		if got := sortedNames(t, top, files, fileName) + " " + sortedNames(t, top, lines, lineName); got != "own own" {
			t.Errorf("search and grep find %q", got)
		}
	}
	for _, name := range []string{"file", "folder/secret"} {
		if _, err := index.Text(t.Context(), name); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("reading %s gave %v", name, err)
		}
	}
	if word, err := index.Suggest(t.Context(), "walrsu"); word != "" || err != nil {
		t.Errorf("the suggestion is %q, %v", word, err)
	}
}
