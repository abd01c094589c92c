package evidence

import (
	"bytes"
	"encoding/binary"
	"iter"
	"math/bits"
	"slices"

	"github.com/zeebo/xxh3"
)

// A Definition is a place where source code defines a name.
type Definition struct {
	Key    Key
	Kinds  Kinds
	Offset int // of the name in the text
}

// A Key stands for a name in any letter case. It is a hash, which is short to store.
// Two names of one key would be mixed up in ranking, but never in matching.
type Key uint32

// Kinds is a set of the ways in which a file defines a name: for each of three
// styles of letter case, whether at the top level and whether inside a type.
// The stored index holds these values.
type Kinds uint8

// The kinds, in every style of letter case.
const (
	TopLevel Kinds = 0b010101
	Member   Kinds = 0b101010
)

// Identify returns the key of a name, and the kinds of definition in its style of letter case.
func Identify(name []byte) (Key, Kinds) {
	var buffer [64]byte
	style := Kinds(0b11) // readFile
	letters := name
	for len(letters) > 0 && (letters[0] == '_' || letters[0] == '$') {
		letters = letters[1:]
	}
	if len(letters) > 0 && isUpper(letters[0]) {
		if style = 0b1100; !slices.ContainsFunc(letters, isLower) { // ReadFile
			style = 0b110000 // READ_FILE
		}
	}
	return Key(xxh3.Hash(appendLower(buffer[:0], name))), style
}

// IsName reports whether a text could be a name in source code.
func IsName(text []byte) bool {
	return len(text) > 0 && nameLength(text) == len(text) && !isDigit(text[0])
}

// Definitions yields those of a document, as in its profile. It reads the text only as far as it must.
func Definitions(doc Document) iter.Seq[Definition] {
	return func(yield func(Definition) bool) {
		f, yielded := newDefinitionFinder(nil, doc.Text, doc.syntax()), 0
		for f.nextLine() {
			for ; yielded < len(f.found); yielded++ {
				if !yield(f.found[yielded]) {
					return
				}
			}
		}
	}
}

// How many definitions are kept of one file. Headers that list a device's registers
// have macros by the hundred thousand, which would double the size of the evidence.
const (
	mostDefinitions = 20_000
	mostMacros      = 500
)

// A definitionFinder goes through source code line by line. It parses nothing, and
// relies on the way in which code is usually laid out.
type definitionFinder struct {
	syntax syntax
	text   []byte
	rest   []byte // of the text, still to examine
	found  []Definition
	macros int
	inList bool // within Go's const ( … ), var ( … ) or type ( … )
}

func newDefinitionFinder(dst []Definition, text []byte, s syntax) definitionFinder {
	f := definitionFinder{syntax: s, text: text[:len(text):len(text)], found: dst}
	if s.isSource() {
		f.rest = f.text
	}
	return f
}

func appendDefinitions(dst []Definition, text []byte, s syntax) []Definition {
	f := newDefinitionFinder(dst, text, s)
	for more := true; more; {
		more = f.nextLine()
	}
	return f.found
}

// nextLine examines a line, and reports whether there was one.
func (f *definitionFinder) nextLine() bool {
	if len(f.rest) == 0 || len(f.found) >= mostDefinitions {
		return false
	}
	line, next := cutLine(f.rest)
	switch {
	case len(line) == 0:
	case f.syntax == goSource:
		f.goLine(line)
	case f.syntax != cSource || line[0] > ' ':
		f.line(line, f.rest)
	}
	if f.rest = next; f.syntax == cSource {
		f.rest = f.skipLines(f.rest)
	}
	return true
}

// skipLines passes over lines of C that cannot define anything, which most cannot: those that are empty or indented,
// and directives once there are enough macros. It tests eight bytes at a time, and may stop early at the text's end.
func (f *definitionFinder) skipLines(text []byte) []byte {
	const eachByte, topBits = 0x0101010101010101, 0x8080808080808080
	highest := byte(' ') // of the first bytes of those lines
	if f.macros == mostMacros {
		highest = '#'
	}
	if len(text) == 0 || text[0] > highest {
		return text
	}
	toTop, at := uint64(0x7f-highest)*eachByte, 0
	for ; at+9 <= len(text); at += 8 {
		window := (*[9]byte)(text[at : at+9])
		x, next := binary.LittleEndian.Uint64(window[:])^'\n'*eachByte, binary.LittleEndian.Uint64(window[1:])
		lineEnds, higher := ^(x&^topBits + 0x7f*eachByte | x), next&^topBits+toTop|next
		if found := lineEnds & higher & topBits; found != 0 {
			return text[at+bits.TrailingZeros64(found)/8+1:]
		}
	}
	_, rest := cutLine(text[at:])
	return rest
}

