package printer

import (
	"bufio"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/search"
)

func lineWith(text, match string) search.Line {
	at := strings.Index(text, match)
	return search.Line{Number: 7, Text: text, Matches: []search.Span{{Start: at, End: at + len(match)}}}
}

func printed(t Text, file search.File) string {
	var out strings.Builder
	t.Out = bufio.NewWriter(&out)
	t.File(file)
	_ = t.Out.Flush()
	return out.String()
}

func TestTerminalGetsHeadingsAndNoControlCharacters(t *testing.T) {
	file := search.File{Path: "a\x1b[2J", Matching: 3, Lines: []search.Line{lineWith("ring\a otter \u009b", "otter")}}
	got := printed(Text{Width: 80}, file)
	hasControls := strings.ContainsAny(got, "\x1b\a\u009b")
	if hasControls || !strings.Contains(got, "\n7:ring") || !strings.HasSuffix(got, "… and 2 more lines\n") {
		t.Errorf("a terminal gets %q", got)
	}
	if got, want := printed(Text{}, file), "a\x1b[2J:7:ring\a otter \u009b\n"; got != want {
		t.Errorf("a pipe gets %q, want %q", got, want)
	}
}

func TestClippingKeepsTheMatchInView(t *testing.T) {
	for _, filler := range []string{"x", " ", "\t", "北", "e\u0301", "\x01", "\xff"} {
		for before := range 70 {
			text := strings.Repeat(filler, before) + "otter" + strings.Repeat(filler, 90)
			got := Clip(lineWith(text, "otter"), 40)
			tooWide := fitting(got.Text, 40) != len(got.Text)
			if len(got.Matches) != 1 || got.Text[got.Matches[0].Start:got.Matches[0].End] != "otter" || tooWide {
				t.Fatalf("%q is clipped to %+v", text, got)
			}
		}
	}
}

func TestJSONKeepsBytesThatAreNotUTF8(t *testing.T) {
	var out strings.Builder
	j := JSON{Out: bufio.NewWriter(&out)}
	j.File(search.File{Path: "\xff", Lines: []search.Line{lineWith("\xe9 a", "a")}})
	_ = j.Out.Flush()
	wanted := []string{`"path":{"bytes":"/w=="}`, `"lines":{"bytes":"6SBh"}`, `"match":{"text":"a"},"start":2`}
	for _, want := range wanted {
		if !strings.Contains(out.String(), want) {
			t.Errorf("%s lacks %s", out.String(), want)
		}
	}
}
