package segment

import (
	"encoding/binary"

	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/store"
)

// A Note says how a file differs from plain UTF-8 text. Most files have the
// zero Note, which takes no space.
type Note struct {
	Skipped  string // why the file has no text
	Retry    bool   // that reason may go away while the file stays the same
	Format   string
	Encoding string
	Guessed  bool
	Paged    bool
	Stored   bool   // the segment holds the text, because it differs from the file's bytes
	Title    string // that the document gives itself

	Part      string // the name of a message or member; see parts.go
	Continues bool   // it is a part of the same file as the entry before
	Programs  string // the programs, separated by spaces, whose absence made parts of the file be skipped

	textOffset, textLength int
}

func (n *Note) flags() [5]*bool {
	return [...]*bool{&n.Retry, &n.Guessed, &n.Paged, &n.Stored, &n.Continues}
}

// texts lists the strings in their stored order. Format 1 has only the first three.
func (n *Note) texts() [6]*string {
	return [...]*string{&n.Skipped, &n.Format, &n.Encoding, &n.Part, &n.Programs, &n.Title}
}

func (n Note) append(dst []byte) []byte {
	if n == (Note{}) {
		return dst
	}
	flags := 0
	for bit, set := range n.flags() {
		if *set {
			flags |= 1 << bit
		}
	}
	dst = store.AppendInt(store.AppendInt(store.AppendInt(dst, flags), n.textOffset), n.textLength)
	for _, text := range n.texts() {
		dst = store.AppendField(dst, *text)
	}
	return dst
}

func parseNote(data []byte) (n Note) {
	d := store.NewDecoder(data)
	flags := d.Int()
	for bit, set := range n.flags() {
		*set = flags>>bit&1 == 1
	}
	n.textOffset, n.textLength = d.Int(), d.Int()
	for _, text := range n.texts() {
		if d.More() {
			*text = string(d.Field())
		}
	}
	return n
}

// A column is a list of byte strings under construction.
type column struct{ data, ends []byte }

func (c *column) end() { c.ends = binary.LittleEndian.AppendUint32(c.ends, uint32(len(c.data))) }

func (c *column) add(text string) {
	c.data = append(c.data, text...)
	c.end()
}

func (c *column) write(w *store.Writer, name string) {
	w.Put(name, c.data)
	w.Put(name+endsSuffix, c.ends)
}

// A table is the list of a segment's files and blocks under construction. A
// file's blocks are added first, then the file.
type table struct {
	files, blocks int
	totalSize     int64
	firstBlock    int // of the open file
	dir           string
	start, line   int64 // of the last block

	dirs, names, notes, extents                           column
	runs, stamps, sizes, firstBlocks, skipped, firstTerms []byte
	continuations, coded                                  []byte

	demotions []byte // ends at the last file that has any
}

func (t *table) size() (size int) {
	for _, c := range []column{t.dirs, t.names, t.notes, t.extents} {
		size += cap(c.data) + cap(c.ends)
	}
	return size + cap(t.runs) + cap(t.stamps) + cap(t.sizes) + cap(t.firstBlocks) + cap(t.firstTerms) + cap(t.demotions)
}

func (t *table) addBlock(start, line int64, firstTerm byte) {
	if t.blocks == t.firstBlock {
		firstTerm = 0
	} else {
		t.extents.data = store.AppendInt(store.AppendInt(t.extents.data, int(start-t.start)), int(line-t.line))
	}
	t.firstTerms, t.start, t.line = append(t.firstTerms, firstTerm), start, line
	t.blocks++
}

func (t *table) addFile(dir, name string, stamp walk.Stamp, size int64, note Note) {
	if t.files == 0 || dir != t.dir {
		t.dir = dir
		t.dirs.add(dir)
		t.runs = binary.LittleEndian.AppendUint32(t.runs, uint32(t.files))
	}
	t.names.add(name)
	t.notes.data = note.append(t.notes.data)
	t.notes.end()
	t.extents.end()
	t.stamps = binary.LittleEndian.AppendUint64(t.stamps, uint64(stamp))
	t.sizes, t.totalSize = binary.LittleEndian.AppendUint64(t.sizes, uint64(size)), t.totalSize+size
	t.firstBlocks = binary.LittleEndian.AppendUint32(t.firstBlocks, uint32(t.firstBlock))
	if t.files%64 == 0 {
		t.skipped = binary.LittleEndian.AppendUint64(t.skipped, 0)
	}
	if note.Skipped != "" {
		t.skipped[t.files/8] |= 1 << (t.files % 8)
	}
	if note.Continues {
		t.markContinuation()
	}
	t.files, t.firstBlock = t.files+1, t.blocks
}

// setBit sets a bit that comes after all those set so far. The list ends with the last byte that has a bit set.
func setBit(bits []byte, bit int) []byte {
	bits = append(bits, make([]byte, bit/8+1-len(bits))...)
	bits[bit/8] |= 1 << (bit % 8)
	return bits
}

// demote sets the demotions of the open file.
func (t *table) demote(demotions int) {
	if demotions > 0 {
		t.demotions = append(append(t.demotions, make([]byte, t.files-len(t.demotions))...), byte(demotions))
	}
}

func (t *table) write(w *store.Writer, padding int) {
	header := store.AppendInt(store.AppendInt(nil, t.files), t.blocks)
	w.Put(headerSection, store.AppendInt(store.AppendInt(header, padding), int(t.totalSize)))
	w.Put(runsSection, t.runs, binary.LittleEndian.AppendUint32(nil, uint32(t.files)))
	w.Put(skippedSection, t.skipped)
	if len(t.continuations) > 0 {
		w.Put(continuationsSection, t.continuations)
	}
	if len(t.coded) > 0 {
		w.Put(codedSection, t.coded)
	}
	w.Put(sizesSection, t.sizes)
	w.Put(stampsSection, t.stamps)
	w.Put(firstBlocksSection, t.firstBlocks, binary.LittleEndian.AppendUint32(nil, uint32(t.blocks)))
	w.Put(firstTermsSection, t.firstTerms)
	w.Put(demotionsSection, t.demotions, make([]byte, t.files-len(t.demotions)))
	t.dirs.write(w, dirsSection)
	t.names.write(w, namesSection)
	t.notes.write(w, notesSection)
	t.extents.write(w, extentsSection)
}
