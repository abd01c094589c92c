package extract

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/richardlehane/mscfb"
)

const oleMagic = "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"

// The formats of Office 97 to 2003 are "compound files" (OLE): small file systems, whose files are called streams.
// Each format has a main stream of its own name.
const (
	wordStream       = "WordDocument"
	excelStream      = "Workbook"
	powerPointStream = "PowerPoint Document"
)

// The new formats' extensions are here too, since those files are compound files when they are encrypted.
var (
	wordNames       = []string{".doc", ".dot", ".docx", ".docm", ".dotx", ".dotm"}
	excelNames      = []string{".xls", ".xlt", ".xla", ".xlsx", ".xlsm", ".xltx", ".xltm", ".xlam", ".xlsb"}
	powerPointNames = []string{".ppt", ".pps", ".pot", ".pptx", ".pptm", ".potx", ".potm", ".ppsx", ".ppsm"}
)

func namedDOC(s sample) bool { return s.suggestsOLE(wordStream, wordNames) }

func namedXLS(s sample) bool { return s.suggestsOLE(excelStream, excelNames) }

func namedPPT(s sample) bool { return s.suggestsOLE(powerPointStream, powerPointNames) }

// suggestsOLE reports whether a compound file has one of the extensions or, if its name says nothing, lists a stream
// near its start. The extension goes first because documents hold others: a chart in a letter is a workbook.
func (s sample) suggestsOLE(stream string, extensions []string) bool {
	if !s.startsWith(oleMagic) {
		return false
	}
	if s.named(".msg") || s.named(slices.Concat(wordNames, excelNames, powerPointNames)...) {
		return s.named(extensions...)
	}
	wide := strings.Join(strings.Split(stream, ""), "\x00") + "\x00\x00\x00"
	return bytes.Contains(s.head[:min(len(s.head), 64<<10)], []byte(wide))
}

// compoundFile is the streams at the top of a compound file, by name in small letters.
type compoundFile map[string]*mscfb.File

// convertOLE writes the text of a DOC, XLS or PPT file. It goes by the streams, since the name may be wrong.
func convertOLE(ctx context.Context, w io.Writer, in Input) error {
	limited := &limitedReaderAt{in.Content, listingBound.limit(in.Memory)}
	entries, err := mscfb.New(limited)
	if limited.left < 0 {
		return listingBound.exceeded(in.Memory)
	} else if err != nil {
		return err
	}
	limited.left = math.MaxInt64
	file := compoundFile{}
	for _, entry := range entries.File {
		if len(entry.Path) == 0 && entry.Size > 0 {
			if entry.Size > in.Content.Size() {
				return errCutShort
			}
			file[strings.ToLower(entry.Name)] = entry
		}
	}
	out := newLayout(w)
	switch workbook := cmp.Or(file.stream(excelStream), file.stream("Book")); { // the second is Excel 5's
	case file.stream("EncryptedPackage") != nil: // DOCX, XLSX or PPTX
		return encrypted()
	case file.stream(wordStream) != nil:
		err = readDOC(ctx, out, file, in)
	case workbook != nil:
		err = readXLS(out, workbook, in.Memory)
	case file.stream(powerPointStream) != nil:
		err = readPPT(ctx, out, file, in.Memory)
	default:
		return &Refusal{Reason: "binary"}
	}
	return cmp.Or(err, out.finish())
}

func (f compoundFile) stream(name string) *mscfb.File { return f[strings.ToLower(name)] }

var streamBound = bound{256 << 20, 2, "oversized: it has a stream of over %d MiB"}

// load returns the whole of a stream.
func (f compoundFile) load(name string, memory Memory) (fields, error) {
	stream := f.stream(name)
	switch {
	case stream == nil:
		return nil, fmt.Errorf("it has no stream %q", name)
	case stream.Size > streamBound.limit(memory):
		return nil, streamBound.exceeded(memory)
	}
	data := make([]byte, stream.Size)
	for piece := range slices.Chunk(data, 64<<10) { // one long read would take package mscfb quadratic time
		if _, err := io.ReadFull(stream, piece); err != nil {
			return nil, err
		}
	}
	return data, nil
}

var errCutShort = errors.New("it is cut short")

// fields is the bytes of a record, whose numbers are little-endian. Whatever lies past its end reads as zero.
type fields []byte

func (f fields) from(offset int) fields { return f[min(max(offset, 0), len(f)):] }

func (f fields) upTo(length int) fields { return f[:min(max(length, 0), len(f))] }

func (f fields) uint64(offset int) uint64 {
	var padded [8]byte
	copy(padded[:], f.from(offset))
	return binary.LittleEndian.Uint64(padded[:])
}

func (f fields) uint32(offset int) int { return int(uint32(f.uint64(offset))) }

func (f fields) uint16(offset int) int { return int(uint16(f.uint64(offset))) }

func (f fields) uint8(offset int) int { return int(uint8(f.uint64(offset))) }

// appendUnits appends in UTF-8 a text of UTF-16 code units. Each takes width bytes: two, or one if all are Latin-1.
func appendUnits(text []byte, units fields, width int) []byte {
	for len(units) >= width {
		r, size := rune(units[0]), 1
		if width == 2 {
			r, size = decodeUnit(units)
		}
		text, units = utf8.AppendRune(text, r), units[size:]
	}
	return text
}

// decodeUnit returns the first character of a text in UTF-16, and its size in bytes.
func decodeUnit(units fields) (r rune, size int) {
	if r = rune(units[0]) | rune(units[1])<<8; !utf16.IsSurrogate(r) {
		return r, 2
	}
	if r = utf16.DecodeRune(r, rune(units.uint16(2))); r == utf8.RuneError || len(units) < 4 {
		return utf8.RuneError, 2
	}
	return r, 4
}
