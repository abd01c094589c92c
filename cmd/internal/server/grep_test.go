package server

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
)

func TestGrep(t *testing.T) {
	files := sampleFiles()
	files[".env"], files[".ignore"], files["private.txt"] = "barrier=1\n", "private*\n", "barrier=2\n"
	files["page.html"] = "<p title=barrier>Bar<b>rier</b> reef</p>\n"
	s := start(t, writeFiles(t, t.TempDir(), files), testOptions())
	for parameters, want := range map[string]string{
		"pattern=(fe|o)n[ce]&lines=1":             "notes/copy.txt 2: A [fenc]e is not a lock.",
		"pattern=B.rrier+r&decoded":               "page.html 1: [Barrier r]eef",
		"pattern=reef$&case=smart":                "reef.md 1: The Great Barrier [Reef]",
		"pattern=pair.&fixed&limit=1":             "notes/barriers.txt 1: Every memory barrier has a [pair.] (more)",
		"pattern=pair&word&offset=1":              "notes/copy.txt 1: Every fence has a [pair].",
		"pattern=memory&folder=notes&type=txt":    "notes/barriers.txt 1: Every [memory] barrier has a pair.",
		"pattern=barrier&glob=.env&glob=private*": "", // a glob reveals no file that the index leaves out
		"pattern=barrier&folder=.env":             "",
	} {
		var got string
		answer := fetch[grepAnswer](t, s, "/api/grep?"+parameters, http.StatusOK)
		for _, file := range answer.Files {
			got += fmt.Sprintf("%s %d:", file.Path, file.Matching)
			for _, l := range file.Lines {
				got += " " + bracketed(l)
			}
		}
		if answer.More {
			got += " (more)"
		}
		if got != want {
			t.Errorf("%s gave %q, want %q", parameters, got, want)
		}
	}
	cause := fetch[httpError](t, s, "/api/grep?pattern=(a", http.StatusBadRequest).Cause
	if !strings.Contains(cause, "(") {
		t.Errorf("an open bracket gave %q", cause)
	}
	file := fetch[fileAnswer](t, s, "/api/file?path=reef.md&pattern=caf.", http.StatusOK)
	if got := bracketed(file.Lines[2]); !slices.Equal(file.Matching, []int64{3}) || !strings.Contains(got, "[café]") {
		t.Errorf("lines %v are marked, and the third is %q", file.Matching, got)
	}
}
