package extract

import (
	"bufio"
	"bytes"
	"compress/zlib"
	"io"
)

var pdfObjectsBound = bound{128 << 20, 1, "oversized: its pages and notes take over %d MiB"}

// pdfObjects is the objects of a PDF that lead to its notes and form fields, which pdftotext leaves out.
//
// They are found by reading the file from start to end, not through its cross-reference table, which is often
// damaged. An edited PDF has the new version of an object after the old, so the last one read is kept.
type pdfObjects struct {
	byNumber  map[int]pdfValue
	root      pdfValue // the document's catalog
	info      pdfValue // its properties
	encrypted bool     // its strings cannot be read

	room   int64 // bytes of memory left; negative if they ran out
	budget int64 // how many more bytes may be unpacked
}

// isNoteKey reports whether a key of a dictionary is needed to find notes.
func isNoteKey(key string) bool {
	switch key {
	case "Root", "Encrypt", "Type", "Length", "First", "Filter", "Info", "Title", // the file's structure
		"Pages", "Kids", "Annots", // the tree of pages
		"Subtype", "F", "Contents", "T", "V", "Parent": // annotations and fields
		return true
	}
	return false
}

func readPDFObjects(in Input) (*pdfObjects, error) {
	o := &pdfObjects{byNumber: map[int]pdfValue{}, room: pdfObjectsBound.limit(in.Memory), budget: in.Limit}
	p := &pdfParser{in: bufio.NewReaderSize(in.fromStart(), 16<<10), wanted: isNoteKey}
	var last, beforeLast pdfValue
	for value := o.read(p); value.kind != pdfNothing && o.budget >= 0; value = o.read(p) {
		switch {
		case value.is("obj"): // 12 0 obj
			value = o.read(p)
			o.keep(beforeLast.number, value)
		case value.is("stream"):
			stream := p.skipStream(in.Content, last.get("Length"))
			if last.get("Type").text == "ObjStm" {
				o.readObjectStream(stream, last)
			}
		}
		if root := value.get("Root"); root.kind == pdfReference { // a trailer
			o.root, o.encrypted = root, value.get("Encrypt").kind != pdfNothing
			if info := value.get("Info"); info.kind == pdfReference {
				o.info = info
			}
		}
		last, beforeLast = value, last
	}
	switch {
	case o.room < 0:
		return nil, pdfObjectsBound.exceeded(in.Memory)
	case o.budget < 0:
		return nil, ErrOversized
	}
	return o, nil
}

// read returns the next value, if it fits in the memory that is left.
func (o *pdfObjects) read(p *pdfParser) pdfValue {
	p.room = o.room
	value := p.value(0)
	if p.room < 0 {
		o.room = -1
	}
	return value
}

// keep stores an object if it may be a page, a note, a field or a part of one.
func (o *pdfObjects) keep(number int, v pdfValue) {
	var wanted bool
	switch v.kind {
	case pdfString:
		wanted = true
	case pdfArray:
		wanted = len(v.items) > 0 && v.items[0].kind >= pdfString
	case pdfDictionary:
		has := func(key string) bool { return v.get(key).kind != pdfNothing }
		wanted = has("Pages") || has("Kids") || has("Parent") || has("Contents") || has("V") || has("Title")
		wanted = wanted && v.get("Subtype").text != "Link"
	}
	if wanted {
		o.byNumber[number], o.room = v, o.room-v.size()
	} else {
		delete(o.byNumber, number)
	}
}

// readObjectStream reads the objects that PDF 1.5 packs together: a list of their numbers and offsets, and then
// their values in that order. A stream that cannot be unpacked gives none.
func (o *pdfObjects) readObjectStream(stream io.Reader, dictionary pdfValue) {
	if dictionary.get("Filter").kind != pdfNothing {
		var err error
		if stream, err = zlib.NewReader(stream); err != nil {
			return
		}
	}
	p := &pdfParser{in: bufio.NewReader(io.LimitReader(stream, o.budget+1)), wanted: isNoteKey}
	var numbers []int
	value := o.read(p)
	for ; value.kind != pdfNothing && p.offset <= int64(dictionary.get("First").number); value = o.read(p) {
		numbers, o.room = append(numbers, value.number), o.room-16
		o.read(p) // its offset
	}
	for _, number := range numbers {
		o.keep(number, value)
		value = o.read(p)
	}
	o.budget -= p.offset
}

// skipStream passes over the data after the keyword "stream" in file, and returns it.
func (p *pdfParser) skipStream(file *io.SectionReader, length pdfValue) io.Reader {
	const end = "endstream"
	p.accept("\r")
	p.accept("\n")
	start := p.offset
	var after [len(end) + 2]byte
	n, _ := file.ReadAt(after[:], start+int64(length.number))
	if length.kind == pdfInteger && bytes.Contains(after[:n], []byte(end)) {
		p.skip(length.number)
	}
	// The length may be wrong, or be in an object that comes later.
	for {
		ahead, err := p.in.Peek(max(p.in.Buffered(), len(end)))
		at := bytes.Index(ahead, []byte(end))
		if at >= 0 || err != nil {
			p.skip(max(at, 0))
			return io.NewSectionReader(file, start, p.offset-start)
		}
		p.skip(len(ahead) - len(end) + 1)
	}
}

// resolve returns the object that v refers to, or v itself if it is no reference.
func (o *pdfObjects) resolve(v pdfValue) pdfValue {
	if v.kind == pdfReference {
		return o.byNumber[v.number]
	}
	return v
}

// get returns the value of a key in a dictionary, following references.
func (o *pdfObjects) get(dictionary pdfValue, key string) pdfValue {
	return o.resolve(o.resolve(dictionary).get(key))
}
