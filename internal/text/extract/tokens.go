package extract

import (
	"bufio"
	"bytes"
	"errors"
	entities "html"
	"io"
	"strings"

	"golang.org/x/net/html"
)

// tokenBound limits a tag, or a run of text without one, which the tokeniser holds whole.
var tokenBound = bound{64 << 20, 4, "oversized: a single tag or run of text has over %d MiB"}

// tokenise calls each for every token of source, until the end or an error.
func tokenise(source io.Reader, xml bool, memory Memory, each func(*html.Tokenizer, html.TokenType) error) error {
	const byteOrderMark = "\ufeff"
	buffered := bufio.NewReader(source)
	start, err := buffered.Peek(len(byteOrderMark))
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if string(start) == byteOrderMark {
		_, _ = buffered.Discard(len(start))
	}
	tokens := html.NewTokenizer(shortReads{buffered})
	tokens.SetMaxBuf(int(tokenBound.limit(memory)))
	tokens.AllowCDATA(xml)
	for kind := tokens.Next(); kind != html.ErrorToken; kind = tokens.Next() {
		if err := each(tokens, kind); err != nil {
			return err
		}
	}
	switch err := tokens.Err(); {
	case errors.Is(err, html.ErrBufferExceeded):
		return tokenBound.exceeded(memory)
	case !errors.Is(err, io.EOF):
		return err
	}
	return nil
}

// shortReads keeps the tokeniser coming back to its source, which is where a cancelled
// context is noticed. Within a long tag it would otherwise take tens of MiB at a time.
type shortReads struct{ io.Reader }

func (s shortReads) Read(p []byte) (int, error) { return s.Reader.Read(p[:min(len(p), 256<<10)]) }

func isTag(kind html.TokenType) bool {
	return kind == html.StartTagToken || kind == html.EndTagToken || kind == html.SelfClosingTagToken
}

// localName returns the name of the current tag in small letters, without a namespace prefix.
func localName(tokens *html.Tokenizer) []byte {
	name, _ := tokens.TagName()
	return name[bytes.LastIndexByte(name, ':')+1:]
}

// unescape uses the standard library's table of entities, which is built on first use. That of
// x/net is built when the program starts, unless nothing calls Text, TagAttr, Token or UnescapeString.
func unescape(text []byte) []byte {
	if bytes.IndexByte(text, '&') < 0 {
		return text
	}
	return []byte(entities.UnescapeString(string(text)))
}

// textOf returns the content of the current text token of an XML part.
func textOf(tokens *html.Tokenizer) []byte {
	if literal, ok := bytes.CutPrefix(tokens.Raw(), []byte("<![CDATA[")); ok {
		return bytes.TrimSuffix(literal, []byte("]]>"))
	}
	return unescape(tokens.Raw())
}

// attributesOf returns those of the current tag of an XML part, by name in small letters.
func attributesOf(tokens *html.Tokenizer) map[string]string {
	const spaces = " \t\r\n"
	attributes := map[string]string{}
	for rest := string(tokens.Raw()); ; {
		quote := strings.IndexAny(rest, `"'`)
		if quote < 0 {
			return attributes
		}
		name := strings.TrimRight(rest[:quote], "="+spaces)
		var value string
		value, rest, _ = strings.Cut(rest[quote+1:], rest[quote:quote+1])
		attributes[strings.ToLower(name[strings.LastIndexAny(name, spaces)+1:])] = entities.UnescapeString(value)
	}
}
