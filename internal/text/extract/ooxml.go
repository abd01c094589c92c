package extract

import (
	"bytes"
	"cmp"
	"errors"
	"path"
	"slices"
	"strings"
)

// This file has what DOCX, XLSX and PPTX files share. They are Office Open XML (ECMA-376): a container
// whose parts refer to each other through lists of relationships.

// hasOfficePart reports whether a file is Office Open XML with an early part whose name has one of the prefixes.
func (s sample) hasOfficePart(prefixes ...string) bool {
	const nameOffset, searched = 30, 64 << 10
	named := func(name []byte, prefixes ...string) bool {
		return slices.ContainsFunc(prefixes, func(p string) bool { return bytes.HasPrefix(name, []byte(p)) })
	}
	// An archive that stores such a file uncompressed has the same names, but not first.
	if !named(s.zipStart(), "[Content_Types]", "_rels/", "docProps/", "customXml/", "word/", "xl/", "ppt/") {
		return false
	}
	for entry := range bytes.SplitSeq(s.head[:min(len(s.head), searched)], []byte(zipMagic)) {
		name := entry[min(len(entry), nameOffset-len(zipMagic)):]
		if named(name, "word/", "xl/", "ppt/") {
			return named(name, prefixes...) // later names may be those of an embedded file
		}
	}
	return false
}

// namedOffice reports whether a file has one of the extensions, and is a container.
func (s sample) namedOffice(extensions ...string) bool {
	return s.startsWith(zipMagic) && s.named(extensions...)
}

// ooxml reads an Office Open XML file.
type ooxml struct {
	*container
	out           *layout
	authors       map[string]string // the names of those who wrote comments, by ID
	numbering     numbering
	headingStyles map[string]bool // by ID, whether it is that of the title
	depth         int             // how many parts and imported files are being read, one within the other
}

// relationship leads from one part to another.
type relationship struct {
	kind string // the last word of its type, in small letters
	part string
}

// relationships are those of one part, by ID.
type relationships map[string]relationship

// relationshipsOf leaves out links to the web. The part "" stands for the whole file.
func (o *ooxml) relationshipsOf(part string) (relationships, error) {
	folder, base := path.Split(part)
	list, found, size := folder+"_rels/"+base+".rels", relationships{}, 0
	if o.parts[list] == nil {
		return found, nil
	}
	return found, o.walk(list, func(n *node) error {
		if !n.starts("relationship") || string(n.attribute("TargetMode")) == "External" {
			return nil
		}
		if size += len(n.attributes); int64(size) > listingBound.limit(o.memory) {
			return listingBound.exceeded(o.memory)
		}
		from, target := folder, strings.ReplaceAll(string(n.attribute("Target")), `\`, "/")
		if strings.HasPrefix(target, "/") {
			from = ""
		}
		kind := strings.ToLower(path.Base(string(n.attribute("Type"))))
		found[string(n.attribute("Id"))] = relationship{kind, o.resolve(from, target)}
		return nil
	})
}

// partsOf returns the parts of a kind that exist, with header2.xml before header10.xml.
func (o *ooxml) partsOf(related relationships, kind string) []string {
	var parts []string
	for _, r := range related {
		if r.kind == kind && o.parts[r.part] != nil {
			parts = append(parts, r.part)
		}
	}
	slices.SortFunc(parts, func(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) })
	return parts
}

// mainPart returns the part that the file names as its document, or else the usual one.
func (o *ooxml) mainPart(usual string) (string, error) {
	related, err := o.relationshipsOf("")
	if parts := o.partsOf(related, "officedocument"); len(parts) > 0 {
		return parts[0], err
	}
	return usual, err
}

// partReader writes the text of a part, given the part's relationships.
type partReader func(part string, related relationships) error

// readPart writes a part, unless it has been read, and then the parts that are shown with it.
func (o *ooxml) readPart(part string, read partReader) error {
	const deepest = 12
	if !o.firstVisit(part) {
		return nil
	}
	if o.depth >= deepest {
		return errors.New("its parts are nested too deeply")
	}
	o.depth++
	defer func() { o.depth-- }()
	related, err := o.relationshipsOf(part)
	if err != nil {
		return err
	}
	o.out.separate(lineGap)
	if err := read(part, related); err != nil {
		return err
	}
	for _, shown := range [...]struct {
		kind string
		read partReader
	}{
		{"drawing", o.readText}, {"chart", o.readChart}, {"chartex", o.readChart}, {"chartusershapes", o.readText},
		{"diagramdata", o.readText}, // SmartArt
		{"slidelayout", o.readTemplate}, {"slidemaster", o.readTemplate}, {"notesslide", o.readSpeakerNotes},
		{"footnotes", o.readText}, {"endnotes", o.readText},
		{"comments", o.readComments}, {"threadedcomment", o.readComments},
		{"header", o.readText}, {"footer", o.readText},
	} {
		for _, other := range o.partsOf(related, shown.kind) {
			if err := o.readPart(other, shown.read); err != nil {
				return err
			}
		}
	}
	return nil
}

// loadAuthors reads the lists of the people whom comments refer to by ID.
func (o *ooxml) loadAuthors(related relationships) error {
	o.authors = map[string]string{}
	for _, kind := range [...]string{"commentauthors", "authors", "person"} {
		if parts := o.partsOf(related, kind); len(parts) > 0 {
			err := o.elements(parts[0], func(_ string, attributes map[string]string) {
				o.authors[attributes["id"]] = cmp.Or(attributes["name"], attributes["displayname"])
			})
			if err != nil {
				return err
			}
		}
	}
	delete(o.authors, "")
	return nil
}
