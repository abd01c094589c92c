package index

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/store"
)

// A catalogTable says where each entry of the catalog starts, and which files of the segments lie in its directory.
// It follows from the entries and the segments, and is stored to spare each search a pass over them.
type catalogTable struct {
	offsets   []byte // 4 bytes for each directory
	markers   []byte // 1 byte for each
	firstRuns []byte // 4 bytes for each and one more: the number of the runs before its own
	runs      []byte // each a segment, a first file and an end, of 4 bytes
}

const runSize = 12

// Len returns the number of directories.
func (t *catalogTable) Len() int { return len(t.markers) }

func number(list []byte, i int) int { return int(binary.LittleEndian.Uint32(list[4*i:])) }

func appendNumber(list []byte, n int) []byte {
	return binary.LittleEndian.AppendUint32(list, uint32(n))
}

func (t *catalogTable) offset(i int) int { return number(t.offsets, i) }

// runsOf returns the runs of the directories from first up to end.
func (t *catalogTable) runsOf(first, end int) []byte {
	if first >= end {
		return nil
	}
	return t.runs[runSize*number(t.firstRuns, first) : runSize*number(t.firstRuns, end)]
}

func decodeRun(data []byte) Run { return Run{number(data, 0), number(data, 1), number(data, 2)} }

// open takes the table from its stored form, and reports whether all its numbers are within bounds.
func (t *catalogTable) open(data []byte, entriesSize int, segments []LiveSegment) bool {
	d := store.NewDecoder(data)
	t.offsets, t.markers, t.firstRuns, t.runs = d.Field(), d.Field(), d.Field(), d.Field()
	n := t.Len()
	if len(t.offsets) != 4*n || len(t.firstRuns) != 4*n+4 || len(t.runs) != runSize*number(t.firstRuns, n) {
		return false
	}
	for i := range n {
		if t.offset(i) > entriesSize || number(t.firstRuns, i) > number(t.firstRuns, i+1) {
			return false
		}
	}
	for at := 0; at < len(t.runs); at += runSize {
		r := decodeRun(t.runs[at:])
		if r.Segment >= len(segments) || r.First > r.End || r.End > segments[r.Segment].Files() {
			return false
		}
	}
	return true
}

// makeCatalogTable returns the stored form of the table of a catalog's entries, or nil if those are malformed.
func makeCatalogTable(entries []byte, segments []LiveSegment) []byte {
	c, d := &Catalog{entries: entries}, store.NewDecoder(entries)
	var scratch Directory
	for n := d.Int(); n > 0 && !d.Failed(); n-- {
		e := decodeEntry(d)
		if c.Len() > 0 && e.path <= c.path(c.Len()-1) {
			return nil
		}
		c.offsets, c.markers = appendNumber(c.offsets, len(entries)-len(d.Rest())), append(c.markers, e.Markers)
		d = store.NewDecoder(e.lists)
		scratch.Subdirs, scratch.Skipped = decodeLists(&d, scratch.Subdirs[:0], scratch.Skipped[:0])
	}
	if d.Failed() || d.More() {
		return nil
	}

	type placedRun struct{ dir, segment, first, end uint32 }
	var runs []placedRun
	for i, seg := range segments {
		for r := range seg.Runs() {
			if dir, found := c.search(r.Dir); found && bitset.AnyInRange(seg.Live, r.First, r.End) {
				runs = append(runs, placedRun{uint32(dir), uint32(i), uint32(r.First), uint32(r.End)})
			}
		}
	}
	slices.SortStableFunc(runs, func(a, b placedRun) int { return cmp.Compare(a.dir, b.dir) })
	for dir := range c.Len() + 1 {
		c.firstRuns = appendNumber(c.firstRuns, len(c.runs)/runSize)
		for ; len(runs) > 0 && int(runs[0].dir) == dir; runs = runs[1:] {
			for _, n := range [...]uint32{runs[0].segment, runs[0].first, runs[0].end} {
				c.runs = binary.LittleEndian.AppendUint32(c.runs, n)
			}
		}
	}
	var table []byte
	for _, field := range [...][]byte{c.offsets, c.markers, c.firstRuns, c.runs} {
		table = store.AppendField(table, field)
	}
	return table
}
