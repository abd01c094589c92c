package ignore

import (
	"math/rand/v2"
	"path"
	"slices"
	"strings"
	"testing"
)

// matchesPath is a plain recursive matcher of a pattern's segments, in which ** is any number of folders, and at
// the end anything at all.
func matchesPath(pattern, names []string) bool {
	switch {
	case len(pattern) == 0 || len(names) == 0:
		return len(pattern) == len(names)
	case pattern[0] == "**":
		return len(pattern) == 1 || matchesPath(pattern[1:], names) || matchesPath(pattern, names[1:])
	}
	matched, _ := path.Match(pattern[0], names[0])
	return matched && matchesPath(pattern[1:], names[1:])
}

// passes reports whether the last of some patterns that matches a file includes it.
func passes(patterns, file []string, unmatched bool) bool {
	for _, pattern := range slices.Backward(patterns) {
		pattern, negated := strings.CutPrefix(pattern, "!")
		if !strings.Contains(pattern, "/") {
			pattern = "**/" + pattern
		}
		if matchesPath(strings.Split(pattern, "/"), file) {
			return !negated
		}
	}
	return unmatched
}

func TestChooserEqualsATestOfEveryPath(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	some := func(most int, choices ...string) (chosen []string) {
		for range 1 + r.IntN(most) {
			chosen = append(chosen, choices[r.IntN(len(choices))])
		}
		return chosen
	}
	name := func() string { return strings.Join(some(4, "a", "b", "A"), "") } // a and A are equal modulo lastBytes
	settled := 0
	for range 3000 {
		var list List
		var patterns []string
		for range 1 + r.IntN(4) {
			segments := some(3, "**", "*", "a", "", "", "")
			for i := range segments {
				if segments[i] == "" {
					segments[i] = strings.Join(some(5, "a", "b", "*", "*", "?", "[Ab]", "[^a]"), "")
				}
			}
			pattern := some(1, "", "", "!")[0] + strings.Join(segments, "/") + some(1, "", "", "", "", "/")[0]
			if err := list.Add(pattern); err != nil {
				t.Fatal(err)
			}
			patterns = append(patterns, pattern)
		}
		unmatched := r.IntN(2) == 0
		chooser := NewChooser(&list, unmatched)
		for range 30 {
			file := []string{name(), name(), name(), name()}[r.IntN(4):]
			names := chooser.In(file[:len(file)-1])
			if got := names.Has(file[len(file)-1]); got != passes(patterns, file, unmatched) {
				t.Fatalf("%q, with unmatched %v, pass %q: %v", patterns, unmatched, file, got)
			}
			if names.Test == nil {
				settled++
			}
		}
	}
	if settled == 0 {
		t.Error("no folder was settled as a whole")
	}
}

func TestNamesCombine(t *testing.T) {
	is := func(wanted string) Names { return Names{Test: func(name string) bool { return name == wanted }} }
	kinds := []Names{{}, {All: true}, is("a"), is("b")}
	for i, a := range kinds {
		for j, b := range kinds {
			for _, name := range []string{"a", "b", "c"} {
				inA, inB := a.Has(name), b.Has(name)
				if a.And(b).Has(name) != (inA && inB) || a.Or(b).Has(name) != (inA || inB) {
					t.Errorf("kinds %d and %d combine wrongly for %q", i, j, name)
				}
			}
		}
	}
}
