package extract

import (
	"context"
	"errors"
	"iter"
)

// The types of the records in a presentation's stream, as [MS-PPT] and [MS-ODRAW] name them.
const (
	pptDocument       = 1000
	pptSlideAtom      = 1007
	pptSlidePersist   = 1011
	pptTextHeader     = 3999
	pptTextChars      = 4000
	pptTextBytes      = 4008
	pptCString        = 4026
	pptHeadersFooters = 4057
	pptSlideList      = 4080
	pptUserEdit       = 4085
	pptBinaryTagData  = 5003
	pptPersistTable   = 6002
	pptComment        = 12000
	pptShapeOptions   = 0xf00b
)

// The instances of a pptSlideList.
const (
	slidesList = iota
	mastersList
	notesList
)

// pptRecord is a record of a presentation. A container's data is further records.
type pptRecord struct {
	kind, instance int
	isContainer    bool
	data           fields
}

// pptPage is a slide, a master or the notes of a slide.
type pptPage struct {
	id      int    // by which slides name their master and their notes
	object  int    // the number of its container in the table of objects
	outline fields // the records after its entry in the list of pages, which may hold its title and body
}

// presentation reads a file of PowerPoint 97 to 2003. The program catppt finds no text in the slides of many.
//
// Saving may append to the stream, so it can hold old versions of slides. A table says where the current ones are.
type presentation struct {
	out     *layout
	ctx     context.Context
	stream  fields
	objects map[int]int // offsets in the stream, by number
	budget  int         // how many more bytes of records may be visited, since objects can be made to overlap
	text    []byte
}

// readPPT writes a section for each slide, with its comments and notes.
func readPPT(ctx context.Context, out *layout, file compoundFile, memory Memory) error {
	const tokenAt, encryptedToken, lastEditAt = 12, 0xf3d1c4df, 16
	if file.stream("Current User") == nil {
		return &Refusal{Reason: "older than PowerPoint 97, which is not read; save a copy as PPTX"}
	}
	user, err := file.load("Current User", memory)
	if err != nil {
		return err
	}
	if user.uint32(tokenAt) == encryptedToken {
		return encrypted()
	}
	lastEdit := user.uint32(lastEditAt)
	stream, err := file.load(powerPointStream, memory)
	if err != nil {
		return err
	}
	return (&presentation{out: out, ctx: ctx, stream: stream}).read(lastEdit)
}

func (p *presentation) read(lastEdit int) error {
	const masterAt, notesAt = 12, 16
	p.budget = 4 * len(p.stream)
	document, err := p.loadObjects(lastEdit)
	if err != nil {
		return err
	}
	// What several slides share goes with the first that shows it.
	masters, notes := map[int]pptPage{}, map[int]pptPage{}
	for master := range p.pages(document, mastersList) {
		masters[master.id] = master
	}
	for page := range p.pages(document, notesList) {
		notes[page.id] = page
	}
	for slide := range p.pages(document, slidesList) {
		p.out.startSection()
		links := p.writePage(slide, false)
		if page, ok := notes[links.uint32(notesAt)]; ok {
			delete(notes, page.id)
			p.writePage(page, false)
		}
		// A master for titles has a master too.
		for master, ok := masters[links.uint32(masterAt)]; ok; master, ok = masters[links.uint32(masterAt)] {
			delete(masters, master.id)
			links = p.writePage(master, true)
		}
		if p.out.sections == 1 {
			for r := range p.records(document.data) {
				if r.kind == pptHeadersFooters {
					p.writeText(r, false, 0)
				}
			}
		}
	}
	if p.budget < 0 {
		return errors.New("its slides overlap, or are too many")
	}
	return p.ctx.Err()
}

// loadObjects reads the table of objects from the chain of edits, newest first. It returns the document's container.
func (p *presentation) loadObjects(offset int) (pptRecord, error) {
	const previousAt, tableAt, documentAt, encryptionAt = 8, 12, 16, 28
	newest := p.recordAt(offset)
	if newest.kind == pptUserEdit && newest.data.uint32(encryptionAt) != 0 {
		return newest, encrypted()
	}
	p.objects = map[int]int{}
	for edit := newest; edit.kind == pptUserEdit; edit = p.recordAt(offset) {
		table := p.recordAt(edit.data.uint32(tableAt))
		p.budget -= len(table.data)
		// Each entry has the number of an object and a count, and then the offsets of that many objects.
		for rest := table.data; table.kind == pptPersistTable && len(rest) >= 4; {
			first, count := rest.uint32(0)&(1<<20-1), rest.uint32(0)>>20
			for i := range min(count, len(rest)/4-1) {
				if _, known := p.objects[first+i]; !known {
					p.objects[first+i] = rest.uint32(4 + 4*i)
				}
			}
			rest = rest.from(4 + 4*count)
		}
		previous := edit.data.uint32(previousAt)
		if previous == 0 || previous >= offset || p.budget < 0 {
			break
		}
		offset = previous
	}
	document := p.object(newest.data.uint32(documentAt))
	if document.kind != pptDocument {
		return document, errors.New("its list of slides is missing")
	}
	return document, nil
}

