package ignore

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// byteSet holds the bytes that one position of a pattern accepts. As in git and ripgrep, patterns
// match bytes, so names need not be UTF-8.
type byteSet [4]uint64

func (s *byteSet) add(low, high byte) {
	for b := int(low); b <= int(high); b++ {
		s[b/64] |= 1 << (b % 64)
	}
}

func (s *byteSet) has(b byte) bool { return s[b/64]>>(b%64)&1 != 0 }

// step is one position of a pattern: a star, a set of bytes, or else a literal byte.
type step struct {
	set     *byteSet
	literal byte
	star    bool
}

// segment is the part of a pattern between two slashes.
type segment struct {
	steps []step
	deep  bool // it is **, and stands for any number of folders
}

func (s *step) accepts(b byte) bool {
	if s.set != nil {
		return s.set.has(b)
	}
	return s.literal == b
}

// matchesAll reports whether the segment is nothing but stars.
func (s *segment) matchesAll() bool {
	return len(s.steps) > 0 && !slices.ContainsFunc(s.steps, func(s step) bool { return !s.star })
}

func (s *segment) matches(name string) bool {
	// What follows the last star can only match the name's end. For most patterns, such as *.c, that settles it.
	steps := s.steps
	for last := len(steps) - 1; last >= 0 && !steps[last].star; last-- {
		if name == "" || !steps[last].accepts(name[len(name)-1]) {
			return false
		}
		steps, name = steps[:last], name[:len(name)-1]
	}
	if len(steps) == 0 {
		return name == ""
	}
	// Likewise for what comes before the first star.
	for ; !steps[0].star; steps, name = steps[1:], name[1:] {
		if name == "" || !steps[0].accepts(name[0]) {
			return false
		}
	}
	// Each piece between two stars is taken where it first fits, which leaves the most room for the next.
	for steps = steps[1:]; len(steps) > 0; {
		length := 0
		for !steps[length].star {
			length++
		}
		at := indexOf(steps[:length], name)
		if at < 0 {
			return false
		}
		steps, name = steps[length+1:], name[at+length:]
	}
	return true
}

// indexOf returns the first place in a name where some steps without a star match, or -1.
func indexOf(steps []step, name string) int {
	for at := 0; at+len(steps) <= len(name); at++ {
		if len(steps) > 0 && steps[0].set == nil {
			skipped := strings.IndexByte(name[at:len(name)-len(steps)+1], steps[0].literal)
			if skipped < 0 {
				break
			}
			at += skipped
		}
		matched := 0
		for matched < len(steps) && steps[matched].accepts(name[at+matched]) {
			matched++
		}
		if matched == len(steps) {
			return at
		}
	}
	return -1
}

// matchFolders matches folders against segments, of which the deep ones take any run of folders. Only the last of
// those is ever retried, so the time is at most the product of the lengths.
func matchFolders(pattern []segment, folders []string) bool {
	position, afterDeep, retry := 0, -1, 0
	for folder := 0; folder < len(folders); {
		switch {
		case position < len(pattern) && pattern[position].deep:
			if position++; position == len(pattern) {
				return true
			}
			afterDeep, retry = position, folder
		case position < len(pattern) && pattern[position].matches(folders[folder]):
			position++
			folder++
		case afterDeep >= 0:
			retry++
			position, folder = afterDeep, retry
		default:
			return false
		}
	}
	for position < len(pattern) && pattern[position].deep {
		position++
	}
	return position == len(pattern)
}

// parseGlob splits a pattern without braces into its segments, of which there is at least one.
func parseGlob(pattern string) ([]segment, error) {
	var segments []segment
	var steps []step
	start := 0
	for i := 0; i <= len(pattern); i++ {
		if i == len(pattern) || pattern[i] == '/' {
			segments = append(segments, segment{steps: steps, deep: pattern[start:i] == "**"})
			steps, start = nil, i+1
			continue
		}
		next := step{literal: pattern[i]}
		switch pattern[i] {
		case '*':
			next.star = true
		case '?':
			next.set = new(byteSet)
			next.set.add(0, 255)
		case '[':
			set, length, err := parseClass(pattern[i:])
			if err != nil {
				return nil, err
			}
			next.set = set
			i += length - 1
		case '\\':
			if i++; i == len(pattern) {
				return nil, errors.New(`it ends in a backslash; write \\ for a real one`)
			}
			next.literal = pattern[i]
		}
		steps = append(steps, next)
	}
	return segments, nil
}

