package extract

import (
	"context"
	"io"
	"maps"
	"slices"
	"strings"
)

func isDOCX(s sample) bool { return s.hasOfficePart("word/") }

func namedDOCX(s sample) bool { return s.namedOffice(".docx", ".docm", ".dotx", ".dotm") }

func convertDOCX(_ context.Context, w io.Writer, in Input) error {
	return convertContainer(w, in, func(c *container, out *layout) error {
		return (&ooxml{container: c, out: out}).readDocument()
	})
}

// readDocument writes a Word document. It also finds the usual parts by name, in case no relationship leads to them.
func (o *ooxml) readDocument() error {
	names := slices.Sorted(maps.Keys(o.parts))
	named := func(stem string) []string {
		return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
			name, isXML := strings.CutSuffix(name, ".xml")
			return !isXML || strings.TrimRight(name, "0123456789") != "word/"+stem
		})
	}
	main, err := o.mainPart(append(named("document"), "word/document.xml")[0])
	if err != nil {
		return err
	}
	related, err := o.relationshipsOf(main)
	if err != nil {
		return err
	}
	if err := o.loadNumbering(related); err != nil {
		return err
	}
	if err := o.loadHeadingStyles(related); err != nil {
		return err
	}
	parts := slices.Concat([]string{main},
		named("footnotes"), named("endnotes"), named("comments"), named("header"), named("footer"))
	for _, part := range parts {
		if err := o.readPart(part, o.readText); err != nil {
			return err
		}
	}
	return nil
}
