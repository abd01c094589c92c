// Package regex matches regular expressions, in ripgrep's syntax, against bytes that need not be UTF-8.
package regex

import (
	"bytes"
	"regexp"
	"regexp/syntax"
	"strings"
)

// Options are ripgrep's flags that change what a pattern means.
type Options struct {
	IgnoreCase bool // -i
	SmartCase  bool // -S: ignore case if the patterns hold a literal and none in upper case
	Fixed      bool // -F: the patterns are plain strings
	Word       bool // -w: no word character stands just before or after a match
	WholeLine  bool // -x
	Multiline  bool // -U: a match may hold line ends
	DotAll     bool // --multiline-dotall: with Multiline, a dot matches a line end
	CRLF       bool // --crlf: $ also matches before "\r\n"
	NoUnicode  bool // --no-unicode: classes and case are ASCII's, and a dot is one byte
	NullData   bool // --null-data: lines end with a NUL byte
}

// RawByte + b stands, in a class of the syntax tree, for the lone byte b >= 0x80, as in `(?-u:\xFF)`.
const RawByte rune = 0x110000

// A Regexp is a compiled set of patterns. It never changes, so goroutines may share it.
type Regexp struct {
	tree    *syntax.Regexp
	std     *regexp.Regexp
	options Options
}

// Compile returns a Regexp that matches where any of the patterns does. With no patterns it matches nothing.
func Compile(patterns []string, o Options) (*Regexp, error) {
	var parts []string
	for _, p := range patterns {
		if o.Fixed {
			p = regexp.QuoteMeta(p)
		}
		parts = append(parts, p)
	}
	p := strings.Join(parts, "|")
	if len(patterns) == 0 {
		p = `[^\x00-\x{10FFFF}]`
	}
	flags := "(?m)"
	if o.IgnoreCase || o.SmartCase && p == strings.ToLower(p) {
		flags += "(?i)"
	}
	if o.Multiline && o.DotAll {
		flags += "(?s)"
	}
	if o.WholeLine {
		p = "^(?:" + p + ")$"
	} else if o.Word {
		p = `\b(?:` + p + `)\b`
	}
	std, err := regexp.Compile(flags + p)
	if err != nil {
		return nil, err
	}
	tree, err := syntax.Parse(flags+p, syntax.Perl)
	return &Regexp{tree, std, o}, err
}

// Syntax returns the patterns as one tree, which the caller must not change. It is not simplified, so it may
// hold OpRepeat. An OpLiteral holds code points, folded as by unicode.SimpleFold if it has the flag FoldCase.
// An OpCharClass is already folded, and may hold runes from RawByte on. Assertions have meanings of this
// package's own: take them to match the empty string.
func (re *Regexp) Syntax() *syntax.Regexp { return re.tree }

// SpansLines reports whether the text must be searched whole, with Find, because a match may hold a line end
// or depend on where the text starts or ends. It is false without Options.Multiline.
func (re *Regexp) SpansLines() bool { return re.options.Multiline }

// A Matcher searches with a Regexp and keeps what it learns. It serves one goroutine, and is worth reusing.
type Matcher struct{ re *Regexp }

// NewMatcher returns a Matcher for re.
func (re *Regexp) NewMatcher() *Matcher { return &Matcher{re} }

// FindLine returns the first line of text that holds a match: text[start:end], with its line end if it has one.
// The text must begin at the start of a line. It is for a Regexp whose SpansLines is false.
func (m *Matcher) FindLine(text []byte) (start, end int, ok bool) {
	for line := range bytes.Lines(text) {
		if m.re.std.Match(bytes.TrimSuffix(line, []byte("\n"))) {
			return start, start + len(line), true
		}
		start += len(line)
	}
	return 0, 0, false
}

// Find returns the leftmost match that starts at from or later; of several there, the one Perl would choose.
// Assertions see the text before from. Unless SpansLines, pass one line without its line end.
func (m *Matcher) Find(text []byte, from int) (start, end int, ok bool) {
	if groups := m.Captures(text, from); groups != nil {
		return groups[0], groups[1], true
	}
	return 0, 0, false
}

// Captures is Find with groups: group i is text[g[2*i]:g[2*i+1]], or -1 twice if it took no part, and group 0 is
// the match. It returns nil if there is no match. The next call overwrites the result.
func (m *Matcher) Captures(text []byte, from int) []int {
	for _, groups := range m.re.std.FindAllSubmatchIndex(text, -1) {
		if groups[0] >= from {
			return groups
		}
	}
	return nil
}

// Expand appends template to dst with $1, $name and ${name} replaced by those groups of text, and $$ by $.
func (re *Regexp) Expand(dst, template, text []byte, groups []int) []byte {
	return re.std.Expand(dst, template, text, groups)
}
