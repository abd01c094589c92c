package records

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A caseResolver finds the letter case in which a file spells a path that the user typed. The path as typed
// wins if the file has it. Otherwise another case will do, if the file has only one.
type caseResolver struct {
	typed  string
	exact  bool     // the file has the path as typed
	others []string // the first two other spellings that were accepted
}

func newCaseResolver(typed string) *caseResolver {
	return &caseResolver{typed: string(toNFC([]byte(typed)))}
}

// accept notes a spelling that the file has, and reports whether it may be the one meant. Another case is
// accepted only until the path as typed has been seen.
func (s *caseResolver) accept(spelt string) bool {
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
func (s *caseResolver) resolved() (string, error) {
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

// settle is resolved for the end of a pass over the file. If the pass accepted another case before it met the
// path as typed, settle returns errReadAgain, and the next pass accepts only the path as typed.
func (s *caseResolver) settle() (string, error) {
	if s.exact && len(s.others) > 0 {
		s.others = nil
		return "", errReadAgain
	}
	return s.resolved()
}

// spell reports whether a field's name fits a path in any letter case, and returns the path
// with its keys as the name has them. Wildcards are those of [matchesPath].
func spell(path, name string) (spelt string, ok bool) {
	if matchesPath(path, name) {
		return path, true
	} else if !strings.Contains(path, "*") {
		return name, strings.EqualFold(path, name)
	}
	steps := strings.Split(path, ".")
	ok = matchKeys(steps, name, strings.EqualFold)
	return strings.Join(steps, "."), ok
}
