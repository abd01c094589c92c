package extract

import (
	"bytes"
	"context"
	"io"
	"path"
)

const openDocumentType = "application/vnd.oasis.opendocument."

func isODS(s sample) bool { return s.hasMediaType(openDocumentType + "spreadsheet") }

func isODP(s sample) bool { return s.hasMediaType(openDocumentType + "presentation") }

func isOpenDocument(s sample) bool { return s.hasMediaType(openDocumentType) }

func namedODS(s sample) bool { return s.startsWith(zipMagic) && s.named(".ods", ".ots") }

func namedODP(s sample) bool { return s.startsWith(zipMagic) && s.named(".odp", ".otp") }

func namedOpenDocument(s sample) bool {
	return s.startsWith(zipMagic) && s.named(".odt", ".ott", ".odm", ".odg", ".otg")
}

func convertODS(_ context.Context, w io.Writer, in Input) error {
	return convertContainer(w, in, (&openDocument{section: "table"}).read)
}

func convertODP(_ context.Context, w io.Writer, in Input) error {
	return convertContainer(w, in, (&openDocument{section: "page"}).read)
}

func convertOpenDocument(_ context.Context, w io.Writer, in Input) error {
	return convertContainer(w, in, (&openDocument{}).read)
}

func openDocumentRole(n *node) role {
	switch string(n.name) {
	case "p", "h":
		return prose
	case "table-cell", "covered-table-cell":
		return cell
	case "table-row":
		return row
	case "s", "number":
		return space
	case "tab":
		return tab
	case "line-break":
		return lineBreak
	case "note", "annotation", "frame":
		return aside
	case "tracked-changes", "note-citation", "ruby-text", "binary-data", "desc", "content-validations":
		return hidden
	case "creator": // dc:creator is the author of a comment; text:creator is a field in a sentence
		if string(n.prefix) == "dc" {
			return prose
		}
	case "title":
		if string(n.prefix) == "svg" {
			return hidden
		}
	case "mi", "mn", "mo", "mtext": // of a formula
		return prose
	}
	return inline
}

// openDocument reads an OpenDocument file.
type openDocument struct {
	*container
	section string // the element that is a sheet or a slide; empty for a text
	lists   *odfLists

	// A file keeps headers, footers and the text behind slides apart from the sections that show them.
	// Each is written once, at the end of the first section that uses it.
	backgrounds map[string][]byte // by the name of their master page or declaration
	masterPages map[string]string // by the name of a table's style
	used        []string          // the backgrounds of the open section
	listed      int               // bytes in the two maps
}

func (d *openDocument) read(c *container, out *layout) error {
	const manifest, styles = "meta-inf/manifest.xml", "styles.xml"
	d.container, d.backgrounds, d.masterPages = c, map[string][]byte{}, map[string]string{}
	d.lists = newODFLists()
	if c.parts[manifest] != nil {
		err := c.walk(manifest, func(n *node) error {
			if n.starts("encryption-data") {
				return encrypted()
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	hasStyles := c.parts[styles] != nil
	if hasStyles { // for their lists and backgrounds
		if err := d.readPart(newLayout(io.Discard), styles); err != nil {
			return err
		}
		clear(c.visited)
	}
	if err := d.readPart(out, "content.xml"); err != nil || d.section != "" || !hasStyles {
		return err
	}
	return d.readPart(out, styles)
}

// readPart writes the text of a part, with that of the charts and formulas in it.
func (d *openDocument) readPart(out *layout, part string) error {
	text := newMarkup(out, openDocumentRole)
	defer text.release()
	var background *odfBackground
	return d.walk(part, func(n *node) error {
		switch {
		case background != nil && n.ends(background.element):
			ended := background
			background = nil
			return d.keep(ended)
		case background != nil:
			return background.visit(n)
		case n.starts("object"):
			object := d.resolve("", path.Join(string(n.attribute("href")), "content.xml"))
			if d.parts[object] != nil && object != part && d.firstVisit(object) {
				return d.walk(object, text.visit)
			}
		case d.section == "":
		case n.starts("master-page"), n.starts("footer-decl"), n.starts("header-decl"), n.starts("date-time-decl"):
			background = newODFBackground(n)
			return nil
		case n.starts("style") && len(n.attribute("master-page-name")) > 0:
			d.masterPages[string(n.attribute("name"))] = string(n.attribute("master-page-name"))
			return d.list(len(n.attributes))
		case string(n.name) == d.section && text.depth == 0 && text.rows[0] == 0:
			text.release()
			d.markSection(out, n)
		}
		markODFHeading(&out.heading, n)
		label := d.lists.visit(n)
		if n.skipped > 0 {
			return nil
		}
		err := text.visit(n)
		if label != "" {
			text.write([]byte(label + " "))
		}
		return err
	})
}

// markSection handles the start or the end of a sheet or slide.
func (d *openDocument) markSection(out *layout, n *node) {
	if n.kind == endTag {
		for _, name := range d.used {
			out.separate(lineGap)
			out.verbatim(d.backgrounds[name])
			delete(d.backgrounds, name)
		}
		return
	}
	if n.starts("table") {
		out.startSheet(n.attribute("name"))
	} else {
		out.startSection()
	}
	d.used = append(d.used[:0], d.masterPages[string(n.attribute("style-name"))])
	for _, name := range [...]string{"master-page-name", "use-header-name", "use-footer-name", "use-date-time-name"} {
		d.used = append(d.used, string(n.attribute(name)))
	}
}

// list counts bytes that stay in memory.
func (d *openDocument) list(size int) error {
	if d.listed += size; int64(d.listed) > listingBound.limit(d.memory) {
		return listingBound.exceeded(d.memory)
	}
	return nil
}

func (d *openDocument) keep(b *odfBackground) error {
	b.release()
	if err := b.main.finish(); err != nil {
		return err
	}
	const overhead = 1 << 10 // for each, which also bounds their number
	d.backgrounds[b.name] = b.text.Bytes()
	return d.list(overhead + len(b.name) + b.text.Len())
}

// odfBackground collects the text of a master page, or of a declared header or footer.
type odfBackground struct {
	*markup
	element, name string
	text          bytes.Buffer
}

func newODFBackground(n *node) *odfBackground {
	b := &odfBackground{element: string(n.name), name: string(n.attribute("name"))}
	b.markup = newMarkup(newLayout(&b.text), openDocumentRole)
	if b.element != "master-page" {
		b.runs = 1 // a declaration holds its text itself
	}
	return b
}

func (b *odfBackground) visit(n *node) error {
	if b.text.Len() > maxListing {
		return listingBound.exceeded(0)
	}
	if n.kind == startTag {
		class := string(n.attribute("class"))
		isPrompt := class == "title" || class == "subtitle" || class == "outline" // such as "Click to edit"
		isField := n.starts("page-number") || n.starts("page-count") || n.starts("sheet-name")
		if isPrompt || isField || n.starts("notes") || string(n.attribute("display")) == "false" {
			n.skip()
			return nil
		}
	}
	return b.markup.visit(n)
}
