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
				"Use inverted.", "15 µs", "200 B (20.0% of the text)", "choose sequential", "gain little",
				"No tree overtakes", "0.50 times its speed (long)",
			},
		},
		{
			Report{
				Measurement: measured(1472, made("inverted", 200, 1, 90), made(sequential, 100, 50, 50),
					made("tree", 105, 48, 2)),
			},
			[]string{
				"Use tree.", "short (inverted)", "keep inverted", "overtakes the sequential file only on long",
				"25 times",
			},
		},
		{
			Report{Measurement: measured(1472, made("inverted", 200, 1.5, 1.5), wasteful)},
			[]string{
				"Use sliced.", "inverted engine is as fast", "costs sliced 75% of its time", "--false-drop-rate 0.0004",
			},
		},
		{
			Report{Measurement: measured(64, wasteful), Sweeps: []SweepResult{{Width, []Measurement{
				measured(64, made(sequential, 50, 30, 30), made("tree", 60, 20, 20)),
				measured(128, made(sequential, 100, 10, 10), made("tree", 110, 40, 5)),
				measured(256, made(sequential, 200, 9.5, 9.5), made("tree", 210, 40, 40)),
			}}}},
			[]string{
				"Only sliced", "best is F = 128 with sequential", "at F = 64 (every workload) and F = 128 (long).",
			},
		},
	} {
		got := strings.Join(answer(&c.report), " ")
		for _, want := range c.want {
			if !strings.Contains(got, want) {
				t.Errorf("%q lacks %q", got, want)
			}
		}
	}
}
