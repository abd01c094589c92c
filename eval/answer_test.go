package eval

import (
	"strings"
	"testing"
)

// made returns an engine with these filter times on a short and a long query,
// which take 10 µs each to verify.
func made(name string, bytes int64, short, long float64) Engine {
	e := Engine{Name: name, Bytes: bytes, Filter: (short + long) / 2, Total: (short+long)/2 + 10}
	for i, filter := range []float64{short, long} {
		e.Workloads = append(e.Workloads, Workload{
			Name: []string{"short", "long"}[i], Queries: 1, TrueDrops: 1, Filter: filter, Total: filter + 10,
			PredictedFalseDropRate: new(0.004),
		})
	}
	return e
}

func measured(width int, engines ...Engine) Measurement {
	return Measurement{Corpus{Bytes: 1000}, Settings{BlockTerms: 128, Width: width, Weight: 8}, engines}
}

func TestAnswerFollowsTheMeasurements(t *testing.T) {
	wasteful := made("sliced", 100, 2, 2)
	wasteful.Workloads[0].Wasted = 9
	for _, c := range []struct {
		report Report
		want   []string
	}{
		{
			Report{
				Measurement: measured(1472, made("inverted", 200, 1, 9), made(sequential, 100, 50, 50),
					made("tree", 105, 200, 100)),
			},
			[]string{
				"engine is inverted.", "15 µs", "200 B (20.0% of the text)", "best is sequential", "gain little",
				"No tree overtakes", "0.50 times its speed (long)",
			},
		},
		{
			Report{
				Measurement: measured(1472, made("inverted", 200, 1, 90), made(sequential, 100, 50, 50),
					made("tree", 105, 48, 2)),
			},
			[]string{
				"engine is tree.", "short (inverted)", "Only inverted has",
				"overtakes the sequential file only on long",
				"25 times",
			},
		},
		{
			Report{Measurement: measured(1472, made("inverted", 200, 1.5, 1.5), wasteful)},
			[]string{
				"engine is sliced.", "inverted engine is as fast", "costs sliced 75% of its time",
				"--false-drop-rate 0.0004",
			},
		},
		{
			Report{Measurement: measured(64, wasteful), Sweeps: []SweepResult{{Width, []Measurement{
				measured(64, made(sequential, 50, 30, 30), made("tree", 60, 20, 20)),
				measured(128, made(sequential, 100, 10, 10), made("tree", 110, 40, 5)),
				measured(256, made(sequential, 200, 9.5, 9.5), made("tree", 210, 40, 40)),
			}}}},
			[]string{
				"only sliced", "best is F = 128 with sequential", "at F = 64 (every workload) and F = 128 (long).",
			},
		},
	} {
		sentences, _ := answer(&c.report, ".")
		got := strings.Join(sentences, " ")
		for _, want := range c.want {
			if !strings.Contains(got, want) {
				t.Errorf("%q lacks %q", got, want)
			}
		}
	}
}

func TestOpeningSaysWhetherTheChoiceIsFelt(t *testing.T) {
	const ms, mb = 1000, 1_000_000
	const rows = 40 * mb // of a million signatures of 320 bits
	for _, c := range []struct {
		name, dir     string
		engines       []Engine
		want, command string
	}{
		{
			"a few microseconds", "notes",
			[]Engine{made("inverted", mb, 5, 5), made(sequential, rows, 2, 2), made("tree", rows+mb, 4, 4)},
			"hardly matters. Their median times differ by at most 3.0 µs a query, and all 3 together take 42.0 MB.", "",
		},
		{
			"space", "notes",
			[]Engine{
				made("inverted", mb, 5, 5), made(sequential, rows, 2, 2), made("sliced", rows, 2, 2),
				made("tree", rows+mb, 4, 4), made("sdtree", 2*rows, 4, 4),
			},
			"too little to notice. An index with only inverted is 81.0 MB smaller than one with all 5.",
			"sigsearch index notes --engines inverted",
		},
		{
			"time on one workload", "-notes",
			[]Engine{made("inverted", mb, 5, 5), made("sliced", mb, 1, 12*ms)},
			`On the workload "long", sliced takes 12 ms longer a query than inverted. To build`,
			"sigsearch index ./-notes --engines inverted",
		},
		{
			"faster than inverted", "notes",
			[]Engine{made("inverted", mb, 20*ms, 20*ms), made("sliced", mb, 1, 1)},
			"Search with --engine sliced.", "sigsearch index notes --engines inverted,sliced",
		},
		{
			"without inverted", "notes",
			[]Engine{made("sliced", mb, 1, 1), made("tree", rows, 20*ms, 1)},
			"than sliced. To build", "sigsearch index notes --engines sliced",
		},
		{"one engine", "notes", []Engine{made("tree", 99*mb, 1, 1)}, "only tree was measured.", ""},
	} {
		r := &Report{Folder: "notes", Measurement: measured(320, c.engines...)}
		r.Corpus.Blocks = 1_000_000
		r.Answer, r.Command = answer(r, c.dir)
		if got := r.Answer[0]; !strings.HasPrefix(got, "For notes (") || !strings.Contains(got, c.want) {
			t.Errorf("%s: %q lacks %q", c.name, got, c.want)
		}
		if r.Command != c.command {
			t.Errorf("%s: the command is %q, want %q", c.name, r.Command, c.command)
		}
		for _, format := range []Format{Text, JSON, Markdown, HTML} {
			if !strings.Contains(written(t, r, format), c.command) {
				t.Errorf("%s: the %s lacks the command", c.name, format)
			}
		}
	}
}
