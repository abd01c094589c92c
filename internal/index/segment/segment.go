package segment

import (
	"context"
	"fmt"
	"path/filepath"
	"sync"
	"sync/atomic"

	"github.com/sigsearch/sigsearch/internal/index/engines"
	"github.com/sigsearch/sigsearch/internal/index/pair"
	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/inverted"
	"github.com/sigsearch/sigsearch/sigindex"
)

// A Segment is an open segment. It is safe for concurrent use.
//
// Its file table is checked as it is read. So that the accessors need return no error, a damaged part
// reads as zeros and sets Err, which the caller must check before it shows or stores anything that it has read.
// Strings point into the mapped file.
type Segment struct {
	Ref
	file          *store.File
	files, blocks int
	totalSize     int64 // of all the texts; 0 in format 1, which does not say
	padding       int
	users         atomic.Int32
	err           atomic.Pointer[error]

	dirs, names, notes, extents                                  storedColumn
	runs, stamps, sizes, firstBlocks, skipped, firstTerms, texts store.Section
	continuations, noise                                         store.Section

	evidence    atomic.Pointer[inverted.Index]  // nil until opened
	definitions atomic.Pointer[definitionTable] // nil until opened

	mutex   sync.Mutex
	engines map[string]engines.Index // those opened so far
	pairs   *pair.Index              // nil until opened
}

// Open maps the segment with this name. Unless ref's Identity is zero, it must
// be that very segment.
func Open(dir string, ref Ref) (*Segment, error) {
	file, err := store.Open(filepath.Join(dir, ref.Name))
	if err != nil {
		return nil, err
	}
	var s *Segment
	if err := store.Guard(func() (err error) { s, err = fromFile(file, ref); return err }); err != nil {
		_ = file.Close()
		return nil, err
	}
	return s, nil
}

func fromFile(file *store.File, ref Ref) (*Segment, error) {
	if ref.Identity != 0 && ref.Identity != file.Identity() {
		return nil, file.Corrupt("is not the file that the manifest lists")
	}
	section := func(name string) store.Section {
		found, _ := file.Section(name)
		return found
	}
	column := func(name string) storedColumn { return storedColumn{section(name), section(name + endsSuffix)} }
	s := &Segment{
		Ref: Ref{ref.Name, file.Identity()}, file: file, engines: map[string]engines.Index{},
		dirs: column(dirsSection), names: column(namesSection),
		notes: column(notesSection), extents: column(extentsSection),
		runs: section(runsSection), stamps: section(stampsSection), sizes: section(sizesSection),
		skipped: section(skippedSection), texts: section(textsSection), continuations: section(continuationsSection),
		firstBlocks: section(firstBlocksSection), firstTerms: section(firstTermsSection), noise: section(noiseSection),
	}
	s.users.Store(1)
	header, err := section(headerSection).All()
	if err != nil {
		return nil, err
	}
	d := store.NewDecoder(header)
	if s.files, s.blocks = d.Int(), d.Int(); d.More() {
		s.padding = d.Int()
	}
	if d.More() {
		s.totalSize = int64(d.Int())
	}
	consistent := s.sizes.Len() == 8*s.files && s.firstTerms.Len() == s.blocks && s.runs.Len() == s.dirs.ends.Len()+4
	if d.Failed() || !consistent {
		return nil, file.Corrupt("has a malformed header")
	}
	return s, nil
}

// Retain adds a user, who must call Close.
func (s *Segment) Retain() *Segment {
	s.users.Add(1)
	return s
}

// Close unmaps the segment when its last user has gone.
func (s *Segment) Close() {
	if s.users.Add(-1) == 0 {
		_ = s.file.Close() // nothing was written through the mapping
	}
}

// Err returns the first damage met in the table.
func (s *Segment) Err() error {
	if err := s.err.Load(); err != nil {
		return *err
	}
	return nil
}

func (s *Segment) fail(err error) { s.err.CompareAndSwap(nil, &err) }

// Files returns the number of files, skipped ones included.
func (s *Segment) Files() int { return s.files }

// Blocks returns the number of blocks.
func (s *Segment) Blocks() int { return s.blocks }

// Settings returns the segment's copy of the index's settings, as in [Target].
func (s *Segment) Settings() ([]byte, error) {
	section, _ := s.file.Section(settingsSection)
	return section.All()
}

// Inverted opens the inverted index, which the layout must have.
func (s *Segment) Inverted() (*inverted.Index, error) {
	index, err := s.Engine(engines.Inverted)
	return index.Postings, err
}

// Engine opens one of the layout's engines.
func (s *Segment) Engine(name string) (engines.Index, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if index, ok := s.engines[name]; ok {
		return index, nil
	}
	engine, ok := engines.Named(name)
	if !ok {
		return engines.Index{}, fmt.Errorf("unknown engine %q", name)
	}
	own, _ := s.file.Section(name)
	stored := engines.Stored{Own: own, Blocks: s.blocks, Files: s.files}
	var index engines.Index
	var err error
	if engine.Input == sigindex.SharedRows {
		stored.Rows, err = openRows(s.file, inPlace)
	}
	if err == nil {
		index, err = engine.Open(stored)
	}
	if err != nil {
		return engines.Index{}, fmt.Errorf("%s in %s: %w", name, s.Ref.Name, err)
	}
	s.engines[name] = index
	return index, nil
}

// Bytes returns the size of the segment.
func (s *Segment) Bytes() int { return s.file.Size() }

// EngineBytes returns the size that the segment would have with only the named
// one of a layout's engines, and no n-gram or pair signatures.
func (s *Segment) EngineBytes(layout Layout, name string) int {
	size := s.file.Size() - s.NgramBytes() - s.PairBytes()
	for _, other := range layout.Engines {
		if section, _ := s.file.Section(other); other != name {
			size -= section.Len()
		}
	}
	stored, _ := s.file.Section(rowsSection)
	size -= stored.Len()
	if alone := (engines.Set{name}); alone.StoresRows() {
		if rows, err := openRows(s.file, inPlace); err == nil {
			size += rows.Len()
		}
	}
	return size
}

// Verify checks every byte against its checksum.
func (s *Segment) Verify(ctx context.Context) error { return s.file.Verify(ctx) }
