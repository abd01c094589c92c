// Package literal finds what every match of a pattern holds, either one of some strings or a run of bytes from
// one set, and searches for that many times faster than an automaton could.
package literal

import (
	"regexp/syntax"
	"slices"
)

// A Finder searches for strings or runs. Goroutines may share it.
type Finder interface {
	// Index returns the first position in text at which one starts, or -1. In a text so repetitive that the search
	// would not take linear time, it gives up, and returns the start of a character before which none starts.
	Index(text []byte) (at int, gaveUp bool)
}

// A Prefilter finds something that every match of a pattern holds.
type Prefilter struct {
	Finder      // nil if nothing is worth searching for
	Exact  bool // whether the pattern matches what is found, wherever it stands, and nothing else
	Length int  // of every match if Exact is set and they are all as long, or else 0
}

// Costs are guesses at the time per byte of text, where the DFA takes 1.
const (
	candidateCost = 40   // to check a place that a prefilter found
	runScanCost   = 0.15 // to search for runs

	// maxCost is more than the DFA's because the guesses are rough, and a prefilter that fails is set aside.
	maxCost = 2.5
)

// NewPrefilter returns the prefilter that promises the fastest search for a tree of package pattern.
func NewPrefilter(tree *syntax.Regexp) Prefilter {
	p := analyse(tree, 1)
	if p.usable() && p.exact() {
		length := len(p.strs[0])
		if slices.ContainsFunc(p.strs, func(s string) bool { return len(s) != length }) {
			length = 0
		}
		return Prefilter{newFinder(p.strs, p.fold), true, length}
	}
	stringsCost := maxCost
	if p.usable() {
		stringsCost = min(cost(len(p.strs), p.share, 1), maxCost)
	}
	if stringsCost > runScanCost {
		if _, r := runsOf(tree); runScanCost+r.share()*candidateCost < stringsCost {
			return Prefilter{Finder: newRunFinder(r)}
		}
	}
	if stringsCost < maxCost {
		return Prefilter{Finder: newFinder(p.strs, p.fold)}
	}
	return Prefilter{}
}
