// Package pattern parses ripgrep's regular expressions into the trees of regexp/syntax.
//
// Go's own parser will not do: it has no (?x), (?-u), nested classes or set operations, and its \w, \d, \s and
// \b know only ASCII. The trees differ from Go's in three ways: a class may hold runes from RawByte on, a word
// boundary is Unicode's unless it has the flag ASCII, and a dot is a class.
package pattern

import (
	"fmt"
	"regexp/syntax"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// ASCII is the flag of a word boundary to which only ASCII has word characters.
const ASCII syntax.Flags = 1 << 15

// maxDepth limits the nesting of groups, classes and repetitions, and so the stack of all that walk a tree.
const maxDepth = 250

// Flags are the settings that a pattern can change with (?imsUux).
type Flags struct {
	IgnoreCase, LineAnchors, DotAll, Ungreedy, Unicode, Verbose bool
}

// Parsed is a list of patterns as one tree.
type Parsed struct {
	Tree       *syntax.Regexp
	Groups     []string // the name of each group, or ""; group 0 is the whole match
	HasLiteral bool     // whether a character is written out, in a class or outside
	HasUpper   bool     // whether one of those is in upper case
}

// Parse returns the alternation of patterns, which are plain strings if fixed is set.
func Parse(patterns []string, flags Flags, fixed bool) (Parsed, error) {
	p := parser{Parsed: Parsed{Groups: []string{""}}}
	var branches []*syntax.Regexp
	for _, source := range patterns {
		if !utf8.ValidString(source) {
			return Parsed{}, fmt.Errorf(`pattern %.200q is not UTF-8: write a byte as (?-u:\xFF)`, source)
		}
		p.source, p.rest, p.flags = source, source, flags
		if fixed {
			branches = append(branches, p.fixed())
		} else {
			branches = append(branches, p.branches()...)
		}
		if p.rest != "" {
			p.fail(`unopened group: write \) for a parenthesis, or use --fixed-strings`)
		}
		if p.err != nil {
			return Parsed{}, p.err
		}
	}
	p.Tree = Alternate(branches...)
	return p.Parsed, nil
}

// Concat returns the node that matches each of subs in turn.
func Concat(subs ...*syntax.Regexp) *syntax.Regexp {
	return join(syntax.OpConcat, syntax.OpEmptyMatch, subs)
}

// Alternate returns the node that matches any of subs, preferring the first.
func Alternate(subs ...*syntax.Regexp) *syntax.Regexp {
	return join(syntax.OpAlternate, syntax.OpNoMatch, subs)
}

func join(op, ifNone syntax.Op, subs []*syntax.Regexp) *syntax.Regexp {
	switch len(subs) {
	case 0:
		return &syntax.Regexp{Op: ifNone}
	case 1:
		return subs[0]
	}
	return &syntax.Regexp{Op: op, Sub: subs}
}

// Class returns the node that matches one rune of s.
func Class(s Set) *syntax.Regexp { return &syntax.Regexp{Op: syntax.OpCharClass, Rune: s} }

type parser struct {
	Parsed
	source, rest string // the pattern and its unread end
	flags        Flags
	depth        int
	ranges       int // in all classes so far
	err          error
}

// fail keeps the first error and drops the rest of the pattern, which ends every loop.
func (p *parser) fail(format string, args ...any) {
	if p.err == nil {
		at := utf8.RuneCountInString(p.source[:len(p.source)-len(p.rest)])
		p.err = fmt.Errorf("pattern %#.200q, character %d: %s", p.source, max(at, 1), fmt.Sprintf(format, args...))
	}
	p.rest = ""
}

func (p *parser) take(prefix string) (ok bool) {
	p.rest, ok = strings.CutPrefix(p.rest, prefix)
	return ok
}

func (p *parser) next() rune {
	r, size := utf8.DecodeRuneInString(p.rest)
	p.rest = p.rest[size:]
	return r
}

// until reads up to and including end, and returns what stood before it.
func (p *parser) until(end, what string) string {
	text, rest, ok := strings.Cut(p.rest, end)
	if p.rest = rest; !ok {
		p.fail("unclosed %s: %s is missing", what, end)
	}
	return text
}

// more skips the spaces and comments of (?x), and reports whether anything is left.
func (p *parser) more() bool {
	for p.flags.Verbose {
		if p.rest = strings.TrimLeftFunc(p.rest, unicode.IsSpace); !p.take("#") {
			break
		}
		_, p.rest, _ = strings.Cut(p.rest, "\n")
	}
	return p.rest != ""
}

func (p *parser) descend() {
	if p.depth++; p.depth > maxDepth {
		p.fail("nested more than %d deep", maxDepth)
	}
}

func (p *parser) fixed() *syntax.Regexp {
	var items []*syntax.Regexp
	for p.rest != "" {
		items = p.appendLiteral(items, p.character(p.next()))
	}
	return Concat(items...)
}

// branches reads alternatives up to a closing parenthesis or the end.
func (p *parser) branches() []*syntax.Regexp {
	branches := []*syntax.Regexp{p.sequence()}
	for p.take("|") {
		branches = append(branches, p.sequence())
	}
	return branches
}

func (p *parser) sequence() *syntax.Regexp {
	var items []*syntax.Regexp
	for p.more() && p.rest[0] != '|' && p.rest[0] != ')' {
		node, r := p.atom()
		switch {
		case node == nil && r < 0: // only flags were set
		case node == nil && !p.atRepetition():
			items = p.appendLiteral(items, r)
		case node == nil:
			items = append(items, p.repetitions(p.appendLiteral(nil, r)[0]))
		default:
			items = append(items, p.repetitions(node))
		}
	}
	return Concat(items...)
}

// atom reads what a repetition can apply to. It returns a node, or a literal rune, or nil and -1 for (?flags).
func (p *parser) atom() (*syntax.Regexp, rune) {
	switch r := p.next(); r {
	case '(':
		return p.group(), -1
	case '[':
		return p.classNode(p.class()), -1
	case '.':
		if p.flags.DotAll {
			return p.classNode(p.complement(nil)), -1
		}
		return p.classNode(p.complement(Set{'\n', '\n'})), -1
	case '^':
		return p.anchor(syntax.OpBeginLine, syntax.OpBeginText), -1
	case '$':
		return p.anchor(syntax.OpEndLine, syntax.OpEndText), -1
	case '*', '+', '?', '{':
		p.fail(`%c has nothing to repeat: write \%[1]c for the character, or use --fixed-strings`, r)
		return nil, -1
	case '\\':
		if node := p.assertion(); node != nil {
			return node, -1
		}
		if s, ok := p.namedClass(); ok {
			return p.classNode(s), -1
		}
		return nil, p.escape()
	default:
		return nil, p.character(r)
	}
}

func (p *parser) anchor(line, text syntax.Op) *syntax.Regexp {
	if p.flags.LineAnchors {
		return &syntax.Regexp{Op: line}
	}
	return &syntax.Regexp{Op: text}
}

// character checks and notes a code point that the pattern writes out.
func (p *parser) character(r rune) rune {
	if r >= utf8.RuneSelf && !p.flags.Unicode {
		p.fail(`%q is not allowed with Unicode off: write its bytes as \xFF, or put it in (?u:...)`, r)
	}
	p.HasLiteral, p.HasUpper = true, p.HasUpper || unicode.IsUpper(r)
	return r
}

// appendLiteral adds r to a sequence, as part of the last item if that is a literal of the same kind.
func (p *parser) appendLiteral(items []*syntax.Regexp, r rune) []*syntax.Regexp {
	// FoldCase is Unicode's folding, which for k and s reaches outside ASCII.
	if !p.flags.Unicode && (r >= utf8.RuneSelf || p.flags.IgnoreCase && strings.ContainsRune("kKsS", r)) {
		return append(items, p.classNode(p.fold(Set{r, r})))
	}
	var flags syntax.Flags
	if p.flags.IgnoreCase {
		flags = syntax.FoldCase
	}
	if n := len(items); n == 0 || items[n-1].Op != syntax.OpLiteral || items[n-1].Flags != flags {
		items = append(items, &syntax.Regexp{Op: syntax.OpLiteral, Flags: flags})
	}
	last := items[len(items)-1]
	last.Rune = append(last.Rune, r)
	return items
}

func (p *parser) atRepetition() bool { return p.more() && strings.IndexByte("*+?{", p.rest[0]) >= 0 }

func (p *parser) repetitions(node *syntax.Regexp) *syntax.Regexp {
	for stacked := 1; p.atRepetition(); stacked++ {
		if p.depth+stacked > maxDepth {
			p.fail("nested more than %d deep", maxDepth)
		}
		node = &syntax.Regexp{Sub: []*syntax.Regexp{node}}
		switch p.next() {
		case '*':
			node.Op, node.Min, node.Max = syntax.OpStar, 0, -1
		case '+':
			node.Op, node.Min, node.Max = syntax.OpPlus, 1, -1
		case '?':
			node.Op, node.Min, node.Max = syntax.OpQuest, 0, 1
		default:
			node.Op = syntax.OpRepeat
			node.Min, node.Max = p.counts()
		}
		if p.take("?") != p.flags.Ungreedy {
			node.Flags = syntax.NonGreedy
		}
	}
	return node
}

// counts reads the rest of {n}, {n,} or {n,m}. With no upper limit, most is -1.
func (p *parser) counts() (least, most int) {
	const advice = `write {2}, {2,} or {2,5} to repeat, and \{ for a brace`
	text, rest, closed := strings.Cut(p.rest, "}")
	number := func(digits string) int {
		n, err := strconv.ParseUint(strings.TrimSpace(digits), 10, 31)
		if err != nil || !closed {
			p.fail("invalid repetition: " + advice)
		}
		return int(n)
	}
	first, second, hasComma := strings.Cut(text, ",")
	least = number(first)
	switch {
	case !hasComma:
		most = least
	case strings.TrimSpace(second) == "":
		most = -1
	default:
		if most = number(second); most < least {
			p.fail("invalid repetition: %d is more than %d", least, most)
		}
	}
	if p.err == nil {
		p.rest = rest
	}
	return least, most
}

// group reads what follows an opening parenthesis. It returns nil for (?flags), which hold to the end of the
// enclosing group.
func (p *parser) group() *syntax.Regexp {
	outer := p.flags
	var capture *syntax.Regexp
	p.more()
	switch {
	case p.take("?=") || p.take("?!") || p.take("?<=") || p.take("?<!"):
		p.fail("look-around is not supported, as matching must take linear time: pipe one search into another")
	case p.take("?P="):
		p.fail(noBackReferences)
	case p.take("?P<") || p.take("?<"):
		capture = p.capture(p.groupName())
	case !p.take("?"):
		capture = p.capture("")
	case p.setFlags() == ')':
		return nil
	}
	p.descend()
	node := Alternate(p.branches()...)
	p.depth--
	if !p.take(")") {
		p.fail(`unclosed group: write \( for a parenthesis, or use --fixed-strings`)
	}
	if p.flags = outer; capture == nil {
		return node
	}
	capture.Sub = []*syntax.Regexp{node}
	return capture
}

func (p *parser) capture(name string) *syntax.Regexp {
	p.Groups = append(p.Groups, name)
	return &syntax.Regexp{Op: syntax.OpCapture, Cap: len(p.Groups) - 1, Name: name}
}

func (p *parser) groupName() string {
	name := p.until(">", "group name")
	invalid := func(r rune) bool { return !ASCIIWord().Has(r) && !strings.ContainsRune(".[]", r) }
	if name == "" || strings.ContainsAny(name[:1], "0123456789.[]") || strings.ContainsFunc(name, invalid) {
		p.fail("invalid group name %q: use a letter, then letters, digits and _", name)
	} else if slices.Contains(p.Groups, name) {
		p.fail("two groups are named %q", name)
	}
	return name
}

// setFlags reads the rest of "(?flags)" or "(?flags:", and returns the last character.
func (p *parser) setFlags() rune {
	const letters = "imsUux"
	f := &p.flags
	fields := [...]*bool{&f.IgnoreCase, &f.LineAnchors, &f.DotAll, &f.Ungreedy, &f.Unicode, &f.Verbose}
	for seen := ""; p.rest != ""; {
		r := p.next()
		switch i := strings.IndexRune(letters, r); {
		case (r == ':' || r == ')' && seen != "") && !strings.HasSuffix(seen, "-"):
			return r
		case strings.ContainsRune(seen, r):
			p.fail("the flag %c is given twice", r)
		case i >= 0:
			*fields[i] = !strings.Contains(seen, "-")
		case r != '-':
			p.fail("%q is not a flag: the flags are %s", r, letters)
		}
		seen += string(r)
	}
	return 0
}
