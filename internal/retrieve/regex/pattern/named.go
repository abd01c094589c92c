package pattern

import (
	"strings"
	"sync"
	"unicode"
)

// codePoints returns all that UTF-8 can encode.
func codePoints() Set { return Set{0, 0xD7FF, 0xE000, unicode.MaxRune} }

var word struct {
	once sync.Once
	set  Set
}

// Word returns the runes of \w, as Unicode Technical Standard 18 defines it.
func Word() Set {
	word.once.Do(func() {
		word.set = fromTables(unicode.Join_Control, unicode.Pc, unicode.Nl, unicode.Nd, unicode.Other_Alphabetic,
			unicode.M, unicode.L)
	})
	return word.set
}

// ASCIIWord returns the runes of (?-u:\w).
func ASCIIWord() Set { return Set{'0', '9', 'A', 'Z', '_', '_', 'a', 'z'} }

func fromTables(tables ...*unicode.RangeTable) (all Set) {
	for _, table := range tables {
		s := make(Set, 0, 3*(len(table.R16)+len(table.R32)))
		add := func(lo, hi, stride rune) {
			if stride == 1 {
				s = s.extend(lo, hi)
				return
			}
			for r := lo; r <= hi; r += stride {
				s = s.extend(r, r)
			}
		}
		for _, r := range table.R16 {
			add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
		}
		for _, r := range table.R32 {
			add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
		}
		all = all.union(s)
	}
	return all
}

// perlClass returns \d, \s or \w.
func perlClass(letter rune, isUnicode bool) Set {
	switch {
	case letter == 'd' && isUnicode:
		return fromTables(unicode.Nd)
	case letter == 'd':
		return posixClass("digit")
	case letter == 's' && isUnicode:
		return fromTables(unicode.White_Space)
	case letter == 's':
		return posixClass("space")
	case isUnicode:
		return Word()
	}
	return ASCIIWord()
}

// posixClass returns [:name:], which is empty if there is no such class.
func posixClass(name string) Set {
	return Set(map[string]string{
		"alnum": "09AZaz", "alpha": "AZaz", "ascii": "\x00\x7F", "blank": "\t\t  ", "cntrl": "\x00\x1F\x7F\x7F",
		"digit": "09", "graph": "!~", "lower": "az", "print": " ~", "punct": "!/:@[`{~", "space": "\t\r  ",
		"upper": "AZ", "word": "09AZ__az", "xdigit": "09AFaf",
	}[name])
}

// property returns \p{name}: a general category, a script or a binary property.
func property(name string) (Set, bool) {
	key, value, hasKey := strings.Cut(strings.Replace(name, ":", "=", 1), "=")
	if !hasKey {
		value = key
	}
	key, value = looseName(key), looseName(value)
	if !hasKey || key == "gc" || key == "generalcategory" {
		if short, ok := lookUp(unicode.CategoryAliases, value); ok {
			return fromTables(unicode.Categories[short]), true
		}
		if table, ok := lookUp(unicode.Categories, value); ok {
			return fromTables(table), true
		}
	}
	if !hasKey || key == "sc" || key == "script" {
		if table, ok := lookUp(unicode.Scripts, value); ok {
			return fromTables(table), true
		}
	}
	if hasKey {
		return nil, false
	}
	if table, ok := lookUp(unicode.Properties, value); ok {
		return fromTables(table), true
	}
	return derivedProperty(value)
}

func derivedProperty(name string) (Set, bool) {
	switch name {
	case "any":
		return codePoints(), true
	case "ascii":
		return posixClass(name), true
	case "assigned":
		return codePoints().minus(fromTables(unicode.Cn)), true
	case "alphabetic", "alpha":
		return fromTables(unicode.L, unicode.Nl, unicode.Other_Alphabetic, unicode.Other_Lowercase,
			unicode.Other_Uppercase), true
	case "lowercase", "lower":
		return fromTables(unicode.Ll, unicode.Other_Lowercase), true
	case "uppercase", "upper":
		return fromTables(unicode.Lu, unicode.Other_Uppercase), true
	case "cased":
		return fromTables(unicode.LC, unicode.Other_Lowercase, unicode.Other_Uppercase), true
	case "math":
		return fromTables(unicode.Sm, unicode.Other_Math), true
	case "space", "wspace":
		return fromTables(unicode.White_Space), true
	}
	return nil, false
}

// looseName drops what does not count in the name of a property: case, separators and a leading "is".
func looseName(name string) string {
	return strings.TrimPrefix(strings.Map(func(r rune) rune {
		if r == ' ' || r == '_' || r == '-' {
			return -1
		}
		return unicode.ToLower(r)
	}, name), "is")
}

func lookUp[V any](byName map[string]V, loose string) (none V, ok bool) {
	for name, value := range byName {
		if looseName(name) == loose {
			return value, true
		}
	}
	return none, false
}
