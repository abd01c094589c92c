package backend

import (
	"math/rand/v2"
	"strings"
	"testing"
)

func readText(t *testing.T, format, text string, want LineRange) *Excerpt {
	t.Helper()
	excerpt := &Excerpt{Format: format, Size: int64(len(text))}
	if err := excerpt.read(t.Context(), strings.NewReader(text), want); err != nil {
		t.Fatal(err)
	}
	return excerpt
}

func TestLinesKnowTheirPage(t *testing.T) {
	l := readText(t, "pdf", "a\fb\n\f\ftitle\n", LineRange{From: 2, MaxLines: 1, MaxBytes: 9, MaxLineBytes: 9}).Lines[0]
	if l.Page != 4 || l.Text != "title" {
		t.Errorf("the line is %+v, want title on page 4", l)
	}
}

func TestLinesAreThoseOfASplit(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	pieces := []string{"\n", "\r\n", "\r", "a", "é", "\ufeff", strings.Repeat("x", 64<<10-1), "\n"}
	for range 1000 {
		var text string
		for range r.IntN(8) {
			text += pieces[r.IntN(len(pieces))]
		}
		var all []string
		for line := range strings.Lines(text) {
			if len(all) == 0 {
				line = strings.TrimPrefix(line, "\ufeff")
			}
			if body, ended := strings.CutSuffix(line, "\n"); ended {
				line = strings.TrimSuffix(body, "\r")
			}
			all = append(all, line)
		}
		want := LineRange{From: 1 + r.Int64N(3), Skip: r.Int64N(3), MaxLines: 2, MaxBytes: 1 << 20, MaxLineBytes: 5}
		want.Count = true
		got, rest := readText(t, "text", text, want), all[min(int(want.From)-1, len(all)):]
		if got.Total != int64(len(all)) || got.More != (len(rest) > 2) || len(got.Lines) != min(len(rest), 2) {
			t.Fatalf("%+v of %.40q gave %+v", want, all, got)
		}
		for i, line := range got.Lines {
			kept := rest[i]
			if i == 0 {
				kept = kept[min(int(want.Skip), len(kept)):]
			}
			if line.Text != kept[:min(len(kept), 5)] || line.Length != int64(len(rest[i])) {
				t.Fatalf("%+v of %.40q gave %+v", want, all, got)
			}
		}
	}
}
