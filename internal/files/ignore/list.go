// Package ignore decides which names ignore files and globs leave out, as ripgrep does.
//
// A [List] is the patterns of one file. A [Scope] is all the files in force in one directory; it
// has a fingerprint, and parses nothing until it is first asked about a name.
package ignore

import (
	"errors"
	"math/bits"
	"strings"
)

// Verdict is what the last pattern that matches a name says.
type Verdict uint8

// The verdicts.
const (
	Unmatched Verdict = iota
	Matched
	Negated // by a pattern that starts with !
)

type rule struct {
	folders []segment
	name    segment
	dirOnly bool
	verdict Verdict
	order   int // from 1
}

// List is a sequence of patterns in gitignore syntax, with {a,b}. The zero List is empty.
type List struct {
	// IgnoreCase makes the patterns that are added from now on match ASCII letters in either case.
	IgnoreCase bool

	// Most patterns end in one byte or a few, and need trying only on names that end so.
	byLastByte *[lastBytes][]rule // by that byte modulo lastBytes; nil if there are none
	others     []rule
	count      int
}

const lastBytes = 32

// AddFile appends the patterns of an ignore file. As in git, braces that form no group are plain characters,
// and any other faulty line matches nothing.
func (l *List) AddFile(content string) {
	for line := range strings.Lines(strings.TrimPrefix(content, "\ufeff")) {
		line = strings.TrimRight(line, "\r\n")
		trimmed := strings.TrimRight(line, " \t")
		if backslashes := len(trimmed) - len(strings.TrimRight(trimmed, `\`)); backslashes%2 == 1 && trimmed != line {
			trimmed = line[:len(trimmed)+1]
		}
		if trimmed != "" && trimmed[0] != '#' && l.Add(trimmed) != nil {
			_ = l.add(trimmed, func(pattern string) ([]string, error) { return []string{pattern}, nil })
		}
	}
}

// Add appends a pattern, or says what is wrong with it.
func (l *List) Add(pattern string) error { return l.add(pattern, expandBraces) }

func (l *List) add(pattern string, expand func(string) ([]string, error)) error {
	next := rule{verdict: Matched}
	if rest, negated := strings.CutPrefix(pattern, "!"); negated {
		pattern, next.verdict = rest, Negated
	}
	pattern, next.dirOnly = strings.CutSuffix(pattern, "/")
	if pattern == "" {
		return errors.New("it is empty; give a name or a pattern such as *.txt")
	}
	if !strings.Contains(pattern, "/") {
		pattern = "**/" + pattern
	}
	choices, err := expand(strings.TrimPrefix(pattern, "/"))
	if err != nil {
		return err
	}
	for _, choice := range choices {
		segments, err := parseGlob(choice)
		if err != nil {
			return err
		}
		if l.IgnoreCase {
			foldCase(segments)
		}
		// A final ** is everything inside, at any depth: as folders it is deep, and as a name two stars.
		next.folders, next.name = segments, segments[len(segments)-1]
		if !next.name.deep {
			next.folders = segments[:len(segments)-1]
		}
		l.insert(next)
	}
	return nil
}

func (l *List) insert(r rule) {
	l.count++
	r.order = l.count
	steps := r.name.steps
	if len(steps) == 0 || steps[len(steps)-1].star {
		l.others = append(l.others, r)
		return
	}
	if l.byLastByte == nil {
		l.byLastByte = new([lastBytes][]rule)
	}
	last := &steps[len(steps)-1]
	classes := uint32(1) << (last.literal % lastBytes)
	if last.set != nil {
		all := last.set[0] | last.set[1] | last.set[2] | last.set[3]
		classes = uint32(all | all>>lastBytes)
	}
	for ; classes != 0; classes &= classes - 1 {
		class := bits.TrailingZeros32(classes)
		l.byLastByte[class] = append(l.byLastByte[class], r)
	}
}

// Match judges the entry name, which is reached through folders from where the patterns apply.
// It does not ask whether one of those folders is matched.
func (l *List) Match(folders []string, name string, isDir bool) Verdict {
	if name == "" || l.count == 0 {
		return Unmatched
	}
	var last *rule
	if l.byLastByte != nil {
		last = lastMatch(l.byLastByte[name[len(name)-1]%lastBytes], nil, folders, name, isDir)
	}
	if len(l.others) > 0 {
		last = lastMatch(l.others, last, folders, name, isDir)
	}
	if last == nil {
		return Unmatched
	}
	return last.verdict
}

// lastMatch returns the last of some rules that matches an entry, unless found comes later. Either may be nil.
func lastMatch(rules []rule, found *rule, folders []string, name string, isDir bool) *rule {
	for i := len(rules) - 1; i >= 0 && (found == nil || rules[i].order > found.order); i-- {
		if r := &rules[i]; (isDir || !r.dirOnly) && r.name.matches(name) && matchFolders(r.folders, folders) {
			return r
		}
	}
	return found
}