// add takes the name, if any, at the start of a slice of the text.
func (f *definitionFinder) add(at []byte, member bool) {
	name := at[:nameLength(at)]
	if len(name) == 0 || isDigit(name[0]) || string(name) == "_" {
		return
	}
	key, kinds := Identify(name)
	if member {
		kinds &= Member
	} else {
		kinds &= TopLevel
	}
	f.found = append(f.found, Definition{key, kinds, cap(f.text) - cap(at)})
}

func (f *definitionFinder) goLine(line []byte) {
	if line[0] == '\t' {
		if f.inList {
			f.addList(line[1:])
		}
		return
	}
	word, rest := cutWord(line)
	switch f.inList = false; string(word) {
	case "func":
		if _, method, ok := bytes.Cut(rest, []byte(") ")); ok && hasPrefix(rest, "(") {
			f.add(method, true)
		} else {
			f.add(rest, false)
		}
	case "type", "var", "const":
		f.inList = string(bytes.TrimSpace(rest)) == "(" || hasPrefix(rest, "( //")
		f.addList(rest)
	}
}

// addList adds each name of a list such as `a, b = 1, 2`.
func (f *definitionFinder) addList(list []byte) {
	for more := true; more && len(f.found) < mostDefinitions; {
		f.add(list, false)
		list, more = bytes.CutPrefix(list[nameLength(list):], []byte(", "))
	}
}

// line examines a line in any language but Go. The text from its start on is in ahead.
func (f *definitionFinder) line(line, ahead []byte) {
	code := trimBlanks(line)
	indented := len(code) < len(line)
	if hasPrefix(code, "#") && (f.syntax == cSource || f.syntax == javaSource) {
		f.directive(code[1:])
		return
	}
	if hasPrefix(line, "} ") && f.syntax == cSource { // the end of a typedef
		if _, rest := cutWord(line[2:]); hasPrefix(rest, ";") {
			f.add(line[2:], false)
		}
		return
	}
	word, rest := cutWord(code)
	for isModifier(word) && len(rest) > 0 {
		if hasPrefix(rest, "(crate) ") || hasPrefix(rest, "(super) ") {
			rest = rest[len("(crate) "):]
		}
		word, rest = cutWord(rest)
	}
	if len(word) == 0 || isStatement(word) || f.afterKeyword(word, rest, indented) {
		return
	}
	assigns := hasPrefix(rest, "=") && !hasPrefix(rest, "==") || hasPrefix(rest, "<-")
	switch {
	case f.syntax == scriptSource && assigns && !indented, f.syntax == shellSource && hasPrefix(rest, "()"):
		f.add(word, false)
	case f.syntax == cSource || f.syntax == javaSource:
		f.function(code, ahead[len(line)-len(code):], indented)
	}
}

// directive examines what follows the # of a line for C's preprocessor.
func (f *definitionFinder) directive(code []byte) {
	if f.macros == mostMacros {
		return
	}
	if word, rest := cutWord(trimBlanks(code)); string(word) == "define" {
		f.macros++
		f.add(rest, false)
	}
}

