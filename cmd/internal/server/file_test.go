package server

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/search"
)

func TestFileIsDecodedAndMarked(t *testing.T) {
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	fmt.Fprint(packer, "café one\n\ntwo café\n")
	must(t, packer.Close())
	files := map[string]string{
		"plain.txt":   "café one\n\ntwo café",
		"windows.txt": "\ufeffcafé one\r\n\r\ntwo café\r\n",
		"wide.txt": "\xff\xfec\x00a\x00f\x00\xe9\x00 \x00o\x00n\x00e\x00\n\x00\n\x00" +
			"t\x00w\x00o\x00 \x00c\x00a\x00f\x00\xe9\x00",
		"packed.gz":    packed.String(),
		"a b+%&#;.txt": "café one\n\ntwo café\n",
	}
	s := start(t, writeFiles(t, t.TempDir(), files), testOptions())
	for name := range files {
		answer := fetch[fileAnswer](t, s, "/api/file?q=cafe&path="+url.QueryEscape(name), http.StatusOK)
		var got []string
		for _, l := range answer.Lines {
			got = append(got, fmt.Sprint(l.Number, ":", bracketed(l)))
		}
		want := []string{"1:[café] one", "2:", "3:two [café]"}
		if !slices.Equal(got, want) || answer.More || !slices.Equal(answer.Matching, []int64{1, 3}) {
			t.Errorf("%s gave %q and %+v", name, got, answer)
		}
	}
}

func TestFileComesInBoundedPieces(t *testing.T) {
	long := strings.Repeat("x ", 2*fileLineBytes)
	s := start(t, writeFiles(t, t.TempDir(), map[string]string{
		"lines.txt": "one\n" + long + "needle " + long + "\nthree\nfour\n",
		"heavy.txt": strings.Repeat(strings.Repeat("-", fileLineBytes)+"\n", 130),
		"empty.txt": "",
	}), testOptions())
	answer := fetch[fileAnswer](t, s, "/api/file?path=lines.txt&from=2&limit=2&q=needle", http.StatusOK)
	l := answer.Lines[0]
	if !l.Clipped || len(l.Text) > fileLineBytes+6 || !strings.Contains(bracketed(l), "x [needle] x") {
		t.Errorf("the long line has %d bytes and the matches %v", len(l.Text), l.Matches)
	}
	if l := answer.Lines[1]; len(answer.Lines) != 2 || l.Number != 3 || l.Text != "three" || !answer.More {
		t.Errorf("of %d lines the second is %+v, and more is %v", len(answer.Lines), l, answer.More)
	}
	for parameters, want := range map[string]string{
		"lines.txt&from=3&limit=2": "2 false", "lines.txt&from=5": "0 false",
		"empty.txt": "0 false", "heavy.txt": "128 true",
	} {
		answer := fetch[fileAnswer](t, s, "/api/file?path="+parameters, http.StatusOK)
		if got := fmt.Sprint(len(answer.Lines), answer.More); got != want {
			t.Errorf("%s gave the lines and more %s, want %s", parameters, got, want)
		}
	}
}

func TestLinesKnowTheirSheet(t *testing.T) {
	var book bytes.Buffer
	packer := zip.NewWriter(&book)
	content, err := packer.Create("content.xml")
	must(t, err)
	fmt.Fprint(content, `<table name="Empty"/><table name="Arctic"><p>walrus</p></table>`)
	must(t, packer.Close())
	s := start(t, writeFiles(t, t.TempDir(), map[string]string{"a.ods": book.String()}), testOptions())
	want := search.Section{Kind: "sheet", Number: 2, Name: "Arctic"}
	for _, query := range []string{"", "&q=walrus"} { // the line as the viewer reads it, and as a search does
		lines := fetch[fileAnswer](t, s, "/api/file?path=a.ods&from=3"+query, http.StatusOK).Lines
		if len(lines) != 1 || lines[0].Text != "walrus" || lines[0].Section == nil || *lines[0].Section != want {
			t.Errorf("with %q the lines are %+v, want walrus in %+v", query, lines, want)
		}
	}
}

func TestNameThatIsNotUTF8(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "caf\xe9.txt"), []byte("latte"), 0o600); err != nil {
		t.Skip("this file system has no such names:", err)
	}
	s := start(t, dir, testOptions())
	name := fetch[searchAnswer](t, s, "/api/search?q=latte", http.StatusOK).Files[0].PathBytes
	got := fetch[fileAnswer](t, s, "/api/file?path="+url.QueryEscape(string(name)), http.StatusOK).Lines[0].Text
	if got != "latte" {
		t.Errorf("the file holds %q", got)
	}
}

