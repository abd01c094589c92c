package server

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/search"
)

func TestSearchParameters(t *testing.T) {
	s := startSample(t)
	const all = "notes/barriers.txt notes/copy.txt reef.md"
	for parameters, want := range map[string]string{
		"q=memory+barrier":                    all,
		"q=memory+barrier&lines=0":            all,
		"q=memory+barrier&engine=scan":        all,
		"q=memory+barrier&engine=tree":        all,
		"q=memory+barrier&limit=1":            "notes/barriers.txt",
		"q=memory+barrier&offset=1&limit=1":   "notes/copy.txt",
		"q=memory+barrier&rank=bm25":          "notes/barriers.txt reef.md notes/copy.txt",
		"q=copy":                              "",
		"q=copy&names":                        "notes/copy.txt",
		"q=memory+barrier&offset=3":           "",
		"q=memory+barrier&within=line":        "notes/barriers.txt notes/copy.txt",
		"q=memory&glob=*.txt&glob=!barriers*": "notes/copy.txt",
		"q=coral+matters":                     "",
		"q=coral+matters&any=false":           "",
		"q=coral+matters&any":                 "other.txt reef.md",
		"q=coral+matters&any=1":               "other.txt reef.md",
	} {
		if got := s.found(t, parameters); got != want {
			t.Errorf("%s found %q, want %q", parameters, got, want)
		}
	}
}

func TestBinaryFilesAreSearchedOnRequest(t *testing.T) {
	s := start(t, writeFiles(t, t.TempDir(), map[string]string{"a.log": "worker timeout\n\x00\n"}), testOptions())
	answer := fetch[searchAnswer](t, s, "/api/search?q=timeout", http.StatusOK)
	if len(answer.Files) != 0 || answer.BinaryFiles != 1 {
		t.Errorf("without the parameter, the answer is %+v", answer)
	}
	if got := s.found(t, "q=timeout&binary"); got != "a.log" {
		t.Errorf("with it, the search found %q", got)
	}
}

func TestSearchAnswer(t *testing.T) {
	s := startSample(t)
	answer := fetch[searchAnswer](t, s, "/api/search?q=memory+barrier&limit=1&lines=1&engine=sliced", http.StatusOK)
	file := answer.Files[0]
	const best = "[Memory] [barriers] order loads and stores."
	if file.Score <= 0 || file.Matching != 3 || len(file.Lines) != 1 || bracketed(file.Lines[0]) != best {
		t.Errorf("the file is %+v", file)
	}
	f := answer.Filter
	if !answer.More || f.Engine != "sliced" || f.Blocks != 4 || f.Candidates != 3 ||
		f.Verified != 3 || f.FalseDrops != 0 {
		t.Errorf("more is %v, and the filter %+v", answer.More, f)
	}
	absent := fetch[searchAnswer](t, s, "/api/search?q=coral+memroy", http.StatusOK).Absent
	if !slices.Equal(absent, []absentWord{{"memroy", "memory"}}) {
		t.Errorf("absent words are %v", absent)
	}
}

func TestBadRequestsNameTheirCause(t *testing.T) {
	s := startSample(t)
	for path, want := range map[string]string{
		"/api/search":                                     "q is missing",
		"/api/search?q=a+%22b":                            "quote is not closed",
		"/api/search?q=...":                               "no word",
		"/api/search?q=a&q=b":                             "more than once",
		"/api/search?q=100%":                              "percent-encode",
		"/api/search?q=a&limit=ten":                       `limit is "ten"`,
		"/api/search?q=a&any=perhaps":                     "true or false",
		"/api/search?q=a&engine=steam":                    `unknown engine "steam"`,
		"/api/search?q=a&glob=%5B":                        "[",
		"/api/search?query=a":                             `unknown parameter "query"`,
		"/api/search?q=" + strings.Repeat("a", 5000):      "5000 bytes",
		"/api/search?q=a" + strings.Repeat("&glob=a", 33): "33 times",
		"/api/file?path=reef.md&q=(a":                     "bracket is not closed",
		"/api/similar?path=reef.md&metric=miles":          `unknown metric "miles"`,
	} {
		if got := fetch[httpError](t, s, path, http.StatusBadRequest); !strings.Contains(got.Cause, want) {
			t.Errorf("%.60s gave %q, want %q in it", path, got.Cause, want)
		}
	}
	if got := fetch[httpError](t, s, "/api/search?q=caf%C3%A9+%22b", http.StatusBadRequest); got.Column != 6 {
		t.Errorf("the column is %d, want 6", got.Column)
	}
}

