package extract

import (
	"bytes"
	"context"
	"io"
	"maps"
	"slices"
	"strings"
)

// isDOCX looks for the name of the main part, which Word stores early.
func isDOCX(s sample) bool {
	start := s.zipStart()
	return bytes.Contains(start, []byte("word/document.xml")) ||
		bytes.Contains(start, []byte("word/_rels/document.xml"))
}

func namedDOCX(s sample) bool {
	return s.startsWith(zipMagic) && s.named(".docx", ".docm", ".dotx", ".dotm") ||
		s.startsWith(oleMagic) && s.named(".docx")
}

func convertDOCX(_ context.Context, w io.Writer, in Input) error {
	return convertContainer(w, in, (*container).docx)
}

func (c *container) docx(out *layout) error {
	names := slices.Sorted(maps.Keys(c.parts))
	var wanted []string
	for _, kind := range [...]string{"document", "footnotes", "endnotes", "comments", "header", "footer"} {
		for _, name := range names {
			stem, isXML := strings.CutSuffix(name, ".xml")
			if isXML && strings.TrimRight(stem, "0123456789") == "word/"+kind {
				wanted = append(wanted, name)
			}
		}
		if wanted == nil {
			wanted = []string{"word/document.xml"} // to be reported as missing
		}
	}
	for _, name := range wanted {
		if err := c.officePart(out, name, wordRole); err != nil {
			return err
		}
	}
	return nil
}

func wordRole(name []byte) role {
	switch string(name) {
	case "t":
		return run
	case "p":
		return paragraph
	case "tc":
		return cell
	case "tr":
		return row
	case "tab", "ptab":
		return tab
	case "br", "cr":
		return lineBreak
	case "nobreakhyphen":
		return hyphen
	case "ppr", "fallback", "movefrom", "del", "rt": // tab stops, second copies, deletions, ruby
		return hidden
	}
	return inline
}
