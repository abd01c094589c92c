package index

import (
	"bytes"
	"encoding/binary"
	"iter"
	"slices"
	"sort"
	"strings"
	"unsafe"

	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/store"
)

// A Catalog is the directories under the root as the last update saw them, in the order of their paths. With it,
// a freshness check lists only the directories that have changed since. An entry is decoded when it is asked for,
// so a check that a watcher helps does not pay for the size of the tree. Strings point into the manifest.
type Catalog struct {
	entries []byte
	catalogTable
}

// A Directory is what the catalog records of one.
type Directory struct {
	Path string
	// These are as in [walk.Dir].
	Stamp   walk.Stamp
	Rules   uint64
	Markers uint8
	Subdirs []string
	Skipped []walk.Skipped

	// LastChange is the latest change time of its files in microseconds, or 0 if that is not known.
	// It is stored above the bits of Markers, where earlier releases disregard it.
	LastChange int64
	// Unwatchable is set if something at or under it can change without a file-system event:
	// a hard-linked file, ignore rules kept elsewhere, or a failure to read.
	Unwatchable bool
	Problem     string // why it could not be read
}

// A Run is consecutive files of one segment of a snapshot, from First up to End.
type Run struct{ Segment, First, End int }

// An Entry is a [Directory] whose lists are not yet decoded. The zero Entry is that of an unknown directory.
type Entry struct {
	Stamp       walk.Stamp
	Rules       uint64
	Markers     uint8
	LastChange  int64
	Unwatchable bool

	path, problem string
	lists, runs   []byte
}

func (s *Snapshot) readCatalog() (*Catalog, error) {
	if !s.Built {
		return &Catalog{}, nil
	}
	entries, err := s.Manifest.catalog.All()
	if err != nil {
		return nil, err
	}
	table, err := s.Manifest.catalogTable.All()
	if err != nil {
		return nil, err
	}
	// Format 1 has no table, and the stored one numbers the segments wrongly if a damaged one is left out.
	if len(table) == 0 || len(s.Segments) != len(s.Manifest.segments) {
		table = makeCatalogTable(entries, s.Segments)
	}
	c := &Catalog{entries: entries}
	if !c.open(table, len(entries), s.Segments) {
		return nil, s.file.Corrupt("has a malformed catalog")
	}
	return c, s.Err()
}

// checkCatalog returns an error unless every entry of the catalog decodes, and the table is theirs.
func (s *Snapshot) checkCatalog() error {
	c, err := s.catalog()
	if err != nil || !s.Built {
		return err
	}
	stored, err := s.Manifest.catalogTable.All()
	if len(stored) > 0 && !bytes.Equal(stored, makeCatalogTable(c.entries, s.Segments)) {
		return s.file.Corrupt("has a malformed catalog")
	}
	return err
}

// text reads a field as a string that points into the decoder's bytes.
func text(d *store.Decoder) string {
	field := d.Field()
	return unsafe.String(unsafe.SliceData(field), len(field))
}

func decodeEntry(d store.Decoder) (e Entry) {
	e.path, e.Stamp, e.Rules = text(&d), walk.Stamp(d.Uint64()), d.Uint64()
	packed := d.Int()
	e.Markers, e.LastChange = uint8(packed), int64(packed>>8)
	e.Unwatchable, e.problem = d.Int() == 1, text(&d)
	e.lists = d.Rest()
	return e
}

func decodeLists(d *store.Decoder, subdirs []string, skipped []walk.Skipped) ([]string, []walk.Skipped) {
	for n := d.Int(); n > 0 && !d.Failed(); n-- {
		subdirs = append(subdirs, text(d))
	}
	for n := d.Int(); n > 0 && !d.Failed(); n-- {
		skipped = append(skipped, walk.Skipped{Name: text(d), Reason: text(d)})
	}
	return subdirs, skipped
}

// AppendLists appends the directory's Subdirs and Skipped.
func (e *Entry) AppendLists(subdirs []string, skipped []walk.Skipped) ([]string, []walk.Skipped) {
	d := store.NewDecoder(e.lists)
	return decodeLists(&d, subdirs, skipped)
}

// Directory decodes the whole entry.
func (e *Entry) Directory() Directory {
	dir := Directory{
		Path: e.path, Stamp: e.Stamp, Rules: e.Rules, Markers: e.Markers,
		LastChange: e.LastChange, Unwatchable: e.Unwatchable, Problem: e.problem,
	}
	dir.Subdirs, dir.Skipped = e.AppendLists(nil, nil)
	return dir
}

// Runs yields the directory's indexed files. Some of them may be dead.
func (e *Entry) Runs(yield func(Run) bool) {
	for at := 0; at < len(e.runs); at += runSize {
		if !yield(decodeRun(e.runs[at:])) {
			return
		}
	}
}

func (c *Catalog) path(i int) string {
	d := store.NewDecoder(c.entries[c.offset(i):])
	return text(&d)
}

