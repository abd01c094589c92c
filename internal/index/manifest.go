package index

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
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

const (
	manifestName     = "manifest"
	nextManifestName = "manifest.tmp"

	headerSection   = "header"
	settingsSection = "settings"
	segmentsSection = "segments"
	catalogSection  = "catalog"
	reachSection    = "reach"
	readersSection  = "readers"
)

// A manifest is the one file that says what an index consists of.
type manifest struct {
	generation int // 0 until the first build ends
	rules      string
	readers    int    // the readerVersion that read the files
	root       string // only for an index in a folder that the user chose
	reach      uint64
	code       signature.Code
	settings   Settings
	segments   []listedSegment
	catalog    store.Section
}

type listedSegment struct {
	segment.Ref
	live []byte // a bit for each file that has not been replaced or deleted
}

func openManifest(dir string) (*store.File, error) {
	path := filepath.Join(dir, manifestName)
	if runtime.GOOS != "windows" {
		return store.Open(path)
	}
	data, err := rawfile.ReadFile(path) // a mapped file cannot be replaced there
	if err != nil {
		return nil, err
	}
	return store.FromBytes(manifestName, data)
}

func parseManifest(file *store.File) (m manifest, err error) {
	read := func(name string) []byte {
		section, _ := file.Section(name)
		data, readErr := section.All()
		if readErr != nil {
			err = readErr
		}
		return data
	}
	header, list, settings := store.NewDecoder(read(headerSection)), store.NewDecoder(read(segmentsSection)), read(settingsSection)
	reach, readers := store.NewDecoder(read(reachSection)), store.NewDecoder(read(readersSection))
	m.readers = readers.Int() // 0 without the section
	if err != nil {
		return m, err
	}
	m.generation, m.rules, m.root = header.Int(), string(header.Field()), string(header.Field())
	m.code, m.reach = signature.Code{Width: header.Int(), Weight: header.Int()}, reach.Uint64()
	for list.More() {
		m.segments = append(m.segments, listedSegment{segment.Ref{Name: string(list.Field()), Identity: list.Uint64()}, list.Field()})
	}
	m.catalog, _ = file.Section(catalogSection)
	malformed := header.Failed() || list.Failed() || m.code.Validate() != nil || json.Unmarshal(settings, &m.settings) != nil ||
		m.settings.BlockTerms < 1 || len(m.settings.Engines) == 0 || slices.ContainsFunc(m.segments, func(s listedSegment) bool { return !isSegmentName(s.Name) })
	if malformed {
		return m, file.Corrupt("is malformed")
	}
	if !m.settings.known() {
		return m, fmt.Errorf("%w: it uses an engine, a language or an encoding that this one lacks", store.ErrTooNew)
	}
	return m, nil
}

// write replaces the manifest in one durable step. The segments' own bytes
// must be durable already.
func (m manifest) write(fs vfs.FS, dir string, catalog []byte) error {
	settings, err := json.Marshal(m.settings)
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
	header := store.AppendField(store.AppendField(store.AppendInt(nil, m.generation), m.rules), m.root)
	w.Put(headerSection, store.AppendInt(store.AppendInt(header, m.code.Width), m.code.Weight))
	w.Put(settingsSection, settings)
	w.Put(reachSection, binary.LittleEndian.AppendUint64(nil, m.reach))
	w.Put(readersSection, store.AppendInt(nil, m.readers))
	var list []byte
	for _, s := range m.segments {
		list = store.AppendField(binary.LittleEndian.AppendUint64(store.AppendField(list, s.Name), s.Identity), s.live)
	}
	w.Put(segmentsSection, list)
	w.Put(catalogSection, catalog)
	return w.Replace(filepath.Join(dir, manifestName))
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
			m, err := parseManifest(file)
			root = m.root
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

// isDataFile tells the files that an update may remove from all others.
func isDataFile(name string) bool {
	return isSegmentName(name) || hasRandomName(name, segment.ScratchExtension) || name == nextManifestName
}

func segmentNames(dir string) (names []string) {
	entries, _ := os.ReadDir(dir) // what cannot be listed has none to offer
	for _, entry := range entries {
		if isSegmentName(entry.Name()) {
			names = append(names, entry.Name())
		}
	}
	return names
}
