package printer

import (
	"bufio"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/search"
)

func TestScreenKeepsTheBestFileInSight(t *testing.T) {
	var files []search.File
	lines := slices.Repeat([]search.Line{lineWith("an otter", "otter")}, 3)
	for i := range 10 {
		files = append(files, search.File{Path: fmt.Sprint("file", i), Matching: 5, Lines: lines})
	}
	for rows := 7; rows <= 60; rows++ {
		var out strings.Builder
		text := Text{Out: bufio.NewWriter(&out), Width: 80}
		text.Screen(files, rows)
		_ = text.Out.Flush()
		got := out.String()
		if strings.Count(got, "\n") > rows || !strings.HasPrefix(got, "file0\n") || !strings.Contains(got, "otter") {
			t.Fatalf("in %d rows:\n%s", rows, got)
		}
		// The first file takes 5 rows, a gap 1, and each other file 1 or 6.
		wanted := "more files"
		switch {
		case rows >= 59:
			wanted = "file9\n"
		case rows >= 15:
			wanted = "file9 (5 lines)\n"
		}
		if !strings.Contains(got, wanted) {
			t.Fatalf("in %d rows there is no %q:\n%s", rows, wanted, got)
		}
	}
}

func TestRowsCountsWrappedLines(t *testing.T) {
	if got := Rows("\n1234\n12345\n北京北\n", 4); got != 6 {
		t.Errorf("got %d rows, want 6", got)
	}
}

func TestHyperlinks(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a b#é.txt")
	if err := os.WriteFile(path, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	got := printed(Text{Format: Paths, Hyperlinks: true}, search.File{Path: path})
	ending := "/a%20b%23%C3%A9.txt\x1b\\" + path + "\x1b]8;;\x1b\\\n"
	if !strings.HasPrefix(got, "\x1b]8;;file://") || !strings.HasSuffix(got, ending) {
		t.Errorf("got %q", got)
	}
	if got := printed(Text{Format: Paths, Hyperlinks: true}, search.File{Path: "<stdin>"}); got != "<stdin>\n" {
		t.Errorf("standard input is shown as %q", got)
	}
	for variables, want := range map[string]bool{
		"TERM=xterm": false, "TERM=xterm-kitty": true, "TERM_PROGRAM=Apple_Terminal": false, "VTE_VERSION=7600": true,
		"VTE_VERSION=4600": false, "VTE_VERSION=7600 TERM=screen": false,
	} {
		env := map[string]string{}
		for pair := range strings.FieldsSeq(variables) {
			name, value, _ := strings.Cut(pair, "=")
			env[name] = value
		}
		if got := TerminalHasHyperlinks(func(name string) string { return env[name] }); got != want {
			t.Errorf("%s gives %v", variables, got)
		}
	}
}
