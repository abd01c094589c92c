package ignore

import (
	"errors"
	"fmt"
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

// matchStars matches n items against m pattern positions, of which the stars take any run of items.
// Only the last star is ever retried, so the time is at most m·n.
func matchStars(m, n int, isStar func(position int) bool, accepts func(position, item int) bool) bool {
	position, item, afterStar, retry := 0, 0, -1, 0
	for item < n {
		switch {
		case position < m && isStar(position):
			position++
			afterStar, retry = position, item
		case position < m && accepts(position, item):
			position++
			item++
		case afterStar >= 0:
			retry++
			position, item = afterStar, retry
		default:
			return false
		}
	}
	for position < m && isStar(position) {
		position++
	}
	return position == m
}

func (s *step) accepts(b byte) bool {
	if s.set != nil {
		return s.set.has(b)
	}
	return s.literal == b
}

func (s segment) matches(name string) bool {
	// What follows the last star can only match the name's end. For most patterns, such as *.c, that settles it.
	steps := s.steps
	for last := len(steps) - 1; last >= 0 && !steps[last].star; last-- {
		if name == "" || !steps[last].accepts(name[len(name)-1]) {
			return false
		}
		steps, name = steps[:last], name[:len(name)-1]
	}
	return len(steps) == 1 || matchStars(len(steps), len(name),
		func(position int) bool { return steps[position].star },
		func(position, item int) bool { return steps[position].accepts(name[item]) })
}

func matchFolders(pattern []segment, folders []string) bool {
	if len(pattern) == 1 && pattern[0].deep {
		return true
	}
	return matchStars(len(pattern), len(folders),
		func(position int) bool { return pattern[position].deep },
		func(position, item int) bool { return pattern[position].matches(folders[item]) })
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
