package index

import (
	"slices"
	"strings"
	"sync"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/files/rawfile"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/text/extract"
	"github.com/sigsearch/sigsearch/internal/text/mail"
)

// readerChanges has an entry for each change to package corpus that gives some files another text. The entry
// tells from a file's stored record, or failing that its start, whether it may be one of those. Such a
// file counts as changed in an older index, and the rest of that index stays in use.
//
// The version of the readers, which the manifest stores, is the length of this list. So only append to it.
var readerChanges = [...]func(note segment.Note, size int64, settings Settings, start fileStart) bool{
	// Encodings that show after the first MiB, charset declarations, padded streams, and false sizes.
	func(note segment.Note, size int64, settings Settings, _ fileStart) bool {
		const head = 1 << 20
		switch {
		case note.Skipped != "": // zstd that starts with a skippable frame was taken for binary
			return note.Skipped == "binary" || strings.HasPrefix(note.Skipped, "broken ")
		case !note.Stored:
			return size == 0 || size > head || settings.Binary
		case note.Format == "text": // an XML declaration may have named the encoding
			declared := !note.Guessed && settings.Encoding == "" && !strings.HasPrefix(note.Encoding, "utf")
			return declared || size > head/2 // decoding can shorten a text
		}
		return note.Format != "pdf" && note.Format != "docx" && note.Format != "opendocument"
	},
	// Alt text and ruby in HTML, notes and form fields in PDFs, and the old Office formats.
	func(note segment.Note, _ int64, settings Settings, _ fileStart) bool {
		if note.Skipped != "" {
			return slices.ContainsFunc([]string{"binary", "encrypted", "no text"}, func(reason string) bool {
				return strings.HasPrefix(note.Skipped, reason)
			})
		}
		format, _, _ := strings.Cut(note.Format, "+")
		return format == "html" || format == "epub" || format == "pdf" || settings.Binary
	},
	// Mail, which was read as it stands.
	func(note segment.Note, _ int64, _ Settings, start fileStart) bool {
		if note.Skipped != "" {
			return note.Skipped == "binary"
		}
		name, head := start()
		return mail.IsMessage(name, head) || mail.IsMailbox(name, head)
	},
	// XLSX and PPTX, more of DOCX and OpenDocument, and RTF and notebooks, which were read as they stand.
	func(note segment.Note, _ int64, settings Settings, start fileStart) bool {
		if note.Skipped != "" {
			return note.Skipped == "binary" || strings.HasPrefix(note.Skipped, "broken ")
		}
		if format, _, _ := strings.Cut(note.Format, "+"); format == "docx" || format == "opendocument" {
			return true
		}
		format := extract.Identify(start())
		return format == extract.RTF || format == extract.Notebook || settings.Binary
	},
}

// A fileStart returns a file's name, without the endings of compression, and the start of its text as it was
// indexed. It may have to open the file.
type fileStart func() (name string, head []byte)

// readStart implements fileStart. It returns no text if that cannot be read, and leaves the error to the search.
func (s *Snapshot) readStart(seg LiveSegment, file int) (name string, head []byte) {
	const enough = 64 << 10
	name, head = seg.Name(file), make([]byte, min(seg.Size(file), enough))
	var n int
	if seg.Note(file).Stored {
		n, _ = seg.StoredText(file).ReadAt(head, 0)
		name = extract.InnerName(name)
	} else if handle, err := rawfile.Open(s.Path(seg.Path(file))); err == nil {
		defer handle.Close()
		n, _ = handle.ReadAt(head, 0)
	}
	return name, head[:n]
}

// ReaderVersion is the version of this release's file readers.
const ReaderVersion = len(readerChanges)

// HasOlderReaders reports whether some files of the index may be outdated.
func (s *Snapshot) HasOlderReaders() bool {
	return s.Manifest.ReaderVersion < ReaderVersion || s.otherRules
}

// IsOutdated reports whether a file may now give another text or other terms than the index has, although it has
// not changed.
func (s *Snapshot) IsOutdated(seg LiveSegment, file int) bool {
	changes := readerChanges[s.Manifest.ReaderVersion:]
	if len(changes) == 0 && !s.otherRules {
		return false
	}
	for entry, end := file, seg.FileEnd(file); entry < end; entry++ {
		if s.otherRules && seg.Note(entry).Skipped == "" {
			return true
		}
		start := sync.OnceValues(func() (string, []byte) { return s.readStart(seg, entry) })
		for _, affects := range changes {
			if affects(seg.Note(entry), seg.Size(entry), s.Settings, start) {
				return true
			}
		}
	}
	return false
}

// TakeOutdated moves the outdated files from a set of a segment's files to stale.
func (s *Snapshot) TakeOutdated(stale []StaleFile, seg LiveSegment, files bitset.Set) []StaleFile {
	if !s.HasOlderReaders() {
		return stale
	}
	for file := range seg.FirstEntries(files).Bits() {
		if s.IsOutdated(seg, file) {
			bitset.ClearRange(files, file, seg.FileEnd(file))
			stale = append(stale, StaleFile{Path: seg.Path(file), Size: seg.Size(file), Known: true})
		}
	}
	return stale
}
