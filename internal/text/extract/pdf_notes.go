package extract

import (
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
)

// pdfNotes returns the lines of a PDF's notes and filled-in form fields, by the number of their page.
// It also fills in the title.
func pdfNotes(in Input) (map[int][]string, error) {
	o, err := readPDFObjects(in)
	notes, page := map[int][]string{}, 0
	if err != nil || o.encrypted {
		return notes, err
	}
	if in.Outline != nil {
		in.Outline.Title = o.title()
	}
	visited := map[int]bool{} // references may form a loop, or lead to one object many times
	firstVisit := func(v pdfValue) bool {
		first := v.kind != pdfReference || !visited[v.number]
		if v.kind == pdfReference {
			visited[v.number] = true
		}
		return first
	}
	list := func(dictionary pdfValue, key string) []pdfValue {
		if v := o.resolve(dictionary).get(key); firstVisit(v) {
			return o.resolve(v).items
		}
		return nil
	}
	for pending := []pdfValue{o.resolve(o.root).get("Pages")}; len(pending) > 0 && o.room >= 0; {
		node := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; !firstVisit(node) {
			continue
		}
		if o.resolve(node).get("Kids").kind != pdfNothing {
			for _, kid := range slices.Backward(list(node, "Kids")) {
				pending = append(pending, kid)
			}
			continue
		}
		page++
		for _, annotation := range list(node, "Annots") {
			if o.room >= 0 && firstVisit(annotation) {
				notes[page] = o.appendAnnotation(notes[page], annotation)
			}
		}
	}
	if o.room < 0 {
		return nil, pdfObjectsBound.exceeded(in.Memory)
	}
	return notes, nil
}

// appendAnnotation appends the lines of a note and its author's name, or those of a field's value.
func (o *pdfObjects) appendAnnotation(lines []string, annotation pdfValue) []string {
	const hiddenFlag, deepestField = 2, 16
	var texts []pdfValue
	switch subtype := o.get(annotation, "Subtype").text; {
	case o.get(annotation, "F").number&hiddenFlag != 0, subtype == "Link", subtype == "Popup":
	case subtype == "Widget": // the value may be that of a field which several widgets show
		field := annotation
		for depth := 0; depth < deepestField && o.get(field, "V").kind == pdfNothing; depth++ {
			field = o.get(field, "Parent")
		}
		value := o.get(field, "V")
		texts = append([]pdfValue{value}, value.items...) // a list may have several choices
	case o.get(annotation, "Contents").text != "":
		texts = []pdfValue{o.get(annotation, "Contents"), o.get(annotation, "T")}
	}
	for _, text := range texts {
		if text = o.resolve(text); text.kind == pdfString && o.room >= 0 {
			isLineEnd := func(r rune) bool { return r == '\n' || r == '\r' || r == '\f' || r == 0 }
			for line := range strings.FieldsFuncSeq(decodePDFText(text.text), isLineEnd) {
				if o.room -= 32; o.room >= 0 {
					lines = append(lines, line)
				}
			}
		}
		o.room -= int64(pdfValueSize + 3*len(text.text))
	}
	return lines
}

// decodePDFText decodes a "text string": Unicode if it has a byte order mark, and otherwise PDFDocEncoding.
func decodePDFText(raw string) string {
	if text, ok := strings.CutPrefix(raw, "\ufeff"); ok {
		return strings.ToValidUTF8(text, "\ufffd")
	}
	if strings.HasPrefix(raw, "\xfe\xff") || strings.HasPrefix(raw, "\xff\xfe") {
		text, _ := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().String(raw) // it never fails
		return text
	}
	from80 := []rune("•†‡…—–ƒ⁄‹›−‰„“”‘’‚™ﬁﬂŁŒŠŸŽıłœšž\ufffd€") // the rest is Latin-1
	var text strings.Builder
	for _, c := range []byte(raw) {
		if i := int(c) - 0x80; i >= 0 && i < len(from80) {
			text.WriteRune(from80[i])
		} else {
			text.WriteRune(rune(c))
		}
	}
	return text.String()
}
