package extract

import (
	"context"
	"errors"
	"io"
)

func isPPTX(s sample) bool { return s.hasOfficePart("ppt/") }

func namedPPTX(s sample) bool {
	return s.namedOffice(".pptx", ".pptm", ".potx", ".potm", ".ppsx", ".ppsm")
}

func convertPPTX(_ context.Context, w io.Writer, in Input) error {
	return convertContainer(w, in, func(c *container, out *layout) error {
		return (&ooxml{container: c, out: out}).readPresentation()
	})
}

// readPresentation writes a section for each slide, with its charts, notes and comments.
func (o *ooxml) readPresentation() error {
	main, err := o.mainPart("ppt/presentation.xml")
	if err != nil {
		return err
	}
	related, err := o.relationshipsOf(main)
	if err != nil {
		return err
	}
	if err := o.loadAuthors(related); err != nil {
		return err
	}
	return o.walk(main, func(n *node) error {
		switch {
		case n.starts("extlst"): // it lists the slides again, in groups
			n.skip()
		case n.starts("sldid"):
			slide, listed := related[string(n.attribute(":id"))]
			if !listed {
				return errors.New("a slide is missing")
			}
			o.out.startSection()
			return o.readPart(slide.part, o.readText)
		}
		return nil
	})
}

// readTemplate writes the text that a layout or a master adds to slides, so it goes with the first that shows it.
// Placeholders are left out: their text is a prompt such as "Click to edit".
func (o *ooxml) readTemplate(part string, related relationships) error {
	for id, r := range related {
		if r.kind == "slidelayout" { // a master lists all of its layouts, used or not
			delete(related, id)
		}
	}
	return o.readShapes(part, related, func(string) bool { return true })
}

func (o *ooxml) readSpeakerNotes(part string, related relationships) error {
	return o.readShapes(part, related, func(placeholder string) bool { return placeholder == "sldNum" })
}

// readShapes writes the text of a part without that of some types of placeholder.
func (o *ooxml) readShapes(part string, related relationships, isLeftOut func(placeholder string) bool) error {
	leftOut := false
	return o.layOut(part, related, func(_ *ooxmlText, n *node) {
		switch {
		case n.starts("ph"):
			leftOut = isLeftOut(string(n.attribute("type")))
		case n.starts("nvpr"): // every shape has one, which holds any <ph>
			leftOut = false
		case n.starts("txbody") && leftOut:
			n.skip()
		}
	})
}
