package filetype

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestFilter(t *testing.T) {
	files := strings.Fields("a.go src/b.c src/b.h GNUmakefile x.go/y README.md a.GO notes")
	for names, want := range map[string]string{
		"go": "a.go", "go make": "a.go GNUmakefile", "c !h": "src/b.c", "!h c": "src/b.c",
		"readme": "README.md", "!all": "x.go/y a.GO notes", "!c !go !md": "GNUmakefile x.go/y a.GO notes",
	} {
		filter, err := NewFilter(strings.Fields(names))
		if err != nil {
			t.Fatal(err)
		}
		kept := slices.DeleteFunc(slices.Clone(files), func(file string) bool { return !filter.Keeps(file) })
		if got := strings.Join(kept, " "); got != want {
			t.Errorf("%s keeps %s, want %s", names, got, want)
		}
	}
	for name, want := range map[string]string{"rs": "use rust", "!.yml": "use yaml", "nothing": "--type-list"} {
		if _, err := NewFilter([]string{name}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %s", name, err, want)
		}
	}
}

func TestTableIsSortedAndWellFormed(t *testing.T) {
	if !slices.IsSortedFunc(All(), func(a, b Type) int { return strings.Compare(a.Name, b.Name) }) {
		t.Error("the types are out of order")
	}
	if _, err := NewFilter([]string{"all"}); err != nil {
		t.Error(err)
	}
}

func ripgrep(t *testing.T, dir string, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath("rg"); err != nil {
		t.Skip("the oracle is ripgrep, which is not on the PATH")
	}
	cmd := exec.CommandContext(t.Context(), "rg", append([]string{"--no-config"}, args...)...)
	cmd.Dir = dir
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("rg %v: %v", args, err)
	}
	return string(out)
}

func TestTypesAreRipgreps(t *testing.T) {
	if version := ripgrep(t, ".", "--version"); !strings.HasPrefix(version, "ripgrep 13.") {
		t.Skip("the table follows ripgrep 13, and other releases have other globs")
	}
	theirs := map[string][]string{}
	for line := range strings.Lines(ripgrep(t, ".", "--type-list")) {
		name, globs, _ := strings.Cut(strings.TrimSpace(line), ": ")
		theirs[name] = slices.Sorted(strings.SplitSeq(globs, ", "))
	}
	if len(Ripgreps()) != len(theirs) {
		t.Errorf("there are %d types, and in ripgrep %d", len(Ripgreps()), len(theirs))
	}
	for _, kind := range Ripgreps() {
		if !slices.Equal(slices.Sorted(slices.Values(kind.Globs)), theirs[kind.Name]) {
			t.Errorf("%s has %v, and in ripgrep %v", kind.Name, kind.Globs, theirs[kind.Name])
		}
	}
}

func TestFilterKeepsWhatRipgrepDoes(t *testing.T) {
	dir, files := t.TempDir(), strings.Fields("Makefile README a.c a.c.in a.cpp a.go a.h a.min.js b.js go")
	for _, file := range files {
		if err := os.WriteFile(filepath.Join(dir, file), nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, names := range []string{"c", "cpp !c", "!c cpp", "js !minified", "!go", "make readme", "all !h"} {
		args := []string{"--files", "--sort", "path", "--no-ignore"}
		for name := range strings.FieldsSeq(names) {
			args = append(args, strings.Replace("-t"+name, "-t!", "-T", 1))
		}
		filter, err := NewFilter(strings.Fields(names))
		if err != nil {
			t.Fatal(err)
		}
		kept := slices.DeleteFunc(slices.Clone(files), func(file string) bool { return !filter.Keeps(file) })
		if want := strings.Fields(ripgrep(t, dir, args...)); !slices.Equal(kept, want) {
			t.Errorf("%s keeps %v, and ripgrep %v", names, kept, want)
		}
	}
}
