package search_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/search"
)

func openAll(t *testing.T, paths ...string) (all search.Indexes) {
	t.Helper()
	for _, path := range paths {
		all = append(all, mustOpen(t, path))
	}
	return all
}

func withoutNames(files []search.File) []search.File {
	for i := range files {
		files[i].Name = ""
	}
	return files
}

// The same files stand in two trees: one with no index, and one with several, nested ones too.
func TestAnySplitIntoIndexesEqualsTheScan(t *testing.T) {
	r, parent := rand.New(rand.NewPCG(3, 3)), t.TempDir()
	// The words of all folders on a file's path count in its score, so both trees have the same.
	plain, split := filepath.Join(parent, "tree-"), filepath.Join(parent, "tree_")
	folders := []string{"a", "a/in", "a/in/deep", "a-b", "c", "loose", "loose/d"}
	var texts []oracleText
	write := func(files int) {
		for range files {
			name := fmt.Sprintf("%s/%d", folders[len(texts)%len(folders)], len(texts))
			text := drawText(r, name, r.IntN(60))
			if len(texts) > 0 && r.IntN(4) == 0 { // so that scores tie across indexes
				text.text = texts[r.IntN(len(texts))].text
			}
			texts = append(texts, text)
			putFile(t, plain, name, text.text)
			putFile(t, split, name, text.text)
		}
	}
	write(70)
	engines := map[string]string{
		"a": "inverted", "a/in": "tree", "a-b": "inverted", "c": "sliced", "loose/d": "inverted",
	}
	for folder, engine := range engines {
		updateAndOpen(t, filepath.Join(split, folder), func(s *search.Settings) { s.Engines = []string{engine} })
	}
	write(7)

	drawer := newQueryDrawer(r, texts, analyze.English)
	choices := slices.Concat(folders, []string{"a/0", "a/in/1", "loose/5"})
	for range 150 {
		var paths []string
		for range 1 + r.IntN(4) {
			paths = append(paths, filepath.FromSlash(choices[r.IntN(len(choices))]))
		}
		query, opts := drawer.query(1).text, drawOptions(r)
		t.Chdir(split)
		got, err := openAll(t, paths...).Search(t.Context(), query, opts)
		if err != nil {
			t.Fatal(err)
		}
		t.Chdir(plain)
		opts.Paths, opts.Engine = paths, search.Scan
		want := mustSearch(t, openAll(t, ".")[0], query, opts)
		sameSummary := got.More == want.More && got.Searched == want.Searched && slices.Equal(got.Absent, want.Absent)
		if !sameSummary || !reflect.DeepEqual(withoutNames(got.Files), withoutNames(want.Files)) {
			t.Fatalf("%s with %+v:\n got %+v\nwant %+v", query, opts, got, want)
		}
	}
}

func TestIndexesInTwoLanguagesShareTheirStatistics(t *testing.T) {
	english, unstemmed := t.TempDir(), t.TempDir()
	putFile(t, english, "one", "running fast")
	putFile(t, unstemmed, "two", "running fast")
	putFile(t, unstemmed, "other", "walking slow")
	all := search.Indexes{
		updateAndOpen(t, english, nil),
		updateAndOpen(t, unstemmed, func(s *search.Settings) { s.Language = analyze.None }),
	}
	got, err := all.Search(t.Context(), "running", search.Options{Explain: true})
	if err != nil || len(got.Files) != 2 || got.Files[0].Score != got.Files[1].Score || got.Plan.Terms[0].Files != 2 {
		t.Errorf("got %+v, %v; want two files of equal score", got, err)
	}
}

func TestDamageNamesTheIndexThatHasIt(t *testing.T) {
	dirs := []string{t.TempDir(), t.TempDir()}
	for _, dir := range dirs {
		putFile(t, dir, "f", "otter")
		updateAndOpen(t, dir, nil)
	}
	for damaged, dir := range dirs {
		manifest := filepath.Join(dir, ".sigsearch", "manifest")
		sound, _ := os.ReadFile(manifest)
		putFile(t, dir, ".sigsearch/manifest", "junk")
		_, err := openAll(t, dirs...).Search(t.Context(), "otter", search.Options{})
		named := func(dir string) bool { return strings.Contains(fmt.Sprint(err), dir) }
		if !errors.Is(err, search.ErrCorrupt) || !named(dir) || named(dirs[1-damaged]) {
			t.Errorf("with %s damaged: %v", dir, err)
		}
		putFile(t, dir, ".sigsearch/manifest", string(sound))
	}
}

func TestGlobsAreAnchoredAsInRipgrep(t *testing.T) {
	if _, err := exec.LookPath("rg"); err != nil {
		t.Skip("ripgrep is not installed")
	}
	top, _ := filepath.EvalSymlinks(t.TempDir())
	for _, name := range []string{"build/app/src/m.c", "build/app/src/sub/n.c", "build/app/o.h", "build/lib/src/p.c"} {
		putFile(t, top, name, "otter")
	}
	app := filepath.Join(top, "build", "app")
	t.Chdir(app)
	paths := []string{".", "src", "./src/", "src/sub/..", "..", "../app", "../lib", app, app + "/src", top, "o.h"}
	globs := []string{
		"!build", "!app", "!src", "src/*.c", "/src/*.c", "!src/sub", "**/src/*.c", "app/**", "../lib/**", "build/**",
		"*.h", "!*.h", "*/src/*", "!/o.h",
	}
	for _, path := range paths {
		for _, glob := range globs {
			out, _ := exec.CommandContext(t.Context(), "rg", "-j1", "-l", "-g", glob, "otter", path).Output()
			want := slices.Sorted(strings.FieldsSeq(string(out)))
			results, err := openAll(t, path).Search(t.Context(), "otter", search.Options{Globs: []string{glob}})
			if err != nil {
				t.Fatal(err)
			}
			var got []string
			for _, file := range results.Files {
				got = append(got, file.Path)
			}
			if slices.Sort(got); !slices.Equal(got, want) {
				t.Errorf("-g %s in %s finds %v; ripgrep finds %v", glob, path, got, want)
			}
		}
	}
}
