package charset

import (
	"bytes"
	"slices"
	"strings"
)

const spaces = " \t\n\f\r"

// declared returns the legacy encoding that an XML declaration or an HTML <meta> element names, if any.
// A claim of Unicode is left out, since the bytes are already known not to be Unicode.
func declared(head []byte, hints Hints) Encoding {
	name := legacyOnly(xmlEncoding(head))
	if hints.HTML && (name == "" || !hints.XML) {
		if meta := legacyOnly(metaEncoding(head)); meta != "" {
			return meta
		}
	}
	return name
}

func legacyOnly(name Encoding) Encoding {
	if name == UTF8 || name.isWide() {
		return ""
	}
	return name
}

// xmlEncoding reads the declaration with which an XML text may start.
func xmlEncoding(head []byte) Encoding {
	const longest = 8 << 10
	rest, ok := bytes.CutPrefix(head[:min(len(head), longest)], []byte("<?xml"))
	if !ok || !startsWithAny(rest, spaces) { // <?xml-stylesheet is another instruction
		return ""
	}
	rest, _, _ = bytes.Cut(rest, []byte(">"))
	_, rest, _ = bytes.Cut(rest, []byte("encoding"))
	if rest, ok = afterEquals(rest); !ok || !startsWithAny(rest, `"'`) {
		return ""
	}
	label, _ := cutValue(rest, "")
	if bytes.ContainsAny(label, spaces) {
		return ""
	}
	name, _ := Lookup(string(label)) // an unknown name declares nothing
	return name
}

// metaEncoding follows the HTML standard's "prescan a byte stream to determine its encoding". Like the parser of
// a browser, and unlike the prescan, it goes on after 1,024 bytes and sees no tags in a script or other raw text.
func metaEncoding(rest []byte) Encoding {
	for len(rest) > 0 {
		_, rest, _ = bytes.Cut(rest, []byte("<"))
		switch {
		case bytes.HasPrefix(rest, []byte("!--")):
			_, rest, _ = bytes.Cut(rest[1:], []byte("-->")) // <!--> is a whole comment
		case startsWithLetter(bytes.TrimPrefix(rest, []byte("/"))):
			var t tag
			t, rest = cutTag(rest)
			if name := t.encoding(); name != "" {
				return name
			}
			rest = t.skipRawText(rest)
		case startsWithAny(rest, "!/?"):
			_, rest, _ = bytes.Cut(rest, []byte(">"))
		}
	}
	return ""
}

// tag is an HTML tag, with the attributes that can declare an encoding. Those that it lacks are nil.
type tag struct {
	name                        string // in small letters; that of an end tag starts with a slash
	charset, httpEquiv, content []byte
	selfClosing                 bool
}

// cutTag takes the text after a "<". A tag that does not end has no name.
func cutTag(text []byte) (t tag, rest []byte) {
	name, rest := cutName(text, spaces+"/>")
	t.name = strings.ToLower(string(name))
	for {
		t.selfClosing = bytes.HasPrefix(bytes.TrimLeft(rest, spaces), []byte("/>"))
		if rest = bytes.TrimLeft(rest, spaces+"/"); len(rest) == 0 {
			return tag{}, nil
		} else if rest[0] == '>' {
			return t, rest[1:]
		}
		value := []byte{}
		name, rest = cutName(rest, spaces+"/>=")
		if after, ok := afterEquals(rest); ok {
			value, rest = cutValue(after, spaces+">")
		}
		switch is := func(word string) bool { return bytes.EqualFold(name, []byte(word)) }; {
		case is("charset") && t.charset == nil:
			t.charset = value
		case is("http-equiv") && t.httpEquiv == nil:
			t.httpEquiv = value
		case is("content") && t.content == nil:
			t.content = value
		}
	}
}

func (t tag) encoding() Encoding {
	switch {
	case t.name != "meta":
		return ""
	case t.charset != nil:
		return lookupLabel(t.charset)
	case !bytes.EqualFold(t.httpEquiv, []byte("content-type")):
		return ""
	}
	for rest, found := bytes.ToLower(t.content), true; found; {
		_, rest, found = bytes.Cut(rest, []byte("charset"))
		if value, ok := afterEquals(rest); ok {
			label, _ := cutValue(value, spaces+";")
			return lookupLabel(label)
		}
	}
	return ""
}

// skipRawText returns the text from the element's end tag on, if what it holds is not markup.
func (t tag) skipRawText(rest []byte) []byte {
	if t.selfClosing || !slices.Contains([]string{"script", "style", "title", "textarea", "xmp"}, t.name) {
		return rest
	}
	for {
		at := bytes.Index(rest, []byte("</"))
		if at < 0 {
			return nil
		}
		name, n := rest[at+2:], len(t.name)
		if len(name) > n && bytes.EqualFold(name[:n], []byte(t.name)) && startsWithAny(name[n:], spaces+"/>") {
			return rest[at:]
		}
		rest = name
	}
}

// cutName cuts text before the first of ends that is not its first byte.
func cutName(text []byte, ends string) (name, rest []byte) {
	if at := bytes.IndexAny(text[1:], ends); at >= 0 {
		return text[:at+1], text[at+1:]
	}
	return text, nil
}

// cutValue cuts off a value in quotes, or else one that stops before any of ends. An unclosed quote gives none.
func cutValue(text []byte, ends string) (value, rest []byte) {
	if startsWithAny(text, `"'`) {
		if value, rest, closed := bytes.Cut(text[1:], text[:1]); closed {
			return value, rest
		}
		return nil, nil
	}
	if at := bytes.IndexAny(text, ends); at >= 0 {
		return text[:at], text[at:]
	}
	return text, nil
}

func afterEquals(text []byte) (rest []byte, found bool) {
	rest, found = bytes.CutPrefix(bytes.TrimLeft(text, spaces), []byte("="))
	return bytes.TrimLeft(rest, spaces), found
}

func startsWithAny(text []byte, set string) bool {
	return len(text) > 0 && strings.IndexByte(set, text[0]) >= 0
}

func startsWithLetter(text []byte) bool {
	return len(text) > 0 && 'a' <= text[0]|0x20 && text[0]|0x20 <= 'z'
}
