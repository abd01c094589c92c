// Package regex matches regular expressions, in ripgrep's syntax, against bytes that need not be UTF-8.
//
// Package pattern parses them. Package literal finds strings of which every match holds one and searches for those
// with vector instructions, and package automaton reads the text around them, or all of it if there are no such
// strings. Finding a match takes time linear in the text.
package regex

import (
	"fmt"
	"regexp/syntax"

	"github.com/sigsearch/sigsearch/internal/retrieve/regex/automaton"
	"github.com/sigsearch/sigsearch/internal/retrieve/regex/literal"
	"github.com/sigsearch/sigsearch/internal/retrieve/regex/pattern"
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
const RawByte = pattern.RawByte

// maxPatternBytes limits the length of all patterns together, and so the memory that compiling them takes.
const maxPatternBytes = 4 << 20

// A Regexp is a compiled set of patterns. It never changes, so goroutines may share it.
type Regexp struct {
	tree       *syntax.Regexp
	groups     []string // names by number
	program    *automaton.Program
	lineEnd    byte
	spansLines bool

	// With Options.Word, the program also matches the characters around a match, which is then an extra group.
	word bool

	prefilter literal.Prefilter
	inMatch   literal.ByteSet // the bytes that a match of the program may hold
}

// Compile returns a Regexp that matches where any of the patterns does. With no patterns it matches nothing.
func Compile(patterns []string, o Options) (*Regexp, error) {
	parsed, err := parse(patterns, o)
	if err != nil {
		return nil, err
	}
	re := &Regexp{tree: parsed.Tree, groups: parsed.Groups, lineEnd: '\n', word: o.Word && !o.WholeLine}
	if o.NullData {
		re.lineEnd = 0
	}
	if o.WholeLine {
		re.tree = pattern.Concat(&syntax.Regexp{Op: syntax.OpBeginLine}, re.tree, &syntax.Regexp{Op: syntax.OpEndLine})
	}
	if err := re.fitToLines(re.tree, o); err != nil {
		return nil, err
	}
	re.spansLines = o.Multiline && pattern.Contains(re.tree, re.seesLineEnd)
	searched := re.tree
	if re.word {
		if searched, err = re.betweenNonWords(o); err != nil {
			return nil, err
		}
	}
	lineEnd := int(re.lineEnd)
	if re.spansLines {
		lineEnd = automaton.NoLines
	}
	if re.program, err = automaton.Compile(searched, lineEnd); err != nil {
		return nil, err
	}
	re.prefilter, re.inMatch = literal.NewPrefilter(re.tree), literal.Bytes(searched)
	if re.word {
		re.prefilter.Exact, re.prefilter.Length = false, 0
	}
	return re, nil
}

func parse(patterns []string, o Options) (pattern.Parsed, error) {
	size := 0
	for _, p := range patterns {
		size += len(p) + 1
	}
	if size > maxPatternBytes {
		return pattern.Parsed{}, fmt.Errorf("the patterns are too large: %d bytes, where the limit is %d; "+
			"search for some at a time", size, maxPatternBytes)
	}
	flags := pattern.Flags{
		IgnoreCase: o.IgnoreCase, LineAnchors: true, DotAll: o.Multiline && o.DotAll, Unicode: !o.NoUnicode,
	}
	parsed, err := pattern.Parse(patterns, flags, o.Fixed)
	if err == nil && o.SmartCase && !o.IgnoreCase && parsed.HasLiteral && !parsed.HasUpper {
		flags.IgnoreCase = true
		return pattern.Parse(patterns, flags, o.Fixed)
	}
	return parsed, err
}

// fitToLines changes tree to suit the kind of line end, and so that it matches none unless o allows that.
func (re *Regexp) fitToLines(tree *syntax.Regexp, o Options) error {
	if !o.Multiline {
		if err := pattern.Exclude(tree, rune(re.lineEnd)); err != nil {
			return err
		}
	}
	if o.CRLF && !o.Multiline && !o.NullData {
		if err := pattern.Exclude(tree, '\r'); err != nil {
			return err
		}
	}
	if o.CRLF {
		pattern.AllowCR(tree)
	}
	return nil
}

func (re *Regexp) seesLineEnd(node *syntax.Regexp) bool {
	switch node.Op {
	case syntax.OpBeginLine, syntax.OpEndLine, syntax.OpBeginText, syntax.OpEndText:
		return true
	}
	return pattern.Consumes(node, rune(re.lineEnd))
}

// betweenNonWords returns (?:^|\W)(tree)(?:\W|$), which is what -w means to ripgrep. Unlike \b, it lets a match
// start or end with a character that is not part of a word.
func (re *Regexp) betweenNonWords(o Options) (*syntax.Regexp, error) {
	flags := pattern.Flags{LineAnchors: true, Unicode: !o.NoUnicode}
	parsed, err := pattern.Parse([]string{`(?:^|\W)()(?:\W|$)`}, flags, false)
	if err == nil {
		err = re.fitToLines(parsed.Tree, o)
	}
	if err != nil {
		return nil, err
	}
	group := parsed.Tree.Sub[1]
	group.Cap, group.Sub[0] = len(re.groups), re.tree
	return parsed.Tree, nil
}

// Syntax returns the patterns as one tree, which the caller must not change. It is not simplified, so it may
// hold OpRepeat. An OpLiteral holds code points, folded as by unicode.SimpleFold if it has the flag FoldCase.
// An OpCharClass is already folded, and may hold runes from RawByte on. Assertions have meanings of this
// package's own: take them to match the empty string.
func (re *Regexp) Syntax() *syntax.Regexp { return re.tree }

// SpansLines reports whether the text must be searched whole, with Find, because a match may hold a line end
// or depend on where the text starts or ends. It is false without Options.Multiline.
func (re *Regexp) SpansLines() bool { return re.spansLines }
