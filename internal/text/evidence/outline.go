package evidence

import (
	"bytes"
	"strings"
	"unicode/utf8"
)

// An outline is a document's title, headings and opening text.
type outline struct {
	title, headings, opening []byte
	titled                   bool // the document marks its title as one; otherwise that is its first line
}

func (o *outline) read(doc Document, s syntax) {
	*o = outline{title: o.title[:0], headings: o.headings[:0], opening: o.opening[:0]}
	text := bytes.TrimPrefix(doc.Text, []byte("\ufeff"))
	// A web page's title is often its first heading followed by the name of the site.
	if len(doc.Headings) == 0 || !strings.HasPrefix(doc.Title, strings.TrimRight(doc.Headings[0], " ¶#")) {
		o.setTitle([]byte(doc.Title))
	}
	for _, heading := range doc.Headings {
		o.addHeading([]byte(strings.TrimRight(heading, " ¶#"))) // the marks of links to headings
	}
	switch {
	case s.isSource():
		o.readComment(text)
	case s != data:
		o.readProse(text, s)
	}
	if !o.titled {
		o.title = append(o.title, clip(firstLine(o.opening), longestTitle)...)
	}
}

func (o *outline) setTitle(title []byte) {
	if title = bytes.TrimSpace(title); len(title) > 0 && !o.titled {
		o.title, o.titled = append(o.title, clip(title, longestTitle)...), true
	}
}

// addHeading takes the next heading. One that comes before any other text is the title.
func (o *outline) addHeading(heading []byte) {
	const preamble = 200 // bytes of badges or of a byline that may stand above a title
	if !o.titled && len(o.opening) < preamble {
		o.setTitle(heading)
	} else if len(o.headings) < headingsBytes {
		o.headings = append(append(o.headings, clip(heading, longestTitle)...), '\n')
	}
}

func (o *outline) addOpening(line []byte) {
	if room := openingBytes - len(o.opening); room > 0 {
		o.opening = append(append(o.opening, clip(line, room)...), '\n')
	}
}

// readProse reads a text in a light markup language, or in none.
func (o *outline) readProse(text []byte, s syntax) {
	const examined = 256 << 10
	text = text[:min(len(text), examined)]
	if s == markdown {
		text = o.readFrontMatter(text)
	}
	inCode, afterText := false, false
	for len(text) > 0 {
		var line []byte
		line, text = cutLine(text)
		if s == markdown && (hasPrefix(line, "```") || hasPrefix(line, "~~~")) {
			inCode = !inCode
		}
		if inCode || !hasLetter(line) {
			afterText = false
			continue
		}
		if heading := markedHeading(line, s); heading != nil {
			o.addHeading(heading)
		} else if !afterText && underlines(firstLine(text), line) {
			o.addHeading(line)
		} else if afterText = !isMarkup(line); afterText && len(o.opening) < openingBytes && !isLegal(line) {
			o.addOpening(line)
		}
	}
}

// readFrontMatter takes the title from the YAML header of a Markdown file, and returns what follows that.
func (o *outline) readFrontMatter(text []byte) []byte {
	first, rest := cutLine(text)
	header, body, closed := bytes.Cut(rest, []byte("\n---"))
	if string(first) != "---" || !closed {
		return text
	}
	for line := range bytes.Lines(header) {
		if title, ok := bytes.CutPrefix(line, []byte("title:")); ok {
			o.setTitle(bytes.Trim(title, " \t\r\n\"'"))
		}
	}
	return body
}

// markedHeading returns the heading on a line that starts with the mark of one, or nil.
func markedHeading(line []byte, s syntax) []byte {
	mark := "#"
	switch s {
	case plainText:
		return nil
	case asciiDoc:
		mark = "="
	case org:
		if keyword := "#+title:"; len(line) > len(keyword) && bytes.EqualFold(line[:len(keyword)], []byte(keyword)) {
			return line[len(keyword):]
		}
		mark = "*"
	case tex:
		command, argument, _ := bytes.Cut(line, []byte("{"))
		switch string(bytes.Trim(command, " *")) {
		case `\title`, `\part`, `\chapter`, `\section`, `\subsection`, `\subsubsection`:
			heading, _, _ := bytes.Cut(argument, []byte("}"))
			return heading
		}
		return nil
	}
	if heading := bytes.TrimLeft(line, mark); len(heading) < len(line) && hasPrefix(heading, " ") {
		return bytes.TrimRight(heading, mark+" ")
	}
	return nil
}

// underlines reports whether a line is a row of one punctuation mark, about as long as the text above.
func underlines(line, above []byte) bool {
	if len(line) < 3 || bytes.IndexByte([]byte("=-~^*#+"), line[0]) < 0 || len(above) > longestTitle {
		return false
	}
	line = bytes.TrimSpace(line)
	return bytes.Count(line, line[:1]) == len(line) && len(line) >= min(utf8.RuneCount(above)/2, 4)
}

// isMarkup reports whether a line is a directive, a field or a comment of some markup language.
func isMarkup(line []byte) bool {
	line = bytes.TrimLeft(line, " \t")
	return hasPrefix(line, ".. ") || hasPrefix(line, "[![") || bytes.IndexByte([]byte(`:<\%#`), line[0]) >= 0
}

func cutLine(text []byte) (line, rest []byte) {
	line = text
	if end := bytes.IndexByte(text, '\n'); end >= 0 {
		line, rest = text[:end], text[end+1:]
	}
	if last := len(line) - 1; last >= 0 && line[last] == '\r' {
		line = line[:last]
	}
	return line, rest
}

func firstLine(text []byte) []byte {
	line, _ := cutLine(text)
	return line
}

func hasPrefix(text []byte, prefix string) bool {
	return len(text) >= len(prefix) && string(text[:len(prefix)]) == prefix
}

func hasLetter(text []byte) bool {
	for _, c := range text {
		if isLower(c) || isUpper(c) || c >= utf8.RuneSelf {
			return true
		}
	}
	return false
}