// afterKeyword adds the name that follows a keyword such as def or class. It
// reports whether the line has been dealt with.
func (f *definitionFinder) afterKeyword(keyword, rest []byte, indented bool) bool {
	name, after := cutWord(rest)
	switch string(keyword) {
	case "def", "defp", "fn", "fun", "func", "function", "sub", "proc", "rpc":
		if hasPrefix(after, ".") || hasPrefix(after, ":") && f.syntax == scriptSource { // self.name, Module:name
			rest, indented = after[1:], true
		}
		f.add(bytes.TrimLeft(rest, "*& "), indented)
	case "struct", "union", "enum", "class":
		if string(name) == "class" {
			rest = after
		} else if f.syntax != scriptSource && !opensType(after) {
			return false // a variable or function of that type
		}
		f.add(rest, false)
	case "interface", "trait", "protocol", "object", "record", "module", "defmodule", "message", "service", "type":
		if f.syntax == cSource {
			return false
		}
		f.add(rest, false)
	case "macro_rules":
		f.add(bytes.TrimLeft(rest, "! "), false)
	case "typedef":
		if bytes.HasSuffix(rest, []byte(";")) && !bytes.Contains(rest, []byte("(")) {
			f.add(rest[bytes.LastIndexAny(rest, " \t*")+1:], false)
		} else {
			f.afterKeyword(name, after, indented)
		}
	case "const", "let", "var", "val":
		switch {
		case string(name) == "fn":
			f.add(after, indented)
		case f.syntax == cSource || !hasPrefix(after, "=") && !hasPrefix(after, ":"):
			return false
		case !indented:
			f.add(rest, false)
		}
	default:
		return false
	}
	return true
}

// opensType reports whether what follows `struct Name` or `class Name` begins its definition.
func opensType(after []byte) bool {
	word, _ := cutWord(after)
	switch string(word) {
	case "extends", "implements", "final", "with":
		return true
	}
	return len(after) == 0 || bytes.IndexByte([]byte("{:<("), after[0]) >= 0
}

// function adds the name before a line's first bracket, if a body follows the parameters.
func (f *definitionFinder) function(code, ahead []byte, indented bool) {
	open := bytes.IndexByte(code, '(')
	isExpression := func(c byte) bool { return c == '=' || c == '"' || c == '/' || c == '.' }
	if open < 0 || slices.ContainsFunc(code[:open], isExpression) || !hasBody(ahead[open:]) {
		return
	}
	head := bytes.TrimRight(code[:open], " ")
	start := len(head)
	for start > 0 && isNameByte(head[start-1]) {
		start--
	}
	if start == 0 && !slices.ContainsFunc(head, isLower) {
		return // a macro that defines something else
	}
	f.add(head[start:], indented || bytes.HasSuffix(head[:start], []byte("::")))
}

// hasBody reports whether a list of parameters is followed by a brace.
func hasBody(text []byte) bool {
	const longestHead = 1 << 10
	depth := 0
	for _, c := range text[:min(len(text), longestHead)] {
		switch {
		case c == '(':
			depth++
		case c == ')':
			depth--
		case c == ';' || depth < 0 || depth == 0 && (c == '}' || c == '=' || c == '#'):
			return false
		case c == '{' && depth == 0:
			return true
		}
	}
	return false
}

func isModifier(word []byte) bool {
	switch string(word) {
	case "pub", "public", "private", "protected", "internal", "export", "default", "declare", "static", "final",
		"abstract", "sealed", "partial", "open", "override", "async", "suspend", "unsafe", "inline", "local":
		return true
	}
	return false
}

func isStatement(word []byte) bool {
	switch string(word) {
	case "if", "else", "for", "foreach", "while", "do", "switch", "case", "try", "catch", "return", "throw", "new",
		"await", "yield", "using", "lock", "synchronized", "import", "super":
		return true
	}
	return false
}

// cutWord returns the name at the start of a text, and what follows it and any blanks.
func cutWord(text []byte) (word, rest []byte) {
	n := nameLength(text)
	return text[:n], trimBlanks(text[n:])
}

func trimBlanks(text []byte) []byte {
	for len(text) > 0 && (text[0] == ' ' || text[0] == '\t') {
		text = text[1:]
	}
	return text
}

func nameLength(text []byte) (n int) {
	for n < len(text) && isNameByte(text[n]) {
		n++
	}
	return n
}

func isNameByte(c byte) bool { return nameBytes[c] }

// nameBytes is a table because a chain of tests would be mispredicted several times in each name.
var nameBytes = func() (table [256]bool) {
	for i := range table {
		c := byte(i)
		table[c] = isLower(c) || isUpper(c) || c == '_' || isDigit(c) || c == '$' || c >= 0x80
	}
	return table
}()
