package extract

import (
	"bufio"
	"encoding/hex"
	"strconv"
	"strings"
)

// pdfKind is the type of a value in a PDF's syntax (ISO 32000-1, section 7.3).
type pdfKind uint8

const (
	pdfNothing pdfKind = iota // a missing value, or the end of the input
	pdfKeyword                // also a real number, and the ] or >> that closes a list
	pdfInteger
	pdfName
	pdfString
	pdfReference
	pdfArray
	pdfDictionary
)

// pdfValue is one value of a PDF.
type pdfValue struct {
	kind   pdfKind
	number int        // an integer, or the object that a reference names
	text   string     // a keyword, a name or the bytes of a string
	items  []pdfValue // of an array; of a dictionary, its keys and values in turn
}

func (v pdfValue) is(keyword string) bool { return v.kind == pdfKeyword && v.text == keyword }

// get returns the value of a key in a dictionary.
func (v pdfValue) get(key string) pdfValue {
	for i := 0; v.kind == pdfDictionary && i+1 < len(v.items); i += 2 {
		if v.items[i].text == key {
			return v.items[i+1]
		}
	}
	return pdfValue{}
}

// size is about the bytes of memory that the value takes.
func (v pdfValue) size() int64 {
	size := int64(pdfValueSize + len(v.text))
	for _, item := range v.items {
		size += item.size()
	}
	return size
}

// pdfValueSize allows for the spare capacity of a slice of values.
const pdfValueSize = 96

// pdfParser reads values. It makes what it can of bad syntax, and stops only at the end of its input,
// or when it has no room left.
type pdfParser struct {
	in     *bufio.Reader
	offset int64             // of the next byte
	wanted func(string) bool // which keys of dictionaries to keep
	room   int64             // bytes that the value being read may still take; negative once it is too large
	token  []byte
}

const (
	pdfSpaces     = "\x00\t\n\f\r "
	pdfDelimiters = pdfSpaces + "()<>[]{}/%"
)

func (p *pdfParser) next() (c byte, ok bool) {
	c, err := p.in.ReadByte()
	if err != nil || p.room < 0 {
		return 0, false
	}
	p.offset++
	return c, true
}

func (p *pdfParser) skip(n int) {
	n, _ = p.in.Discard(n) // next meets the same error
	p.offset += int64(n)
}

// accept consumes the next byte if it is in set.
func (p *pdfParser) accept(set string) (c byte, ok bool) {
	if ahead, _ := p.in.Peek(1); len(ahead) == 0 || strings.IndexByte(set, ahead[0]) < 0 {
		return 0, false
	}
	return p.next()
}

func (p *pdfParser) add(c byte) {
	p.token = append(p.token, c)
	p.room--
}

// addUntil adds bytes to the token up to, and without, the first that is in set.
func (p *pdfParser) addUntil(set string) {
	for c, ok := p.next(); ok; c, ok = p.next() {
		if strings.IndexByte(set, c) >= 0 {
			_ = p.in.UnreadByte() // it follows a read
			p.offset--
			return
		}
		p.add(c)
	}
}

// value reads the next value, at some depth within arrays and dictionaries.
func (p *pdfParser) value(depth int) pdfValue {
	p.room -= pdfValueSize
	for c, ok := p.next(); ok; c, ok = p.next() {
		p.token = p.token[:0]
		switch c {
		case 0, '\t', '\n', '\f', '\r', ' ':
		case '%':
			p.addUntil("\r\n")
		case '/':
			p.addUntil(pdfDelimiters)
			return pdfValue{kind: pdfName, text: string(p.token)}
		case '(':
			return pdfValue{kind: pdfString, text: p.literalString()}
		case '[':
			return p.list(pdfArray, depth)
		case '<':
			if _, double := p.accept("<"); double {
				return p.list(pdfDictionary, depth)
			}
			return pdfValue{kind: pdfString, text: p.hexString()}
		case '>':
			p.accept(">")
			return pdfValue{kind: pdfKeyword, text: "]"}
		case ']':
			return pdfValue{kind: pdfKeyword, text: "]"}
		default:
			p.add(c)
			p.addUntil(pdfDelimiters)
			if c >= '0' && c <= '9' {
				if number, err := strconv.Atoi(string(p.token)); err == nil {
					return pdfValue{kind: pdfInteger, number: number}
				}
			}
			return pdfValue{kind: pdfKeyword, text: string(p.token)}
		}
	}
	return pdfValue{}
}

// list reads the rest of an array or a dictionary.
func (p *pdfParser) list(kind pdfKind, depth int) pdfValue {
	const deepest = 64
	var items []pdfValue
	for depth < deepest {
		item, n := p.value(depth+1), len(items)
		if item.kind == pdfNothing || item.is("]") || item.is("endobj") {
			break
		}
		if item.is("R") && n >= 2 { // 12 0 R
			items, item = items[:n-2], pdfValue{kind: pdfReference, number: items[n-2].number}
			p.room += 2 * pdfValueSize
		}
		items = append(items, item)
	}
	if kind == pdfArray {
		return pdfValue{kind: kind, items: items}
	}
	dictionary := pdfValue{kind: kind}
	for ; len(items) >= 2; items = items[2:] {
		if p.wanted(items[0].text) {
			dictionary.items = append(dictionary.items, items[:2]...)
		}
	}
	return dictionary
}

// literalString reads the rest of a string in parentheses.
func (p *pdfParser) literalString() string {
	for open := 1; ; {
		c, ok := p.next()
		switch {
		case !ok || c == ')' && open == 1:
			return string(p.token)
		case c == '\\':
			p.escape()
			continue
		case c == '(':
			open++
		case c == ')':
			open--
		}
		p.add(c)
	}
}

// escape reads what follows a backslash in a string.
func (p *pdfParser) escape() {
	c, ok := p.next()
	switch at := strings.IndexByte("nrtbf", c); {
	case !ok, c == '\n': // the string goes on in the next line
	case c == '\r':
		p.accept("\n")
	case at >= 0:
		p.add("\n\r\t\b\f"[at])
	case '0' <= c && c <= '7':
		c -= '0'
		for range 2 {
			if digit, ok := p.accept("01234567"); ok {
				c = c<<3 | (digit - '0')
			}
		}
		p.add(c)
	default:
		p.add(c)
	}
}

// hexString reads the rest of a string in angle brackets.
func (p *pdfParser) hexString() string {
	for c, ok := p.next(); ok && c != '>'; c, ok = p.next() {
		if strings.IndexByte(pdfSpaces, c) < 0 {
			p.add(c)
		}
	}
	decoded, _ := hex.AppendDecode(nil, append(p.token, '0')) // a missing last digit is 0; a spare one is ignored
	return string(decoded)
}
