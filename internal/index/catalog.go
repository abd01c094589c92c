package index

import (
	"encoding/binary"
	"slices"
	"strings"
	"unsafe"

	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/store"
)

// A Catalog is the directories under the root as the last update saw them, by path. With it, a freshness check
// lists only the directories that have changed since.
type Catalog map[string]*Directory

// A Directory is an entry of the catalog.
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

	Runs []Run // its indexed files; not stored, but filled in from the segments
}

// A Run is consecutive files of one segment of a snapshot, from First up to End.
type Run struct{ Segment, First, End int }

func (s *Snapshot) readCatalog() (Catalog, error) {
	dirs := Catalog{}
	if s.Built {
		data, err := s.Manifest.catalog.All()
		if err != nil {
			return nil, err
		}
		var ok bool
		if dirs, ok = parseCatalog(data); !ok {
			return nil, s.file.Corrupt("has a malformed catalog")
		}
	}
	for i, seg := range s.Segments {
		for r := range seg.Runs() {
			if dir := dirs[r.Dir]; dir != nil {
				dir.Runs = append(dir.Runs, Run{i, r.First, r.End})
			}
		}
	}
	return dirs, s.Err()
}

// parseCatalog returns strings that point into data.
func parseCatalog(data []byte) (Catalog, bool) {
	d := store.NewDecoder(data)
	text := func() string {
		field := d.Field()
		return unsafe.String(unsafe.SliceData(field), len(field))
	}
	const smallestEntry = 22
	list := make([]Directory, min(d.Int(), len(data)/smallestEntry))
	dirs, names := make(Catalog, len(list)), make([]string, 0, len(list))
	for i := range list {
		dir := &list[i]
		dir.Path, dir.Stamp, dir.Rules = text(), walk.Stamp(d.Uint64()), d.Uint64()
		packed := d.Int()
		dir.Markers, dir.LastChange = uint8(packed), int64(packed>>8)
		dir.Unwatchable, dir.Problem = d.Int() == 1, text()
		first := len(names)
		for n := d.Int(); n > 0 && !d.Failed(); n-- {
			names = append(names, text())
		}
		dir.Subdirs = names[first:]
		for n := d.Int(); n > 0 && !d.Failed(); n-- {
			dir.Skipped = append(dir.Skipped, walk.Skipped{Name: text(), Reason: text()})
		}
		dirs[dir.Path] = dir
	}
	return dirs, !d.Failed() && !d.More()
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
	var all []walk.Skipped
	for _, dir := range dirs {
		all = dir.AppendSkipped(all)
	}
	return all, err
}

// HasSkipped reports whether the entry was left out for the same reason. d may be nil.
func (d *Directory) HasSkipped(entry walk.Skipped) bool {
	if d == nil {
		return false
	}
	i, found := slices.BinarySearchFunc(d.Skipped, entry.Name, func(p walk.Skipped, name string) int {
		return strings.Compare(p.Name, name)
	})
	return found && d.Skipped[i] == entry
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