// foldCase makes each position that accepts a letter accept it in both cases.
func foldCase(segments []segment) {
	const lower = 'a' - 'A'
	for _, s := range segments {
		for i := range s.steps {
			step := &s.steps[i]
			if letter := step.literal | lower; step.set == nil && 'a' <= letter && letter <= 'z' {
				step.set = new(byteSet)
				step.set.add(letter, letter)
			}
			if step.set != nil {
				step.set.foldCase()
			}
		}
	}
}

// foldCase gives the two cases of each letter the same answer: no in a negated class, which alone holds the zero
// byte, and otherwise yes.
func (s *byteSet) foldCase() {
	const capitals = (1<<26 - 1) << ('A' - 64) // in s[1], where the small letters are 32 bits higher
	upper, lower := s[1]&capitals, s[1]>>32&capitals
	letters := upper | lower
	if s.has(0) {
		letters = upper & lower
	}
	s[1] = s[1]&^(capitals|capitals<<32) | letters | letters<<32
}

// parseClass reads the [class] that text starts with, and returns its length.
func parseClass(text string) (*byteSet, int, error) {
	set, first := new(byteSet), 1
	negated := strings.HasPrefix(text, "[!") || strings.HasPrefix(text, "[^")
	if negated {
		first++
	}
	for i := first; i < len(text); i++ {
		if text[i] == ']' && i > first {
			if negated {
				*set = byteSet{^set[0], ^set[1], ^set[2], ^set[3]}
			}
			return set, i + 1, nil
		}
		if length := addNamedClass(set, text[i:]); length > 0 {
			i += length - 1
			continue
		}
		if text[i] == '\\' && i+1 < len(text) {
			i++
		}
		low := text[i]
		if i+2 < len(text) && text[i+1] == '-' && text[i+2] != ']' {
			i += 2
		}
		if text[i] < low {
			return nil, 0, fmt.Errorf("the range %q runs backwards; swap its ends", text[i-2:i+1])
		}
		set.add(low, text[i])
	}
	return nil, 0, errors.New(`a [ is not closed; write \[ for a real one`)
}

// namedClasses are git's POSIX classes, each as the ends of its ranges.
var namedClasses = [...]struct{ name, ranges string }{
	{"[:alnum:]", "09AZaz"}, {"[:alpha:]", "AZaz"}, {"[:blank:]", "  \t\t"}, {"[:cntrl:]", "\x00\x1f\x7f\x7f"},
	{"[:digit:]", "09"}, {"[:graph:]", "!~"}, {"[:lower:]", "az"}, {"[:print:]", " ~"},
	{"[:punct:]", "!/:@[`{~"}, {"[:space:]", "  \t\r"}, {"[:upper:]", "AZ"}, {"[:xdigit:]", "09AFaf"},
}

// addNamedClass adds the POSIX class that text starts with, and returns the length of its name, or 0.
func addNamedClass(set *byteSet, text string) int {
	for _, class := range namedClasses {
		if strings.HasPrefix(text, class.name) {
			for i := 0; i < len(class.ranges); i += 2 {
				set.add(class.ranges[i], class.ranges[i+1])
			}
			return len(class.name)
		}
	}
	return 0
}

const maxAlternatives = 1024

// expandBraces returns the patterns that the {a,b} groups of pattern stand for.
func expandBraces(pattern string) ([]string, error) {
	expanded := []string{""}
	var choices []string
	start, inGroup := 0, false
	for i := 0; i < len(pattern); i++ {
		switch c := pattern[i]; {
		case c == '\\':
			i++
		case c == '[':
			_, length, err := parseClass(pattern[i:])
			if err != nil {
				return nil, err
			}
			i += length - 1
		case c == '{' && inGroup:
			return nil, errors.New("braces cannot be nested; write each choice in full")
		case c == '{' || inGroup && (c == ',' || c == '}'):
			choices = append(choices, pattern[start:i])
			start, inGroup = i+1, c != '}'
			if len(expanded)*len(choices) > maxAlternatives {
				return nil, fmt.Errorf("its braces give over %d choices; use fewer", maxAlternatives)
			}
			if c != ',' {
				expanded, choices = appendEach(expanded, choices...), nil
			}
		}
	}
	if inGroup {
		return nil, errors.New(`a { is not closed; write \{ for a real one`)
	}
	return appendEach(expanded, pattern[start:]), nil
}

func appendEach(heads []string, tails ...string) []string {
	joined := make([]string, 0, len(heads)*len(tails))
	for _, head := range heads {
		for _, tail := range tails {
			joined = append(joined, head+tail)
		}
	}
	return joined
}
