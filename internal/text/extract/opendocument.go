package extract

import (
	"context"
	"io"
)

func isOpenDocument(s sample) bool { return s.hasMediaType("application/vnd.oasis.opendocument.") }

func namedOpenDocument(s sample) bool {
	return s.startsWith(zipMagic) && s.named(".odt", ".ott", ".ods", ".odp")
}

func convertOpenDocument(_ context.Context, w io.Writer, in Input) error {
	return convertContainer(w, in, (*container).openDocument)
}

func (c *container) openDocument(out *layout) error {
	const manifest, styles = "meta-inf/manifest.xml", "styles.xml" // the styles hold headers and footers
	if c.parts[manifest] != nil {
		locked := false
		err := c.elements(manifest, func(element string, _ map[string]string) {
			locked = locked || element == "encryption-data"
		})
		if err != nil {
			return err
		}
		if locked {
			return encrypted()
		}
	}
	if err := c.officePart(out, "content.xml", openDocumentRole); err != nil || c.parts[styles] == nil {
		return err
	}
	return c.officePart(out, styles, openDocumentRole)
}

func openDocumentRole(name []byte) role {
	switch string(name) {
	case "p", "h":
		return prose
	case "table-cell":
		return cell
	case "table-row":
		return row
	case "s":
		return space
	case "tab":
		return tab
	case "line-break":
		return lineBreak
	case "tracked-changes", "note-citation", "ruby-text", "binary-data", "desc", "date-string":
		return hidden
	case "note", "annotation", "frame":
		return aside
	}
	return inline
}
