package index

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/files/rawfile"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/internal/store/vfs"
	"github.com/sigsearch/sigsearch/signature"
)

// ManifestName is the name of the manifest in an index folder.
const ManifestName = "manifest"

const (
	nextManifestName = "manifest.tmp"

	headerSection     = "header"
	settingsSection   = "settings"
	segmentsSection   = "segments"
	catalogSection    = "catalog"
	tableSection      = "catalog.table"
	ignoreHashSection = "reach"
	readersSection    = "readers"
)

// A Manifest is the one file that says what an index consists of.
type Manifest struct {
	Generation    int    // counts the updates; 0 until the first build ends
	AnalyzerRules string // the [analyze.Rules] that made the terms
	ReaderVersion int    // the [ReaderVersion] that read the files
	Root          string // only for an index in a folder that the user chose
	IgnoreHash    uint64 // a fingerprint of all the ignore rules and options that chose the files
	Code          signature.Code
	Settings      Settings

	segments              []listedSegment
	catalog, catalogTable store.Section
}

// A listedSegment is the manifest's entry for a segment.
type listedSegment struct {
	segment.Ref
	live []byte // a bit for each file that has not been replaced or deleted
}

// Add lists a segment, with its live files.
func (m *Manifest) Add(seg LiveSegment) {
	m.segments = append(m.segments, listedSegment{seg.Ref, encodeSet(seg.Live)})
}

// Matches reports whether writing next with this catalog would change nothing but the generation.
func (m Manifest) Matches(next Manifest, catalog []byte) bool {
	stored, err := m.catalog.All()
	hasTable := m.catalogTable.Len() > 0
	m.Generation, m.catalog, m.catalogTable = next.Generation, next.catalog, next.catalogTable
	return err == nil && hasTable && bytes.Equal(stored, catalog) && reflect.DeepEqual(m, next)
}

func openManifest(dir string) (*store.File, error) {
	path := filepath.Join(dir, ManifestName)
	if runtime.GOOS != "windows" {
		return store.Open(path)
	}
	data, err := rawfile.ReadFile(path) // a mapped file cannot be replaced there
	if err != nil {
		return nil, err
	}
	return store.FromBytes(ManifestName, data)
}

func parseManifest(file *store.File) (m Manifest, err error) {
	read := func(name string) []byte {
		section, _ := file.Section(name)
		data, readErr := section.All()
		if readErr != nil {
			err = readErr
		}
		return data
	}
	decode := func(name string) store.Decoder { return store.NewDecoder(read(name)) }
	header, list, settings := read(headerSection), decode(segmentsSection), read(settingsSection)
	ignoreHash, readers := decode(ignoreHashSection), decode(readersSection)
	m.ReaderVersion = readers.Int() // 0 without the section
	if err != nil {
		return m, err
	}
	m.IgnoreHash = ignoreHash.Uint64()
	for list.More() {
		ref := segment.Ref{Name: string(list.Field()), Identity: list.Uint64()}
		if !isSegmentName(ref.Name) {
			return m, file.Corrupt("is malformed")
		}
		m.segments = append(m.segments, listedSegment{ref, list.Field()})
	}
	m.catalog, _ = file.Section(catalogSection)
	m.catalogTable, _ = file.Section(tableSection)
	decoded := m.readHeader(header) && !list.Failed() && json.Unmarshal(settings, &m.Settings) == nil
	if !decoded || m.Code.Validate() != nil || m.Settings.BlockTerms < 1 || len(m.Settings.Engines) == 0 {
		return m, file.Corrupt("is malformed")
	}
	if !m.Settings.supported() {
		return m, fmt.Errorf("%w: it uses an engine, a language or an encoding that this one lacks", store.ErrTooNew)
	}
	return m, nil
}

