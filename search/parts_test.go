package search_test

import (
	"archive/zip"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/search"
)

func withArchives(s *search.Settings) { s.Archives, s.BlockTerms = true, 4 }

// zipped takes the name and the content of each member in turn.
func zipped(members ...string) string {
	var packed strings.Builder
	w := zip.NewWriter(&packed)
	for member := range slices.Chunk(members, 2) {
		content, _ := w.Create(member[0])
		_, _ = io.WriteString(content, member[1])
	}
	_ = w.Close()
	return packed.String()
}

// mailbox takes the subject and the body of each message in turn.
func mailbox(messages ...string) (text string) {
	for message := range slices.Chunk(messages, 2) {
		text += fmt.Sprintf("From ann Mon Jan  5 10:00:00 2026\nSubject: %s\n\n%s\n", message[0], message[1])
	}
	return text
}

func documentNames(results *search.Results) string {
	var names []string
	for _, file := range results.Files {
		names = append(names, file.Name+":"+file.Part)
	}
	return strings.Join(names, " ")
}

// The members of an archive must match as the same files do when they are unpacked, whatever has changed.
func TestMembersMatchAsFilesDo(t *testing.T) {
	r, packed, unpacked := rand.New(rand.NewPCG(3, 3)), t.TempDir(), t.TempDir()
	words := strings.Fields("otter badger heron stoat river wood bank reed the of")
	write := func(archive string, size int) {
		var members []string
		_ = os.RemoveAll(filepath.Join(unpacked, archive))
		for i := range size {
			var text string
			for range r.IntN(14) {
				text += words[r.IntN(len(words))] + []string{" ", " ", "\n"}[r.IntN(3)]
			}
			members = append(members, fmt.Sprintf("%03d", i), text)
			putFile(t, unpacked, archive+"/"+members[2*i], text)
		}
		putFile(t, packed, archive, zipped(append(members, "picture", "\x00")...))
	}
	engines := []string{"inverted", "sliced", "tree"}
	for round := range 6 {
		write(fmt.Sprint(round%4, ".zip"), 1+r.IntN(80))
		index := updateAndOpen(t, packed, withArchives)
		if round%2 == 1 {
			write("0.zip", 1+r.IntN(80))
		}
		files, err := search.Open(unpacked, search.OpenOptions{})
		if err = cmp.Or(err, index.Check(t.Context())); err != nil {
			t.Fatal(err)
		}
		for _, query := range []string{"otter", "otter heron -wood", `"river bank"`, "sto* OR reed", "NOT otter"} {
			got := mustSearch(t, index, query, search.Options{SortByPath: true}).Files
			want := mustSearch(t, files, query, search.Options{SortByPath: true}).Files
			if !slices.EqualFunc(got, want, func(a, b search.File) bool {
				return a.Name+"/"+a.Part == b.Name && a.Size == b.Size && reflect.DeepEqual(a.Lines, b.Lines)
			}) {
				t.Fatalf("round %d, %s:\n got %+v\nwant %+v", round, query, got, want)
			}
			for _, opts := range []search.Options{
				{Limit: 7, Offset: 2, CheckMore: true},
				{Limit: 2, OnePerFile: true, SortByPath: true, CheckMore: true, Globs: []string{"!1.zip"}},
			} {
				checkEngines(t, index, query, opts, engines)
			}
		}
		_ = files.Close()
	}
}

func TestMessagesAreDocuments(t *testing.T) {
	dir := t.TempDir()
	putFile(t, dir, "box", mailbox("one", "otter and badger", "two", "otter otter", "three", "heron"))
	putFile(t, dir, "note", "an otter in a rather long note about nothing else at all")
	index := updateAndOpen(t, dir, nil)
	expect := func(query string, opts search.Options, want string) {
		t.Helper()
		opts.Rank = search.RankBM25 // by default the note's first line would count as its title
		if got := documentNames(mustSearch(t, index, query, opts)); got != want {
			t.Errorf("%s with %+v finds %q, want %q", query, opts, got, want)
		}
	}
	expectText := func(part, want string) {
		t.Helper()
		text, err := index.PartText(t.Context(), "box", part)
		if want == "" && errors.Is(err, fs.ErrNotExist) {
			return
		} else if err != nil {
			t.Fatal(err)
		}
		defer text.Close()
		if got, _ := io.ReadAll(text); string(got) != want {
			t.Errorf("%s has the text %q", part, got)
		}
	}
	expect("otter", search.Options{}, "box:two box:one note:")
	expect("otter heron", search.Options{}, "")
	expect("otter", search.Options{Limit: 2, OnePerFile: true}, "box:two note:")
	expect("otter", search.Options{OnePerFile: true, SortByPath: true}, "box:two note:")
	expect("otter", search.Options{Part: "one", Paths: []string{filepath.Join(dir, "box")}}, "box:one")
	expectText("three", "Subject: three\n\nheron\n")
	expectText("four", "")

	putFile(t, dir, "box", mailbox("two", "a changed otter", "four", "otter"))
	expect("otter", search.Options{SortByPath: true}, "box:two box:four note:")
	for _, engine := range []string{"inverted", "sliced"} {
		expect("otter", search.Options{SortByPath: true, Cached: true, Engine: engine}, "box:two note:")
	}
	expectText("four", "Subject: four\n\notter\n")
	expectText("three", "")
	status, err := index.Status(t.Context())
	if err != nil || status.Files != 2 || status.Parts != 3 || status.Changed != 1 || status.Removed != 0 {
		t.Errorf("the status is %+v: %v", status, err)
	}
}

