package reproduce

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func run(t *testing.T, name string, opts Options) Result {
	t.Helper()
	chosen, err := Select([]string{name})
	if err != nil {
		t.Fatal(err)
	}
	result, err := chosen[0].Run(t.Context(), opts)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// Each experiment also fails if two of its indexes give different answers.
func TestEveryExperimentGivesVerdicts(t *testing.T) {
	verdict := regexp.MustCompile(`^(holds|does not hold|holds only when \S.* is \S.*)$`)
	for _, e := range Experiments() {
		t.Run(e.Name, func(t *testing.T) {
			t.Parallel()
			result := run(t, e.Name, Options{Seed: 1, Scale: minScale})
			if len(result.Findings) == 0 || len(result.tables) == 0 {
				t.Errorf("%d findings and %d tables", len(result.Findings), len(result.tables))
			}
			for _, f := range result.Findings {
				if !verdict.MatchString(f.Verdict) {
					t.Errorf("%q has the verdict %q", f.Claim, f.Verdict)
				}
			}
			if text := result.Text(); regexp.MustCompile(`NaN|Inf\b|%!`).MatchString(text) {
				t.Errorf("a figure is no number:\n%s", text)
			}
		})
	}
}

func TestVerdictsOnCounts(t *testing.T) {
	for _, c := range []struct{ experiment, claim, verdict string }{
		{"tree", "The tree compares at most N/2^l", "does not hold"},
		{"tree", "The tree beats the scan by an order of magnitude",
			"holds only when the query's weight is 24, 32 or 48"},
		{"space", "The tree takes about half", "holds only when F is 128, 256 or 1536"},
	} {
		findings := run(t, c.experiment, Options{Seed: 1, Scale: 0.1}).Findings
		i := slices.IndexFunc(findings, func(f Finding) bool { return strings.HasPrefix(f.Claim, c.claim) })
		if i < 0 || findings[i].Verdict != c.verdict {
			t.Errorf("want %q for %q in %q", c.verdict, c.claim, findings)
		}
	}
}

func TestTheSeedDecidesTheCounts(t *testing.T) {
	counts := func(seed uint64) string { return run(t, "tree", Options{Seed: seed, Scale: 0.01}).Findings[0].Measured }
	if first, again, other := counts(1), counts(1), counts(2); first != again || first == other {
		t.Errorf("seed 1 gave %q and %q, seed 2 %q", first, again, other)
	}
}

func TestVerdictFollowsTheValues(t *testing.T) {
	var s series
	for _, weight := range []int{2, 4, 8, 16} {
		s.add(settingOf("l", weight), float64(weight))
	}
	for limit, want := range map[float64]string{
		2: "holds", 4: "holds only when l is 4, 8 or 16", 16: "holds only when l is 16", 17: "does not hold",
	} {
		if got := s.verdict(atLeast(limit)); got != want {
			t.Errorf("at least %v: got %q, want %q", limit, got, want)
		}
	}
}

func TestBadRequests(t *testing.T) {
	for name, want := range map[string]string{"gtre": `did you mean "gtree"`, "everything": "choose from tree, space"} {
		if _, err := Select([]string{name}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
	first := Experiments()[0]
	for _, scale := range []float64{0, -1, 11, math.NaN()} {
		if _, err := first.Run(t.Context(), Options{Scale: scale}); err == nil {
			t.Errorf("a scale of %v was taken", scale)
		}
	}
	if _, err := (Experiment{}).Run(t.Context(), Options{Scale: 1}); err == nil {
		t.Error("an empty experiment ran")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := first.Run(ctx, Options{Scale: minScale}); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}

func TestRowsFromAFile(t *testing.T) {
	for _, name := range []string{"XDG_CACHE_HOME", "HOME", "LocalAppData"} {
		t.Setenv(name, t.TempDir())
	}
	read := func(n int) (*Rows, error) {
		var text strings.Builder
		for i := range n {
			fmt.Fprintf(&text, "%d,colour%d,shape%d\n", i, i%5, i%7)
		}
		path := filepath.Join(t.TempDir(), "rows.csv")
		if err := os.WriteFile(path, []byte(text.String()), 0o600); err != nil {
			t.Fatal(err)
		}
		return ReadRows(t.Context(), path)
	}
	if _, err := read(minRows - 1); err == nil {
		t.Error("too few rows were taken")
	}
	rows, err := read(300)
	if err != nil {
		t.Fatal(err)
	}
	const want = "rows.csv, with 200 rows of 2 attributes and 12 values"
	if method := run(t, "categories", Options{Scale: 1, Rows: rows}).Method; !strings.Contains(method, want) {
		t.Errorf("want %q in %q", want, method)
	}
}
