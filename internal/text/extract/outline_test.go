package extract

import (
	"io"
	"reflect"
	"strings"
	"testing"
)

func TestOutlines(t *testing.T) {
	styled := func(style, text string) string {
		properties := `<w:pPr><w:pStyle w:val="` + style + `"/></w:pPr>`
		return "<w:p>" + properties + textRun(text[:2]) + textRun(text[2:]) + "</w:p>"
	}
	const germanStyles = `<w:styles><w:style w:styleId="Titel"><w:name w:val="Title"/></w:style>` +
		`<w:style w:styleId="berschrift1"><w:name w:val="heading 1"/></w:style></w:styles>`
	body := styled("Titel", "River otters") + styled("Quote", "no") +
		styled("berschrift1", "Diet") + textParagraph("no")
	word := wordFile(body,
		"word/_rels/document.xml.rels", related("styles", "styles.xml"), "word/styles.xml", germanStyles)
	slides := presentationFile(shape(`<p:ph type="ctrTitle"/>`, "River otters") + shape("", "no") +
		shape(`<p:ph type="title"/>`, "Diet"))
	writer := zipped("content.xml", `<text:p text:style-name="Title">River otters</text:p><text:p>no</text:p>`+
		`<text:h>Di<text:span>et</text:span></text:h><text:p>no</text:p>`)
	want := Outline{"River otters", []string{"Diet"}}
	for format, data := range map[Format][]byte{DOCX: word, PPTX: slides, OpenDocument: writer} {
		in := inputOf(string(data))
		in.Outline = new(Outline)
		if err := Convert(t.Context(), io.Discard, format, in); err != nil || !reflect.DeepEqual(*in.Outline, want) {
			t.Errorf("%s has %q, %v", format, *in.Outline, err)
		}
	}
	var got Outline
	page := strings.NewReader("<title>River\n otters</title><p>no<h2>D<b>iet</b></h2>no")
	if err := VisibleText(io.Discard, page, 0, &got); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("the page has %q, %v", got, err)
	}
}

func TestNotebookHeadings(t *testing.T) {
	in := inputOf(`{"cells": [{"cell_type": "code", "source": ["# no"]},
		{"cell_type": "markdown", "source": ["# River otters\n", "#no\n", "~~~\n# no\n~~~\n"]},
		{"source": "no\r\n## Diet ##\r\n", "cell_type": "markdown"}]}`)
	in.Outline = new(Outline)
	want := Outline{Headings: []string{"River otters", "Diet"}}
	if err := Convert(t.Context(), io.Discard, Notebook, in); err != nil || !reflect.DeepEqual(*in.Outline, want) {
		t.Errorf("the notebook has %q, %v", *in.Outline, err)
	}
}

func TestPDFTitles(t *testing.T) {
	for title, want := range map[string]string{
		"(River otters)": "River otters", "<FEFF00C9>": "É", "(paper.dvi)": "", "(Microsoft Word - a.doc)": "", "7": "",
	} {
		in := inputOf("%PDF-1.4\n9 0 obj <</Title " + title + ">> endobj trailer <</Root 1 0 R /Info 9 0 R>>")
		in.Outline = new(Outline)
		if _, err := pdfNotes(in); err != nil || in.Outline.Title != want {
			t.Errorf("%s gives %q, %v", title, in.Outline.Title, err)
		}
	}
}
