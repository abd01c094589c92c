package extract

import (
	"bytes"
	"strings"
)

// An Outline is the title and the first headings that a document marks as such.
type Outline struct {
	Title    string
	Headings []string
}

// What an outline keeps.
const (
	longestHeading = 256 // bytes
	mostHeadings   = 200
)

// addMarkdownHeadings adds the lines of a text that start with #, outside fenced code.
func (o *Outline) addMarkdownHeadings(text []byte) {
	inCode := false
	for line := range bytes.Lines(text) {
		if bytes.HasPrefix(line, []byte("```")) || bytes.HasPrefix(line, []byte("~~~")) {
			inCode = !inCode
		}
		heading, spaced := bytes.CutPrefix(bytes.TrimLeft(line, "#"), []byte(" "))
		if !inCode && line[0] == '#' && spaced && len(heading) < longestHeading && len(o.Headings) < mostHeadings {
			o.Headings = append(o.Headings, string(bytes.Trim(heading, "# \t\n")))
		}
	}
}

// headingCopy copies the words of headings into an outline while they are laid out.
type headingCopy struct {
	outline       *Outline // nil if none is wanted
	open, isTitle bool
	text          []byte
}

// start begins a heading, or the document's title.
func (h *headingCopy) start(isTitle bool) {
	h.end()
	h.open, h.isTitle = h.outline != nil, isTitle
}

func (h *headingCopy) add(word []byte, afterGap bool) {
	if len(h.text)+len(word) >= longestHeading {
		h.end()
		return
	}
	if afterGap && len(h.text) > 0 {
		h.text = append(h.text, ' ')
	}
	h.text = append(h.text, word...)
}

func (h *headingCopy) end() {
	switch {
	case len(h.text) == 0:
	case h.isTitle && h.outline.Title == "":
		h.outline.Title = string(h.text)
	case len(h.outline.Headings) < mostHeadings:
		h.outline.Headings = append(h.outline.Headings, string(h.text))
	}
	h.open, h.text = false, h.text[:0]
}

// loadHeadingStyles notes the styles of a Word document that make a title or a heading. Their
// IDs are in the author's language, but their names are always English.
func (o *ooxml) loadHeadingStyles(related relationships) error {
	o.headingStyles = map[string]bool{"Title": true, "Heading1": false, "Heading2": false, "Heading3": false}
	styles := o.partsOf(related, "styles")
	if len(styles) == 0 || o.out.heading.outline == nil {
		return nil
	}
	var id string
	return o.walk(styles[0], func(n *node) error {
		switch {
		case n.starts("latentstyles"):
			n.skip()
		case n.starts("style"):
			id = shortValue(n, "styleId")
		case n.starts("name") && len(o.headingStyles) < mostDefinitions:
			if name := strings.ToLower(shortValue(n, "val")); name == "title" || strings.HasPrefix(name, "heading ") {
				o.headingStyles[id] = name == "title"
			}
		}
		return nil
	})
}

// markHeading follows the headings of a Word document, and the titles of slides.
func (t *ooxmlText) markHeading(n *node) {
	switch heading := &t.file.out.heading; {
	case n.starts("pstyle"):
		if isTitle, ok := t.file.headingStyles[string(n.attribute("val"))]; ok {
			heading.start(isTitle)
		}
	case n.starts("ph"):
		if kind := string(n.attribute("type")); kind == "title" || kind == "ctrTitle" {
			heading.start(kind == "ctrTitle")
		}
	case heading.open && (n.ends("p") || n.ends("sp")):
		heading.end()
	}
}

// markODFHeading follows the headings of an OpenDocument text, and the titles of slides.
func markODFHeading(heading *headingCopy, n *node) {
	switch {
	case n.starts("h"), n.starts("frame") && string(n.attribute("class")) == "title":
		heading.start(false)
	case n.starts("p") && string(n.attribute("style-name")) == "Title":
		heading.start(true)
	case heading.open && (n.ends("h") || n.ends("p") || n.ends("frame")):
		heading.end()
	}
}

// title returns the title among a PDF's properties, unless it is one that a program made up.
func (o *pdfObjects) title() string {
	raw := o.get(o.info, "Title")
	if raw.kind != pdfString || len(raw.text) > 2*longestHeading {
		return ""
	}
	title := strings.TrimSpace(decodePDFText(raw.text))
	lower := strings.ToLower(title)
	isFileName := !strings.Contains(title, " ") && strings.Contains(title, ".")
	if isFileName || strings.HasPrefix(lower, "microsoft ") && strings.Contains(lower, " - ") ||
		strings.HasPrefix(lower, "untitled") || lower == "powerpoint presentation" {
		return ""
	}
	return title
}