func (c *Catalog) entry(i int) Entry {
	e := decodeEntry(store.NewDecoder(c.entries[c.offset(i):]))
	e.runs = c.runsOf(i, i+1)
	return e
}

// search returns the number of the first directory whose path is not less than this one, and whether it is equal.
func (c *Catalog) search(path string) (int, bool) {
	return sort.Find(c.Len(), func(i int) int { return strings.Compare(path, c.path(i)) })
}

// Find returns the entry of a directory, and whether there is one.
func (c *Catalog) Find(path string) (Entry, bool) {
	if i, found := c.search(path); found {
		return c.entry(i), true
	}
	return Entry{}, false
}

// tree returns the numbers of the directories at and under a path, as two ranges. Between "a" and "a/b" may lie
// "a.b", which is neither.
func (c *Catalog) tree(path string) (ranges [2]struct{ first, end int }) {
	if path == "" {
		ranges[0].end = c.Len()
	} else if i, found := c.search(path); found {
		ranges[0].first, ranges[0].end = i, i+1
		ranges[1].first, _ = c.search(path + "/")
		ranges[1].end, _ = c.search(path + string('/'+1))
	}
	return ranges
}

// Tree yields the directories at and under a path.
func (c *Catalog) Tree(path string) iter.Seq[Directory] {
	return func(yield func(Directory) bool) {
		for _, r := range c.tree(path) {
			for i := r.first; i < r.end; i++ {
				if e := c.entry(i); !yield(e.Directory()) {
					return
				}
			}
		}
	}
}

// TreeRuns yields the indexed files at and under a path, in as few runs as it easily can. Some may be dead.
func (c *Catalog) TreeRuns(path string) iter.Seq[Run] {
	return func(yield func(Run) bool) {
		for _, r := range c.tree(path) {
			for rest := c.runsOf(r.first, r.end); len(rest) > 0; {
				run := decodeRun(rest)
				for rest = rest[runSize:]; len(rest) > 0; rest = rest[runSize:] {
					next := decodeRun(rest)
					if next.Segment != run.Segment || next.First != run.End {
						break
					}
					run.End = next.End
				}
				if !yield(run) {
					return
				}
			}
		}
	}
}

// AppendMarked appends, in new memory, the paths at and under a path whose Markers have a bit set, or clear.
func (c *Catalog) AppendMarked(paths []string, path string, bit uint8, set bool) []string {
	for _, r := range c.tree(path) {
		for i := r.first; i < r.end; i++ {
			if (c.markers[i]&bit != 0) == set {
				paths = append(paths, strings.Clone(c.path(i)))
			}
		}
	}
	return paths
}

// EncodeCatalog returns the stored form of a catalog. It sorts the list.
func EncodeCatalog(list []Directory) []byte {
	slices.SortFunc(list, func(a, b Directory) int { return strings.Compare(a.Path, b.Path) })
	// A directory is stored as unwatchable if any below it is.
	unwatchable := map[string]int{}
	for _, dir := range list {
		for path := dir.Path; dir.Unwatchable && unwatchable[path] == 0; path, _ = Split(path) {
			unwatchable[path] = 1
		}
	}
	data := store.AppendInt(nil, len(list))
	for _, dir := range list {
		data = binary.LittleEndian.AppendUint64(store.AppendField(data, dir.Path), uint64(dir.Stamp))
		data = binary.LittleEndian.AppendUint64(data, dir.Rules)
		data = store.AppendInt(data, int(dir.LastChange)<<8|int(dir.Markers))
		data = store.AppendField(store.AppendInt(data, unwatchable[dir.Path]), dir.Problem)
		data = store.AppendInt(data, len(dir.Subdirs))
		for _, name := range dir.Subdirs {
			data = store.AppendField(data, name)
		}
		data = store.AppendInt(data, len(dir.Skipped))
		for _, entry := range dir.Skipped {
			data = store.AppendField(store.AppendField(data, entry.Name), entry.Reason)
		}
	}
	return data
}

// SkippedEntries returns what the last update left out without trying to read it as a file, such as pipes and
// unreadable folders, each by its path from the root.
func (s *Snapshot) SkippedEntries() ([]walk.Skipped, error) {
	dirs, err := s.catalog()
	if err != nil {
		return nil, err
	}
	var all []walk.Skipped
	for dir := range dirs.Tree("") {
		all = dir.AppendSkipped(all)
	}
	return all, nil
}

// AppendSkipped appends the entries that were left out, each by its path from the root.
func (d *Directory) AppendSkipped(all []walk.Skipped) []walk.Skipped {
	if d.Problem != "" {
		all = append(all, walk.Skipped{Name: strings.Clone(d.Path), Reason: strings.Clone(d.Problem)})
	}
	for _, entry := range d.Skipped {
		all = append(all, walk.Skipped{Name: segment.Join(d.Path, entry.Name), Reason: strings.Clone(entry.Reason)})
	}
	return all
}