// readHeader fills in what the header says, and reports whether that is well formed.
func (m *Manifest) readHeader(header []byte) bool {
	d := store.NewDecoder(header)
	m.Generation, m.AnalyzerRules, m.Root = d.Int(), string(d.Field()), string(d.Field())
	m.Code = signature.Code{Width: d.Int(), Weight: d.Int()}
	return !d.Failed()
}

// Write replaces the manifest in one durable step. segments are those that it lists, whose own bytes must be
// durable already.
func (m Manifest) Write(fs vfs.FS, dir string, catalog []byte, segments []LiveSegment) error {
	table := makeCatalogTable(catalog, segments)
	for _, seg := range segments {
		if err := seg.Err(); err != nil {
			return err
		}
	}
	settings, err := json.Marshal(m.Settings)
	if err != nil {
		return err
	}
	if err := fs.SyncDir(dir); err != nil { // for the names of the new segments
		return err
	}
	w, err := store.Create(fs, filepath.Join(dir, nextManifestName))
	if err != nil {
		return err
	}
	header := store.AppendField(store.AppendField(store.AppendInt(nil, m.Generation), m.AnalyzerRules), m.Root)
	w.Put(headerSection, store.AppendInt(store.AppendInt(header, m.Code.Width), m.Code.Weight))
	w.Put(settingsSection, settings)
	w.Put(ignoreHashSection, binary.LittleEndian.AppendUint64(nil, m.IgnoreHash))
	w.Put(readersSection, store.AppendInt(nil, m.ReaderVersion))
	var list []byte
	for _, s := range m.segments {
		list = store.AppendField(binary.LittleEndian.AppendUint64(store.AppendField(list, s.Name), s.Identity), s.live)
	}
	w.Put(segmentsSection, list)
	w.Put(tableSection, table)
	w.Put(catalogSection, catalog)
	return w.Replace(filepath.Join(dir, ManifestName))
}

func encodeSet(set bitset.Set) (data []byte) {
	for _, word := range set {
		data = binary.LittleEndian.AppendUint64(data, word)
	}
	return data
}

func decodeSet(data []byte, size int) (bitset.Set, bool) {
	set := bitset.Full(size)
	if len(data) != 8*len(set) {
		return nil, false
	}
	for i := range set {
		set[i] &= binary.LittleEndian.Uint64(data[8*i:])
	}
	return set, true
}

// storedRoot returns the directory that an index was made for, if it says.
func storedRoot(dir string) (root string) {
	if file, err := openManifest(dir); err == nil {
		defer file.Close()
		_ = store.Guard(func() error {
			section, _ := file.Section(headerSection)
			header, err := section.All()
			var m Manifest
			m.readHeader(header)
			root = m.Root
			return err
		})
	}
	return root
}

// hasRandomName reports whether name is 16 hexadecimal digits and an extension.
func hasRandomName(name, extension string) bool {
	stem, ok := strings.CutSuffix(name, extension)
	return ok && len(stem) == 16 && strings.Trim(stem, "0123456789abcdef") == ""
}

func isSegmentName(name string) bool { return hasRandomName(name, segment.Extension) }

// IsDataFile reports whether a name is that of a segment or a temporary file: the only files in an index folder
// that an update may remove.
func IsDataFile(name string) bool {
	return isSegmentName(name) || hasRandomName(name, segment.ScratchExtension) || name == nextManifestName
}

func segmentNames(dir string) (names []string) {
	entries, _ := os.ReadDir(dir) // a folder that cannot be listed counts as empty
	for _, entry := range entries {
		if isSegmentName(entry.Name()) {
			names = append(names, entry.Name())
		}
	}
	return names
}

// UnlistedFiles returns the names of the data files in an index folder that its manifest does not list.
func UnlistedFiles(dir string) (names []string, err error) {
	file, err := openManifest(dir)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	m, err := parseManifest(file)
	if err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		isListed := slices.ContainsFunc(m.segments, func(s listedSegment) bool { return s.Name == entry.Name() })
		if IsDataFile(entry.Name()) && !isListed {
			names = append(names, entry.Name())
		}
	}
	return names, err
}