func TestNamesOfMembersMatch(t *testing.T) {
	dir := t.TempDir()
	putFile(t, dir, "pack.zip", zipped("docs/walrus.txt", "river", "seal.md", "river", "box", mailbox("x", "river")))
	index := updateAndOpen(t, dir, withArchives)
	const walrus, seal = "pack.zip:docs/walrus.txt", "pack.zip:seal.md"
	for query, want := range map[string]string{
		"walrus": walrus, "docs river": walrus, "pack seal": seal, "river -walrus -subject": seal, "walrus seal": "",
	} {
		for _, engine := range []string{search.Auto, search.Scan, "tree"} {
			got := documentNames(mustSearch(t, index, query, search.Options{Names: true, Engine: engine}))
			if got != want {
				t.Errorf("%s finds %s in %q, want %q", engine, query, got, want)
			}
		}
	}
}

func TestMailboxesAreComparedWhole(t *testing.T) {
	dir := t.TempDir()
	putFile(t, dir, "a", mailbox("otter", "river", "badger", "wood"))
	putFile(t, dir, "b", mailbox("wood", "otter", "river", "", "badger", ""))
	putFile(t, dir, "c.zip", zipped("1", "subject otter", "2", "", "3", "river badger", "4", "wood", "5", "\x00"))
	var pairs []string
	index := updateAndOpen(t, dir, withArchives)
	for pair, err := range index.Duplicates(t.Context(), search.DuplicatesOptions{Min: 1}) {
		if err != nil {
			t.Fatal(err)
		}
		pairs = append(pairs, fmt.Sprint(pair.Names))
	}
	if want := []string{"[a b]", "[a c.zip]", "[b c.zip]"}; !slices.Equal(pairs, want) {
		t.Errorf("the duplicates are %v", pairs)
	}
}

// A mailbox must not be read again by every search because one attachment lacks its program.
func TestPartsWaitForTheirProgram(t *testing.T) {
	dir, programs := t.TempDir(), t.TempDir()
	t.Setenv("PATH", programs)
	putFile(t, dir, "a.zip", zipped("a.pdf", "%PDF-1.4\n", "b", "otter", "c", "\x00"))
	index := updateAndOpen(t, dir, withArchives)
	if results := mustSearch(t, index, "otter", search.Options{}); results.Unindexed != 0 || len(results.Files) != 1 {
		t.Errorf("without the program: %+v", results)
	}
	for _, name := range []string{"pdftotext", "pdftotext.exe"} {
		if err := os.WriteFile(filepath.Join(programs, name), nil, 0o755); err != nil {
			t.Fatal(err)
		}
	}
	if results := mustSearch(t, index, "otter", search.Options{}); results.Unindexed != 1 || len(results.Files) != 1 {
		t.Errorf("with the program: %+v", results)
	}
}

func TestGrepNumbersTheLinesOfPartsAsTheWholeTextDoes(t *testing.T) {
	dir := t.TempDir()
	putFile(t, dir, "box", mailbox("Subject: one\n\notter", "Subject: two\n\nriver\n\n"))
	putFile(t, dir, "a.zip", zipped("ended", "one\n", "empty", "", "open", "two\nthree", "last", "four"))
	index := updateAndOpen(t, dir, withArchives)
	for _, name := range []string{"box", "a.zip"} {
		doc, err := index.Text(t.Context(), name)
		if err != nil {
			t.Fatal(err)
		}
		defer doc.Close()
		got := ""
		for line, err := range index.Grep(t.Context(), "", search.GrepOptions{Under: name, Decoded: true}, nil) {
			if got += line.Text + line.End; err != nil {
				t.Fatal(err)
			}
		}
		if want := string(doc.Head()); got != want {
			t.Errorf("in %s grep sees %q, want %q", name, got, want)
		}
	}
}
