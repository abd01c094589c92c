package segment

import (
	"context"
	"encoding/binary"
	"math/bits"
	"slices"
	"sort"

	"github.com/sigsearch/sigsearch/internal/cpu/prefetch"
	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/internal/text/evidence"
	"github.com/sigsearch/sigsearch/inverted"
)

// The definitions section is a table of definitions, sorted by key and then by file. Keys are hashes, so their high
// bits divide the table into buckets of much the same size, and need not be stored. docs/format.md has the layout.
const definitionsSection = "definitions"

const (
	keyBits      = 32
	kindsBits    = 6
	bucketLength = 64 // on average at most
)

type definition struct {
	key   evidence.Key
	file  uint32
	kinds evidence.Kinds
}

// A definitionList is definitions in the order of the table.
type definitionList struct {
	about int // roughly their number
	each  func(add func(definition)) error
}

// sortByKey is a radix sort. It keeps the definitions of one key in their order, which is that of their files.
func sortByKey(definitions []definition) {
	from, to := definitions, make([]definition, len(definitions))
	for shift := 0; shift < 32; shift += 8 {
		var places [256]int
		for _, d := range from {
			places[uint8(d.key>>shift)]++
		}
		sum := 0
		for digit, count := range places {
			places[digit], sum = sum, sum+count
		}
		for _, d := range from {
			place := &places[uint8(d.key>>shift)]
			to[*place] = d
			*place++
		}
		from, to = to, from
	}
}

// A definitionLayout is how a table packs its records.
type definitionLayout struct {
	bucketBits, fileBits int
	recordSize           int // in bytes
}

func newDefinitionLayout(bucketBits, files int) definitionLayout {
	fileBits := bits.Len(uint(files))
	bucketBits = max(bucketBits, keyBits+fileBits+kindsBits-64) // a record must fit in a word
	return definitionLayout{bucketBits, fileBits, (keyBits - bucketBits + fileBits + kindsBits + 7) / 8}
}

func (l definitionLayout) bucket(key evidence.Key) int {
	return int(uint64(key) >> (keyBits - l.bucketBits))
}

func (l definitionLayout) append(dst []byte, d definition) []byte {
	low := uint64(d.key) & (1<<(keyBits-l.bucketBits) - 1)
	record := (low<<l.fileBits|uint64(d.file))<<kindsBits | uint64(d.kinds)
	return binary.LittleEndian.AppendUint64(dst, record)[:len(dst)+l.recordSize]
}

// at decodes the nth of some records of a bucket.
func (l definitionLayout) at(bucket int, records []byte, n int) definition {
	var record uint64
	for i, b := range records[n*l.recordSize:][:l.recordSize] {
		record |= uint64(b) << (8 * i)
	}
	return definition{
		key:   evidence.Key(uint64(bucket)<<(keyBits-l.bucketBits) | record>>(l.fileBits+kindsBits)),
		file:  uint32(record >> kindsBits & (1<<l.fileBits - 1)),
		kinds: evidence.Kinds(record & (1<<kindsBits - 1)),
	}
}

// writeDefinitions adds the section for so many files. A name that a file defines several times gets one record.
func writeDefinitions(w *store.Writer, list definitionList, files int) error {
	const bufferSize = 1 << 12
	w.Section(definitionsSection)
	layout := newDefinitionLayout(bits.Len(uint(list.about/bucketLength)), files)
	var records, starts []byte
	var last definition
	count := 0
	startBuckets := func(upTo int) {
		for len(starts)/4 <= upTo {
			starts = binary.LittleEndian.AppendUint32(starts, uint32(count))
		}
	}
	err := list.each(func(d definition) {
		if count > 0 && d.key == last.key && d.file == last.file {
			d.kinds |= last.kinds
			records, count = records[:len(records)-layout.recordSize], count-1
		} else if len(records) >= bufferSize {
			_, _ = w.Write(records)
			records = records[:0]
		}
		startBuckets(layout.bucket(d.key))
		records, last, count = layout.append(records, d), d, count+1
	})
	startBuckets(1 << layout.bucketBits)
	_, _ = w.Write(records)
	_, _ = w.Write(append(starts, byte(layout.bucketBits)))
	return err
}

// A definitionTable is a stored table.
type definitionTable struct {
	definitionLayout
	file   *store.File
	data   inverted.Data
	files  int
	starts int // where the buckets' starts are
}