func TestAnswersAreNeverStale(t *testing.T) {
	dir := writeFiles(t, t.TempDir(), sampleFiles())
	s := start(t, dir, testOptions())
	for i := range 30 {
		name, word := fmt.Sprintf("new%d/file.txt", i%3), fmt.Sprintf("fresh%d", i)
		writeFiles(t, dir, map[string]string{name: word})
		if got := s.found(t, "q="+word); got != name {
			t.Fatalf("%s was found in %q, want %s", word, got, name)
		}
		if got := fetch[fileAnswer](t, s, "/api/file?path="+name, http.StatusOK).Lines[0].Text; got != word {
			t.Fatalf("%s holds %q, want %s", name, got, word)
		}
		if i%2 == 1 {
			must(t, os.Remove(filepath.Join(dir, name)))
			if got := s.found(t, "q="+word); got != "" {
				t.Fatalf("%s was found after its removal", got)
			}
			fetch[httpError](t, s, "/api/file?path="+name, http.StatusNotFound)
		}
	}
}

func TestSimilar(t *testing.T) {
	files := fetch[similarAnswer](t, startSample(t), "/api/similar?path=notes/barriers.txt", http.StatusOK).Files
	if len(files) != 2 || files[0].Path != "notes/copy.txt" || files[0].Similarity < 0.8 || files[1].Path != "reef.md" {
		t.Errorf("similar files are %+v", files)
	}
	const byTopic = "/api/similar?path=notes/barriers.txt&metric=topic"
	got := fetch[similarAnswer](t, startSample(t), byTopic, http.StatusOK).Files
	if len(got) != 2 || got[0].Path != "notes/copy.txt" || got[1].Similarity >= files[1].Similarity {
		t.Errorf("by topic they are %+v", got)
	}
}

func TestLinesAreClippedAndMended(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{"a word b", "a [word] b"},
		{"\xff\xe9 word \xff word", "\uFFFD [word] \uFFFD [word]"},
		{"word 0123456789 word 0123456789", "[word] 0123456789 [word]…"},
		{"word 0123456789ab word", "[word] 0123456789ab [wo]…"},
		{"0123456789 0123456789 word 0123456789 0123456789 word", "…6789 [word] 0123456789…"},
		{"北京北京北京北京word北京北京北京北京", "…北京[word]北京北…"},
		{"0123456789 0123456789 0123456789", "0123456789 012345678…"},
	} {
		given := search.Line{Text: c.text}
		for at := range len(c.text) {
			if strings.HasPrefix(c.text[at:], "word") {
				given.Matches = append(given.Matches, search.Span{Start: at, End: at + 4})
			}
		}
		got := newLine(given, 20)
		clipped := strings.Contains(c.want, ellipsis)
		if bracketed(got) != c.want || got.Clipped != clipped || !utf8.ValidString(got.Text) {
			t.Errorf("%q became %q (clipped: %v), want %q", c.text, bracketed(got), got.Clipped, c.want)
		}
	}
}

func TestSearchByPrefixTypeAndFolder(t *testing.T) {
	s := startSample(t)
	for parameters, want := range map[string]string{
		"q=cor": "", "q=cor&prefix": "reef.md", "q=memory&type=md": "reef.md", "q=memory&type=!txt": "reef.md",
		"q=fence+OR+coral&folder=notes": "notes/copy.txt", "q=coral&folder=not": "",
	} {
		if got := s.found(t, parameters); got != want {
			t.Errorf("%s finds %q, want %q", parameters, got, want)
		}
	}
	fetch[httpError](t, s, "/api/search?q=memory&type=nothing", http.StatusBadRequest)
	got := fetch[searchAnswer](t, s, "/api/search?q=memory&limit=1", http.StatusOK).Total
	if got == nil || *got != (total{3, 3}) {
		t.Errorf("the total is %v", got)
	}
}
