package pattern

import (
	"regexp/syntax"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

const noBackReferences = "back-references are not supported, as matching must take linear time"

// assertion reads the letter of \A, \z, \b or \B, or returns nil.
func (p *parser) assertion() *syntax.Regexp {
	var flags syntax.Flags
	if !p.flags.Unicode {
		flags = ASCII
	}
	switch {
	case p.take("A"):
		return &syntax.Regexp{Op: syntax.OpBeginText}
	case p.take("z"):
		return &syntax.Regexp{Op: syntax.OpEndText}
	case p.take("b"):
		return &syntax.Regexp{Op: syntax.OpWordBoundary, Flags: flags}
	case p.take("B"):
		return &syntax.Regexp{Op: syntax.OpNoWordBoundary, Flags: flags}
	}
	return nil
}

// namedClass reads what follows the backslash of \d, \s, \w, \p or their negations, if that is next.
func (p *parser) namedClass() (s Set, ok bool) {
	if p.rest == "" || strings.IndexByte("dswpDSWP", p.rest[0]) < 0 {
		return nil, false
	}
	letter := p.next()
	negated := unicode.IsUpper(letter)
	if letter = unicode.ToLower(letter); letter != 'p' {
		s = perlClass(letter, p.flags.Unicode)
	} else {
		name := string(p.next())
		if name == "{" {
			name = p.until("}", "Unicode class")
		}
		negated = negated != strings.Contains(name, "!=")
		if s, ok = property(strings.Replace(name, "!=", "=", 1)); !ok {
			p.fail("unknown Unicode class %q: name a general category, such as Lu, or a script, such as Greek", name)
		} else if !p.flags.Unicode {
			p.fail(`\p is not allowed with Unicode off`)
		}
		s = p.fold(s).Intersect(codePoints())
	}
	if negated {
		s = p.complement(s)
	}
	return s, true
}

// escape reads what follows the backslash of one character. With Unicode off, the result is a byte.
func (p *parser) escape() rune {
	if p.rest == "" {
		p.fail(`a backslash ends the pattern: write \\ for the character`)
		return 0
	}
	r := p.next()
	switch i := strings.IndexRune("aftnrv", r); {
	case i >= 0:
		return p.character(rune("\a\f\t\n\r\v"[i]))
	case r == 'x':
		return p.hexadecimal(2)
	case r == 'u':
		return p.hexadecimal(4)
	case r == 'U':
		return p.hexadecimal(8)
	case '0' <= r && r <= '9' || r == 'k':
		p.fail(noBackReferences)
	case r == '<' || r == '>':
		p.fail(`unknown escape \%c: write \b for the edge of a word`, r)
	case r >= utf8.RuneSelf || unicode.IsLetter(r):
		p.fail(`unknown escape \%c`, r)
	}
	return p.character(r)
}

// hexadecimal reads a code in braces, or else of the given number of digits.
func (p *parser) hexadecimal(width int) rune {
	var digits string
	braces := p.take("{")
	if braces {
		digits = p.until("}", "character code")
	} else if len(p.rest) >= width {
		digits, p.rest = p.rest[:width], p.rest[width:]
	}
	code, err := strconv.ParseUint(digits, 16, 31)
	if err != nil || !utf8.ValidRune(rune(code)) {
		p.fail(`invalid character code: write it as \x7F or \x{10FFFF}`)
		return 0
	}
	if !p.flags.Unicode && !braces && width == 2 {
		p.HasLiteral, p.HasUpper = true, p.HasUpper || unicode.IsUpper(rune(code))
		return rune(code)
	}
	return p.character(rune(code))
}