func openDefinitions(file *store.File, data inverted.Data, files int) (*definitionTable, error) {
	last, err := data.Bytes(data.Len()-1, 1)
	if err != nil {
		return nil, err
	}
	layout := newDefinitionLayout(int(last[0]), files)
	t := &definitionTable{definitionLayout: layout, file: file, data: data, files: files}
	if t.starts = data.Len() - 1 - 4*(1<<min(t.bucketBits, keyBits)+1); t.starts < 0 || t.bucketBits > keyBits {
		return nil, t.malformed()
	}
	return t, nil
}

func (t *definitionTable) malformed() error { return t.file.Corrupt("has malformed definitions") }

// records returns those of a bucket.
func (t *definitionTable) records(bucket int) ([]byte, error) {
	both, err := t.data.Bytes(t.starts+4*bucket, 8)
	if err != nil {
		return nil, err
	}
	first, end := int(binary.LittleEndian.Uint32(both)), int(binary.LittleEndian.Uint32(both[4:]))
	return t.data.Bytes(first*t.recordSize, (end-first)*t.recordSize)
}

// Definitions calls visit with each file that defines a name, in ascending order. The segment must have evidence.
func (s *Segment) Definitions(key evidence.Key, visit func(file int, kinds evidence.Kinds)) (err error) {
	t := s.definitions.Load()
	if t == nil {
		section, _ := s.file.Section(definitionsSection)
		if t, err = openDefinitions(s.file, section, s.files); err != nil {
			return err
		}
		s.definitions.Store(t)
	}
	bucket := t.bucket(key)
	records, err := t.records(bucket)
	prefetch.Bytes(records)
	count, least := len(records)/t.recordSize, uint32(0)
	for n := sort.Search(count, func(n int) bool { return t.at(bucket, records, n).key >= key }); n < count; n++ {
		d := t.at(bucket, records, n)
		if d.key != key {
			break
		}
		if d.file < least || int(d.file) >= s.files {
			return t.malformed()
		}
		least = d.file + 1
		visit(int(d.file), d.kinds)
	}
	return err
}

// A definitionPart is a table to merge. Its files come after those of the part before.
type definitionPart struct {
	file     *store.File
	files    int
	renumber func(old uint32) uint32 // as [inverted.Part.Files]; nil keeps the numbers
}

// A definitionCursor goes through the table of a part.
type definitionCursor struct {
	*definitionTable
	renumber func(old uint32) uint32
	number   int    // of the next bucket
	rest     []byte // of the one before
	current  definition
}

// next moves to the next definition that is kept, and reports whether there is one.
func (c *definitionCursor) next() (ok bool, err error) {
	for {
		for ; len(c.rest) == 0; c.number++ {
			if c.number == 1<<c.bucketBits {
				return false, nil
			}
			if c.rest, err = c.records(c.number); err != nil {
				return false, err
			}
		}
		d := c.at(c.number-1, c.rest, 0)
		if c.rest = c.rest[c.recordSize:]; d.key < c.current.key || int(d.file) >= c.files {
			return false, c.malformed()
		}
		if c.renumber != nil {
			d.file = c.renumber(d.file)
		}
		if c.current = d; d.file != inverted.Dropped {
			return true, nil
		}
	}
}

// mergeDefinitions returns the definitions of several tables. It reads nothing until they are asked for.
func mergeDefinitions(ctx context.Context, parts []definitionPart) (list definitionList) {
	const usualRecordSize = 5
	for _, part := range parts {
		section, _ := part.file.Section(definitionsSection)
		list.about += section.Len() / usualRecordSize
	}
	list.each = func(add func(definition)) error {
		cursors, err := startCursors(ctx, parts)
		for err == nil && len(cursors) > 0 {
			least := 0
			for i, c := range cursors {
				if c.current.key < cursors[least].current.key {
					least = i
				}
			}
			add(cursors[least].current)
			var ok bool
			if ok, err = cursors[least].next(); !ok {
				cursors = slices.Delete(cursors, least, least+1)
			}
		}
		return err
	}
	return list
}

// startCursors returns a cursor at the first definition of each part that has any.
func startCursors(ctx context.Context, parts []definitionPart) (cursors []*definitionCursor, err error) {
	for _, part := range parts {
		section, _ := part.file.Section(definitionsSection)
		t, err := openDefinitions(part.file, contextStream{section.Stream(), ctx}, part.files)
		if err != nil {
			return nil, err
		}
		c := &definitionCursor{definitionTable: t, renumber: part.renumber}
		if ok, err := c.next(); err != nil {
			return nil, err
		} else if ok {
			cursors = append(cursors, c)
		}
	}
	return cursors, nil
}
