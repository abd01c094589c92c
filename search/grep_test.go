package search_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/search"
)

func grepFolder(t *testing.T, files map[string]string) *search.Index {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		path := filepath.Join(dir, name)
		err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600))
		if err != nil {
			t.Fatal(err)
		}
	}
	return openAll(t, dir)[0]
}

func TestGrep(t *testing.T) {
	index := grepFolder(t, map[string]string{
		"a.txt": "one\ntwo Two\r\nthree\n", "d/b.go": "two\n", ".hidden": "two\n", "blob": "two\x00\n",
		"page.html": "<p>t<b>w</b>o</p>\n",
	})
	cases := []struct {
		pattern string
		opts    search.GrepOptions
		want    string
	}{
		{"two", search.GrepOptions{}, "a.txt:2[{0 3}] d/b.go:1[{0 3}]"},
		{"two", search.GrepOptions{SmartCase: true, Types: []string{"txt"}}, "a.txt:2[{0 3} {4 7}]"},
		{"tw.", search.GrepOptions{Hidden: true, Globs: []string{"!*.txt"}}, ".hidden:1[{0 3}] d/b.go:1[{0 3}]"},
		{"two", search.GrepOptions{Globs: []string{".hidden"}}, ""},
		{"two", search.GrepOptions{Under: "d"}, "d/b.go:1[{0 3}]"},
		{"two", search.GrepOptions{Binary: true, Globs: []string{"blob"}}, "blob:1[{0 3}]"},
		{"^two$", search.GrepOptions{Decoded: true}, "d/b.go:1[{0 3}] page.html:1[{0 3}]"},
		{"one", search.GrepOptions{After: 1}, "a.txt:1[{0 3}] a.txt-2[]"},
		{`e\ntw`, search.GrepOptions{Multiline: true}, "a.txt:1[{2 3}] a.txt:2[{0 2}]"},
		{"one", search.GrepOptions{Invert: true, MaxLines: 1, Paths: []string{index.Root() + "/a.txt"}}, "a.txt:2[]"},
	}
	for _, state := range []string{"no index", "indexed", "cached"} {
		for _, c := range cases {
			var got []string
			c.opts.SortByPath, c.opts.Cached = true, state == "cached"
			for line, err := range index.Grep(t.Context(), c.pattern, c.opts, nil) {
				if _, statErr := os.Stat(line.Path); err != nil || statErr != nil {
					t.Fatal(err, statErr)
				}
				separator := map[bool]string{false: ":", true: "-"}[line.Context]
				got = append(got, fmt.Sprintf("%s%s%d%v", line.Name, separator, line.Number, line.Matches))
			}
			if strings.Join(got, " ") != c.want {
				t.Errorf("%s: %s with %+v gives %v, want %s", state, c.pattern, c.opts, got, c.want)
			}
		}
		if _, err := search.Update(t.Context(), index.Root(), search.UpdateOptions{}); err != nil {
			t.Fatal(err)
		}
	}
}

func TestGrepRefusesMistakes(t *testing.T) {
	index := grepFolder(t, map[string]string{"a": "a\n"})
	for pattern, opts := range map[string]search.GrepOptions{
		"(": {}, "a": {Before: -1}, "b": {Globs: []string{"["}}, "c": {Types: []string{"nothing"}},
	} {
		var last error
		for _, last = range index.Grep(t.Context(), pattern, opts, nil) {
			continue
		}
		if _, ok := errors.AsType[*search.QueryError](last); !ok {
			t.Errorf("%s with %+v gives %v", pattern, opts, last)
		}
	}
}

func TestGrepStopsEarly(t *testing.T) {
	const size = 8 << 20
	index := grepFolder(t, map[string]string{"a": strings.Repeat("abc\n", size/4)})
	var summary search.GrepSummary
	for _, err := range index.Grep(t.Context(), "b", search.GrepOptions{}, &summary) {
		if err != nil {
			t.Error(err)
		}
		break
	}
	if summary.Files != 1 || summary.BytesRead == 0 || summary.BytesRead > size/8 {
		t.Errorf("after one line: %+v", summary)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var last error
	for _, last = range index.Grep(ctx, "b", search.GrepOptions{}, nil) {
		cancel()
	}
	if !errors.Is(last, context.Canceled) {
		t.Errorf("a cancelled search ends with %v", last)
	}
}
