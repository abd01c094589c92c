package records

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A spelling finds how a file spells a path that was typed. The path as typed wins if the
// file has it. Otherwise it may be in another letter case, if the file has only one.
type spelling struct {
	typed  string
	exact  bool     // the file has the path as typed
	others []string // the first two other spellings that were accepted
}

func newSpelling(typed string) *spelling { return &spelling{typed: string(composed([]byte(typed)))} }

// accept reports whether a spelling that the file has is the one meant, as far as can be told yet.
func (s *spelling) accept(spelt string) bool {
	switch {
	case spelt == s.typed:
		s.exact = true
	case s.exact:
		return false
	case len(s.others) < 2 && !slices.Contains(s.others, spelt):
		s.others = append(s.others, spelt)
	}
	return true
}

// resolved returns the spelling that is meant, or "" if the file has none.
func (s *spelling) resolved() (string, error) {
	switch {
	case s.exact:
		return s.typed, nil
	case len(s.others) == 0:
		return "", nil
	case len(s.others) == 1:
		return s.others[0], nil
	}
	return "", fmt.Errorf("%q could be %q or %q: write it in the letter case of one", s.typed, s.others[0], s.others[1])
}

// errReadAgain asks for another pass over a file, with what the first has learnt.
var errReadAgain = errors.New("the file must be read again")

// settle is resolved for the end of a pass that has acted on each answer of accept. If one of
// them has proved wrong it returns errReadAgain, and the next pass accepts only the path as typed.
func (s *spelling) settle() (string, error) {
	if s.exact && len(s.others) > 0 {
		s.others = nil
		return "", errReadAgain
	}
	return s.resolved()
}

// spell reports whether a field's name fits a path in any letter case, and returns the path
// with its keys as the name has them. Wildcards are those of [fits].
func spell(path, name string) (spelt string, ok bool) {
	if fits(path, name) {
		return path, true
	} else if !strings.Contains(path, "*") {
		return name, strings.EqualFold(path, name)
	}
	// reached[i] holds the steps so far, each after a dot, if they can use up the first i keys.
	keys := strings.Split(name, ".")
	reached := map[int]string{0: ""}
	for step := range strings.SplitSeq(path, ".") {
		next := map[int]string{}
		for i := range len(keys) + 1 {
			steps, ok := reached[i]
			switch {
			case !ok:
			case step == "**":
				for end := i; end <= len(keys); end++ {
					next[end] = steps + ".**"
				}
			case i < len(keys) && step == "*":
				next[i+1] = steps + ".*"
			case i < len(keys) && strings.EqualFold(step, keys[i]):
				next[i+1] = steps + "." + keys[i]
			}
		}
		reached = next
	}
	spelt, ok = reached[len(keys)]
	return strings.TrimPrefix(spelt, "."), ok
}