// linkedTree returns a directory with much in and beside it that is not indexed.
func linkedTree(t *testing.T) (dir, outside string) {
	t.Helper()
	top := writeFiles(t, t.TempDir(), map[string]string{
		"outside/private.txt": "private words", "served/public.txt": "public words",
		"served/sub/private.txt": "public words",
		"served/.ignore":         "ignored*\n", "served/ignored.txt": "private words",
		"served/ignored/deep.txt": "private words",
		"served/.env":             "private words", "served/.git/config": "private words",
		"served/binary": "\x00\x01\x02private\x00\x00words",
	})
	dir, outside = filepath.Join(top, "served"), filepath.Join(top, "outside")
	links := map[string]string{"file-link": "../outside/private.txt", "folder-link": "../outside", "inner-link": ".env"}
	for link, target := range links {
		if err := os.Symlink(target, filepath.Join(dir, link)); err != nil {
			t.Skip("cannot make links:", err)
		}
	}
	return dir, outside
}

func TestOnlyIndexedFilesAreServed(t *testing.T) {
	dir, outside := linkedTree(t)
	s := start(t, dir, testOptions())
	refused := func(names ...string) {
		t.Helper()
		for _, name := range names {
			for _, path := range []string{"/api/file?path=", "/api/file?q=words&path=", "/api/similar?path="} {
				got := fetch[httpError](t, s, path+url.QueryEscape(name), http.StatusNotFound)
				if !strings.Contains(got.Cause, "is not an indexed file") {
					t.Errorf("%s%s gave %q", path, name, got.Cause)
				}
			}
		}
	}
	refused("../outside/private.txt", "sub/../../outside/private.txt", `..\outside\private.txt`,
		filepath.Join(outside, "private.txt"),
		"file-link", "folder-link/private.txt", "inner-link", "ignored.txt", "ignored/deep.txt",
		".env", ".git/config", ".sigsearch/.gitignore",
		"binary", "sub", ".", "/", "missing.txt", "public.txt\x00", "public.txt/")
	fetch[httpError](t, s, "/public.txt", http.StatusNotFound)
	fetch[httpError](t, s, "/../openapi.json", http.StatusNotFound)
	if got := s.found(t, "q=private&glob=**&glob=.env&glob=ignored.txt&glob=../outside/*"); got != "" {
		t.Errorf("globs brought in %s", got)
	}

	fetch[fileAnswer](t, s, "/api/file?path=public.txt", http.StatusOK)
	fetch[fileAnswer](t, s, "/api/file?path=sub/private.txt", http.StatusOK)
	for link, target := range map[string]string{"public.txt": filepath.Join(outside, "private.txt"), "sub": outside} {
		must(t, os.RemoveAll(filepath.Join(dir, link)))
		must(t, os.Symlink(target, filepath.Join(dir, link)))
	}
	refused("public.txt", "sub/private.txt")
	if got := s.found(t, "q=words"); got != "" {
		t.Errorf("a search went through the links to %s", got)
	}
}

func TestSettingsWidenWhatIsServed(t *testing.T) {
	dir, _ := linkedTree(t)
	opts := testOptions()
	opts.Watch.Configure = func(s *search.Settings) { s.Follow, s.Hidden = true, true }
	s := start(t, dir, opts)
	fetch[fileAnswer](t, s, "/api/file?path=folder-link/private.txt", http.StatusOK)
	fetch[fileAnswer](t, s, "/api/file?path=.env", http.StatusOK)
	fetch[httpError](t, s, "/api/file?path=../outside/private.txt", http.StatusNotFound)
}

func TestIndexOfAFolderAboveIsNotServed(t *testing.T) {
	dir, outside := linkedTree(t)
	_, err := search.Update(t.Context(), filepath.Dir(outside), search.UpdateOptions{})
	must(t, err)
	named := testOptions()
	named.Watch.IndexPath = t.TempDir()
	_, err = search.Update(t.Context(), filepath.Dir(outside), named.Watch.UpdateOptions)
	must(t, err)
	if err := runFolder(t.Context(), dir, named); err == nil || !strings.Contains(err.Error(), "serve that folder") {
		t.Errorf("opening gave %v", err)
	}
	if got := start(t, dir, testOptions()).found(t, "q=words"); got != "public.txt sub/private.txt" {
		t.Errorf("the search found %q", got)
	}
}

func TestMessagesAreFoundAndShownByThemselves(t *testing.T) {
	const envelope = "From ann Mon Jan  5 10:00:00 2026\n"
	box := envelope + "Subject: one\n\notter\n" + envelope + "Subject: two & more\n\nriver\notter\n"
	s := start(t, writeFiles(t, t.TempDir(), map[string]string{"box": box}), testOptions())
	found := fetch[searchAnswer](t, s, "/api/search?q=otter+river", http.StatusOK).Files
	if len(found) != 1 || found[0].Path != "box" || found[0].Part != "two & more" {
		t.Fatalf("found %+v", found)
	}
	answer := fetch[fileAnswer](t, s, "/api/file?q=otter&path=box&part="+url.QueryEscape(found[0].Part), http.StatusOK)
	if len(answer.Lines) != 4 || bracketed(answer.Lines[3]) != "[otter]" || !slices.Equal(answer.Matching, []int64{4}) {
		t.Errorf("the message is %+v", answer)
	}
	fetch[struct{}](t, s, "/api/file?path=box&part=three", http.StatusNotFound)
}
