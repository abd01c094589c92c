package extract

import (
	"bytes"
	"strconv"

	"golang.org/x/net/html"
)

// node is a start tag, an end tag or a piece of text in an XML part. It is valid during the call that receives it.
// An empty element such as <br/> comes as a start tag and an end tag.
type node struct {
	kind         nodeKind
	prefix, name []byte // of a tag, in small letters
	text         []byte // without entities
	attributes   []byte // of a start tag, as they stand in the source
	skipped      int    // how many of the open elements are being skipped
}

type nodeKind uint8

const (
	startTag nodeKind = iota
	endTag
	textNode
)

func (n *node) starts(name string) bool { return n.kind == startTag && string(n.name) == name }

func (n *node) ends(name string) bool { return n.kind == endTag && string(n.name) == name }

// skip leaves out the rest of the element that n starts, with its end tag.
func (n *node) skip() { n.skipped = 1 }

// attribute returns the value of the first attribute with this name after any prefix, in any case.
// A name that starts with a colon needs a prefix.
func (n *node) attribute(name string) []byte {
	for rest := n.attributes; ; {
		quote := bytes.IndexAny(rest, `"'`)
		if quote < 0 {
			return nil
		}
		key := bytes.TrimRight(rest[:quote], "= \t\r\n")
		var value []byte
		value, rest, _ = bytes.Cut(rest[quote+1:], rest[quote:quote+1])
		start := len(key) - len(name)
		if start >= 0 && bytes.EqualFold(key[start:], []byte(name)) &&
			(name[0] == ':' || start == 0 || key[start-1] <= ' ' || key[start-1] == ':') {
			return unescape(value)
		}
	}
}

// number returns the value of an attribute that is a whole number, or else 0.
func (n *node) number(name string) int {
	value, _ := strconv.Atoi(string(n.attribute(name)))
	return value
}

// walk calls visit for every node of an XML part, in order.
func (c *container) walk(part string, visit func(*node) error) error {
	var n node
	var name []byte
	return c.scan(part, func(tokens *html.Tokenizer, kind html.TokenType) error {
		tokens.NextIsNotRawText()
		switch {
		case n.skipped > 0 && kind == html.StartTagToken:
			n.skipped++
		case n.skipped > 0 && kind == html.EndTagToken:
			n.skipped--
		case n.skipped > 0:
		case kind == html.TextToken:
			n = node{kind: textNode, text: textOf(tokens)}
			return visit(&n)
		case isTag(kind):
			name = n.parseTag(tokens.Raw(), name[:0])
			if err := visit(&n); err != nil || kind != html.SelfClosingTagToken {
				return err
			}
			if n.skipped == 0 {
				n.kind = endTag
				return visit(&n)
			}
			n.skipped = 0
		}
		return nil
	})
}

// parseTag sets n from the source of a tag. It keeps the name in buffer, which it returns.
func (n *node) parseTag(raw, buffer []byte) []byte {
	const longestName = 64 // no longer one means anything
	*n = node{kind: startTag}
	if raw = raw[1:]; raw[0] == '/' {
		n.kind, raw = endTag, raw[1:]
	}
	local := 0
	for _, b := range raw[:min(len(raw), longestName)] {
		if b <= ' ' || b == '/' || b == '>' {
			break
		}
		if 'A' <= b && b <= 'Z' {
			b += 'a' - 'A'
		}
		if buffer = append(buffer, b); b == ':' {
			local = len(buffer)
		}
	}
	n.prefix, n.name, n.attributes = buffer[:max(local-1, 0)], buffer[local:], raw[len(buffer):]
	return buffer
}
