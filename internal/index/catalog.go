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

// A catalog is the directories as the last update saw them. With it a look at
// the files lists only the directories that have changed since.
type catalog map[string]*directory

type directory struct {
	path    string
	stamp   walk.Stamp
	rules   uint64
	markers uint8
	// lastChange is the latest changeTime of its files, or 0 if that is not known.
	// It is stored above the bits of markers, where earlier releases disregard it.
	lastChange int64
	// unwatchable is set if something at or under it can change without an
	// event: a hard-linked file, ignore rules kept elsewhere, or a failure to read.
	unwatchable bool
	problem     string // why it could not be read
	subdirs     []string
	passed      []walk.Passed

	runs []run // not stored: the segments say which files are here
}

type run struct{ part, first, end int }

func (s *Snapshot) readCatalog() (catalog, error) {
	dirs := catalog{}
	if s.Built {
		data, err := s.manifest.catalog.All()
		if err != nil {
			return nil, err
		}
		var ok bool
		if dirs, ok = parseCatalog(data); !ok {
			return nil, s.file.Corrupt("has a malformed catalog")
		}
	}
	for i, part := range s.Parts {
		for r := range part.Runs() {
			if dir := dirs[r.Dir]; dir != nil {
				dir.runs = append(dir.runs, run{i, r.First, r.End})
			}
		}
	}
	return dirs, s.Err()
}

// parseCatalog returns strings that point into data.
func parseCatalog(data []byte) (catalog, bool) {
	d := store.NewDecoder(data)
	text := func() string {
		field := d.Field()
		return unsafe.String(unsafe.SliceData(field), len(field))
	}
	const smallestEntry = 22
	list := make([]directory, min(d.Int(), len(data)/smallestEntry))
	dirs, names := make(catalog, len(list)), make([]string, 0, len(list))
	for i := range list {
		dir := &list[i]
		dir.path, dir.stamp, dir.rules = text(), walk.Stamp(d.Uint64()), d.Uint64()
		packed := d.Int()
		dir.markers, dir.lastChange = uint8(packed), int64(packed>>8)
		dir.unwatchable, dir.problem = d.Int() == 1, text()
		first := len(names)
		for n := d.Int(); n > 0 && !d.Failed(); n-- {
			names = append(names, text())
		}
		dir.subdirs = names[first:]
		for n := d.Int(); n > 0 && !d.Failed(); n-- {
			dir.passed = append(dir.passed, walk.Passed{Name: text(), Reason: text()})
		}
		dirs[dir.path] = dir
	}
	return dirs, !d.Failed() && !d.More()
}

func encodeCatalog(list []directory) []byte {
	slices.SortFunc(list, func(a, b directory) int { return strings.Compare(a.path, b.path) })
	unwatchable := map[string]int{}
	for _, dir := range list {
		for path := dir.path; dir.unwatchable && unwatchable[path] == 0; path, _ = Split(path) {
			unwatchable[path] = 1
		}
	}
	data := store.AppendInt(nil, len(list))
	for _, dir := range list {
		data = binary.LittleEndian.AppendUint64(store.AppendField(data, dir.path), uint64(dir.stamp))
		data = binary.LittleEndian.AppendUint64(data, dir.rules)
		data = store.AppendInt(data, int(dir.lastChange)<<8|int(dir.markers))
		data = store.AppendField(store.AppendInt(data, unwatchable[dir.path]), dir.problem)
		data = store.AppendInt(data, len(dir.subdirs))
		for _, name := range dir.subdirs {
			data = store.AppendField(data, name)
		}
		data = store.AppendInt(data, len(dir.passed))
		for _, passed := range dir.passed {
			data = store.AppendField(store.AppendField(data, passed.Name), passed.Reason)
		}
	}
	return data
}

// Split returns the directory and the last name of a path under the root.
func Split(path string) (dir, name string) {
	slash := strings.LastIndexByte(path, '/')
	return path[:max(slash, 0)], path[slash+1:]
}

// Under reports whether a path under the root is dir or lies in it.
func Under(dir, path string) bool {
	rest, ok := strings.CutPrefix(path, dir)
	return ok && (dir == "" || rest == "" || rest[0] == '/')
}

// ComparePaths orders paths name by name, as a sorted walk would meet them.
func ComparePaths(a, b string) int {
	for i := range min(len(a), len(b)) {
		switch {
		case a[i] == b[i]:
		case a[i] == '/' || a[i] < b[i] && b[i] != '/':
			return -1
		default:
			return 1
		}
	}
	return len(a) - len(b)
}

// Passed returns the entries that the last update left out, other than files,
// each by its path from the root.
func (s *Snapshot) Passed() ([]walk.Passed, error) {
	dirs, err := s.catalog()
	var all []walk.Passed
	for _, dir := range dirs {
		all = dir.appendPassed(all)
	}
	return all, err
}

// hasPassed reports whether the entry was left out for the same reason. d may be nil.
func (d *directory) hasPassed(entry walk.Passed) bool {
	if d == nil {
		return false
	}
	i, found := slices.BinarySearchFunc(d.passed, entry.Name, func(p walk.Passed, name string) int {
		return strings.Compare(p.Name, name)
	})
	return found && d.passed[i] == entry
}

func (d *directory) appendPassed(all []walk.Passed) []walk.Passed {
	if d.problem != "" {
		all = append(all, walk.Passed{Name: strings.Clone(d.path), Reason: strings.Clone(d.problem)})
	}
	for _, passed := range d.passed {
		all = append(all, walk.Passed{Name: segment.Join(d.path, passed.Name), Reason: strings.Clone(passed.Reason)})
	}
	return all
}
