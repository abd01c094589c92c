package extract

import (
	"strings"

	"github.com/sigsearch/sigsearch/internal/text/section"
)

// SectionKind returns what the form feeds in a format's text divide it into (see package section), or "" if they
// mean nothing. The format may be followed by its wrappings, as in "pdf+gzip".
func SectionKind(format string) string {
	inner, _, _ := strings.Cut(format, "+")
	switch Format(inner) {
	case PDF:
		return section.Page
	case XLSX, XLS, ODS:
		return section.Sheet
	case PPTX, PPT, ODP:
		return section.Slide
	case Notebook:
		return section.Cell
	}
	return ""
}