func (p *presentation) object(number int) pptRecord {
	if offset, ok := p.objects[number]; ok {
		return p.recordAt(offset)
	}
	return pptRecord{}
}

const pptHeaderSize = 8

func (p *presentation) recordAt(offset int) pptRecord { return parsePPTRecord(p.stream.from(offset)) }

func parsePPTRecord(data fields) pptRecord {
	return pptRecord{
		kind: data.uint16(2), instance: data.uint16(0) >> 4, isContainer: data.uint8(0)&0xf == 0xf,
		data: data.from(pptHeaderSize).upTo(data.uint32(4)),
	}
}

// records yields those of a container, while the budget and the context last.
func (p *presentation) records(data fields) iter.Seq[pptRecord] {
	return func(yield func(pptRecord) bool) {
		for len(data) >= pptHeaderSize && p.budget >= 0 && p.out.err == nil && p.ctx.Err() == nil {
			r := parsePPTRecord(data)
			if p.budget -= pptHeaderSize; !r.isContainer {
				p.budget -= len(r.data)
			}
			if data = data[pptHeaderSize+len(r.data):]; !yield(r) {
				return
			}
		}
	}
}

// pages yields the pages in one of the document's lists.
func (p *presentation) pages(document pptRecord, instance int) iter.Seq[pptPage] {
	const idAt, mostPages = 12, 1 << 16
	return func(yield func(pptPage) bool) {
		for list := range p.records(document.data) {
			if list.kind != pptSlideList || list.instance != instance {
				continue
			}
			rest, count := list.data, 0
			for r := range p.records(list.data) {
				if rest = rest.from(pptHeaderSize + len(r.data)); r.kind != pptSlidePersist {
					continue
				}
				if count++; count > mostPages {
					p.budget = -1
				} else if !yield(pptPage{id: r.data.uint32(idAt), object: r.data.uint32(0), outline: rest}) {
					return
				}
			}
			return
		}
	}
}

// writePage writes a page's text, and returns the record in which a slide names its master and its notes.
func (p *presentation) writePage(page pptPage, isMaster bool) (links fields) {
	for r := range p.records(page.outline) {
		if r.kind == pptSlidePersist {
			break
		}
		if r.kind == pptTextChars || r.kind == pptTextBytes {
			p.writeAtom(r)
		}
	}
	container := p.object(page.object)
	p.writeText(container, isMaster, 0)
	if first := parsePPTRecord(container.data); first.kind == pptSlideAtom {
		return first.data
	}
	return nil
}

// writeText writes all the text in a container. The titles and bodies of a master are left out: they are
// prompts such as "Click to edit".
func (p *presentation) writeText(container pptRecord, isMaster bool, depth int) {
	const deepest, freeText = 64, 4
	shown := true
	for r := range p.records(container.data) {
		switch {
		case r.isContainer || r.kind == pptBinaryTagData:
			if depth < deepest {
				p.writeText(r, isMaster, depth+1)
			}
		case r.kind == pptTextHeader:
			shown = !isMaster || r.data.uint32(0) == freeText
		case r.kind == pptTextChars || r.kind == pptTextBytes:
			if shown {
				p.writeAtom(r)
			}
		case r.kind == pptCString: // a header or a footer; a comment's author or text, but not the initials
			if container.kind == pptHeadersFooters || container.kind == pptComment && r.instance < 2 {
				p.writeAtom(r)
			}
		case r.kind == pptShapeOptions:
			p.writeAtom(pptRecord{data: wordArt(r)})
		}
	}
}

// writeAtom writes a record that is text, a paragraph to a line.
func (p *presentation) writeAtom(r pptRecord) {
	width := 2
	if r.kind == pptTextBytes {
		width = 1
	}
	if p.text = appendUnits(p.text[:0], r.data, width); string(p.text) != "*" { // which stands for a date or a number
		p.out.separate(lineGap)
		p.out.lines(p.text)
	}
}

// wordArt returns the text among a shape's options, if it has any. Each option has a key and a value, and for
// a long one the value is the length of its data, which comes after all the options.
func wordArt(options pptRecord) fields {
	const optionSize, isLong, keyMask, textKey = 6, 0x8000, 0x3fff, 0xc0
	data := options.data.from(optionSize * options.instance)
	for rest := options.data.upTo(optionSize * options.instance); len(rest) >= optionSize; rest = rest[optionSize:] {
		if key, length := rest.uint16(0), rest.uint32(2); key&isLong != 0 {
			if key&keyMask == textKey {
				return data.upTo(length)
			}
			data = data.from(length)
		}
	}
	return nil
}
