package pattern

import (
	"regexp/syntax"
	"slices"
	"strings"
	"unicode/utf8"
)

// maxRanges limits the size of all classes together. \w has about 800 ranges.
const maxRanges = 2_000_000

// class reads what follows an opening bracket. With Unicode off, the result is a set of bytes.
func (p *parser) class() Set {
	p.descend()
	negated := p.more() && p.take("^")
	var leading Set // characters that are not special at the start
	if p.more() && p.take("]") {
		leading = Set{']', ']'}
	}
	for !leading.Has(']') && p.more() && p.take("-") {
		leading = Set{'-', '-'}
	}
	s := p.classItems(leading)
	for p.rest != "" && p.rest[0] != ']' {
		operator := p.next()
		p.next()
		switch t := p.classItems(nil); operator {
		case '&':
			s = s.Intersect(t)
		case '-':
			s = s.minus(t)
		case '~':
			s = s.minus(t).union(t.minus(s))
		}
	}
	if !p.take("]") {
		p.fail(`unclosed class: write \[ for a bracket, or use --fixed-strings`)
	}
	if p.depth--; negated {
		return p.complement(s)
	}
	return s
}

// classItems reads up to a closing bracket or a set operator, and returns the union of written and the items.
func (p *parser) classItems(written Set) Set {
	var classes Set // already folded
	for p.more() && p.rest[0] != ']' && !slices.Contains([]string{"&&", "--", "~~"}, p.rest[:min(2, len(p.rest))]) {
		if p.take("[") {
			classes = classes.union(p.nestedClass())
			continue
		}
		lo, s, isClass := p.classAtom()
		hi := lo
		if p.takeRangeDash() {
			var endsInClass bool
			if hi, _, endsInClass = p.classAtom(); isClass || endsInClass || hi < lo {
				p.fail(`invalid range: it must lead from one character to a later one; write \- for a hyphen`)
				break
			}
		}
		if isClass {
			classes = classes.union(s)
		} else {
			written = written.union(Set{lo, hi})
		}
	}
	return classes.union(p.fold(written).Intersect(codePoints()))
}

// takeRangeDash reads a hyphen unless it ends the class or starts the operator "--".
func (p *parser) takeRangeDash() bool {
	p.more()
	before := p.rest
	if p.take("-") && p.more() && p.rest[0] != ']' && p.rest[0] != '-' {
		return true
	}
	p.rest = before
	return false
}

func (p *parser) classAtom() (r rune, s Set, isClass bool) {
	if !p.take(`\`) {
		return p.character(p.next()), nil, false
	}
	if s, ok := p.namedClass(); ok {
		return 0, s, true
	}
	return p.escape(), nil, false
}

// nestedClass reads what follows an opening bracket inside a class: [:alpha:], [:^alpha:] or another class.
func (p *parser) nestedClass() Set {
	before := p.rest
	if p.take(":") {
		negated := p.take("^")
		name, _, _ := strings.Cut(p.rest, ":")
		if s := posixClass(name); len(s) > 0 && p.take(name+":]") {
			if negated {
				return p.complement(p.fold(s))
			}
			return p.fold(s)
		}
	}
	p.rest = before
	return p.class()
}

// fold adds the other cases to s if case is ignored.
func (p *parser) fold(s Set) Set {
	switch {
	case !p.flags.IgnoreCase || len(s) == 0:
		return s
	case p.flags.Unicode:
		return s.folded()
	}
	letters := posixClass("alpha")
	return s.union(s.Intersect(letters).folded().Intersect(letters))
}

func (p *parser) complement(s Set) Set {
	if p.flags.Unicode {
		return codePoints().minus(s)
	}
	return Set{0, 0xFF}.minus(s)
}

func (p *parser) classNode(s Set) *syntax.Regexp {
	if len(s) == 0 {
		p.fail("the class matches no character")
	}
	if p.ranges += len(s) / 2; p.ranges > maxRanges {
		p.fail("too large: the classes hold more than %d ranges; (?-u) makes \\w and the like small", maxRanges)
	}
	if p.flags.Unicode {
		return Class(s)
	}
	raw := s.Intersect(Set{utf8.RuneSelf, 0xFF})
	for i := range raw {
		raw[i] += RawByte
	}
	return Class(append(s.Intersect(posixClass("ascii")), raw...))
}
