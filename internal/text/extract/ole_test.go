package extract

import (
	"encoding/binary"
	"errors"
	"math"
	"strings"
	"testing"
	"unicode/utf16"
	"unicode/utf8"
)

// le returns numbers of so many bytes each, little-endian.
func le(size int, numbers ...int) string {
	var data []byte
	for _, n := range numbers {
		data = append(data, binary.LittleEndian.AppendUint64(nil, uint64(n))[:size]...)
	}
	return string(data)
}

func wide(text string) string {
	data, _ := binary.Append(nil, binary.LittleEndian, utf16.Encode([]rune(text)))
	return string(data)
}

func padded(data string, size int) string {
	return data + strings.Repeat("\x00", max(size-len(data), 0))
}

// compound returns a compound file with up to three streams, given as names and contents in turn. Each is
// made 4 KiB long, to keep it out of the table for small streams.
func compound(streams ...string) string {
	const sector, streamSize, none, endOfChain, tableSector = 512, 4096, -1, -2, -3
	entry := func(name string, kind, sibling, child, start, size int) string {
		return padded(wide(name), 64) + le(2, 2*len(name)+2) + le(1, kind, 1) +
			padded(le(4, none, sibling, child), 48) + le(4, start, size, 0)
	}
	table, directory, contents := le(4, tableSector, endOfChain), entry("Root Entry", 5, none, 1, endOfChain, 0), ""
	for i := 0; i < len(streams); i += 2 {
		sibling, start := i/2+2, len(table)/4
		if i+2 == len(streams) {
			sibling = none
		}
		directory += entry(streams[i], 2, sibling, none, start, streamSize)
		for next := start + 1; next < start+streamSize/sector; next++ {
			table += le(4, next)
		}
		table, contents = table+le(4, endOfChain), contents+padded(streams[i+1], streamSize)[:streamSize]
	}
	header := padded(oleMagic, 24) + le(2, 0x3e, 3, 0xfffe, 9, 6, 0, 0, 0) +
		le(4, 0, 1, 1, 0, streamSize, endOfChain, 0, endOfChain, 0, 0)
	return padded(header, sector) + padded(table, sector) + padded(directory, sector) + contents
}

// wordStreams has two pieces: one in Windows-1252, and one in UTF-16 that comes first in the stream.
func wordStreams(flags int, first, second string) []string {
	const textAt = 1024
	second = wide(second)
	list := le(4, 0, len(first), len(first)+len(second)/2) +
		le(2, 0) + le(4, 1<<30|2*(textAt+len(second))) + le(2, 0, 0) + le(4, textAt) + le(2, 0)
	list = "\x01" + le(2, 2, 0) + "\x02" + le(4, len(list)) + list
	header := padded(le(2, 0xa5ec, 0xc1, 0, 0, 0, 0x200|flags), 0x1a2) + le(4, 0, len(list))
	return []string{wordStream, padded(header, textAt) + second + first, "1Table", list}
}

func xls(kind int, data ...string) string {
	return le(2, kind, len(strings.Join(data, ""))) + strings.Join(data, "")
}

func float(value float64) string { return le(8, int(math.Float64bits(value))) }

var excel97 = xls(xlsBOF, le(2, 0x600)) +
	xls(xlsFormat, le(2, 200, 10), "\x00d mmm yyyy") + xls(xlsXF, le(2, 0, 0)) + xls(xlsXF, le(2, 0, 200)) +
	xls(xlsBoundSheet, le(6, 0), "\x05\x00Stock") + xls(xlsBoundSheet, le(6, 0), "\x03\x01", wide("Дом")) +
	// The second string has formatting, and changes to UTF-16 where it goes on in the next record.
	xls(xlsSST, le(4, 3, 3), le(2, 4), "\x00caf\xe9", le(2, 5), "\x08", le(2, 1), "sea") +
	xls(xlsContinue, "\x01", wide("🚀"), le(2, 0)) + xls(xlsContinue, le(2, 0, 4), "\x00last") + xls(xlsEOF) +
	xls(xlsBOF) + xls(xlsHeader, le(2, 8), "\x00&C&BHead") +
	xls(xlsLabelSST, le(2, 0, 0, 0), le(4, 0)) + xls(xlsLabelSST, le(2, 0, 1, 0), le(4, 1)) +
	xls(xlsNumber, le(2, 1, 0, 1), float(45000)) +
	xls(xlsMulRK, le(2, 1, 1, 0), le(4, -7<<2|2), le(2, 0), le(4, 125<<2|3), le(2, 2)) +
	xls(xlsFormula, le(2, 2, 0, 0, 0, 0, 0, 0xffff)) + xls(xlsString, le(2, 3), "\x00sum") +
	xls(xlsBoolErr, le(2, 2, 1, 0), "\x07\x01") +
	xls(xlsBOF) + xls(xlsNumber, le(2, 0, 0, 0), float(9)) + xls(xlsSeriesText, "\x00\x00\x05\x00Chart") + xls(xlsEOF) +
	xls(xlsTxO, le(2, 0, 0, 0, 0, 0, 4)) + xls(xlsContinue, "\x00note") + xls(xlsEOF) +
	xls(xlsBOF) + xls(xlsLabelSST, le(2, 0, 0, 0), le(4, 2)) + xls(xlsEOF)

var excel5 = xls(xlsBOF, le(2, 0x500)) + xls(xlsCodePage, le(2, 1251)) + xls(xlsBoundSheet, le(6, 0), "\x01A") +
	xls(xlsEOF) + xls(xlsBOF) + xls(xlsLabel, le(2, 0, 0, 0, 3), "\xe4\xee\xec") + xls(xlsEOF)

func pptAtom(kind, instance int, data string) string {
	return le(2, instance<<4, kind) + le(4, len(data)) + data
}

func pptContainer(kind, instance int, records ...string) string {
	data := strings.Join(records, "")
	return le(2, instance<<4|0xf, kind) + le(4, len(data)) + data
}

// slideStreams has two slides, a master and notes. A second edit has replaced the second slide.
func slideStreams() []string {
	page := func(object, id int) string { return pptAtom(pptSlidePersist, 0, le(4, object, 0, 0, id)) }
	text := func(kind int, text string) string {
		return pptContainer(0xf00d, 0, pptAtom(pptTextHeader, 0, le(4, kind)), pptAtom(pptTextChars, 0, wide(text)))
	}
	slide := func(notes int, records ...string) string {
		return pptContainer(1006, 0, pptAtom(pptSlideAtom, 0, le(4, 0, 0, 0, 77, notes)), strings.Join(records, ""))
	}
	comment := pptContainer(pptComment, 0, pptAtom(pptCString, 1, wide("remark")), pptAtom(pptCString, 2, wide("no")))
	stream, table := "", le(4, 5<<20|1)
	for _, object := range []string{
		pptContainer(pptDocument, 0,
			pptContainer(pptSlideList, mastersList, page(4, 77)), pptContainer(pptSlideList, notesList, page(5, 88)),
			pptContainer(pptSlideList, slidesList, page(3, 1), pptAtom(pptTextBytes, 0, "Caf\xe9\rmenu"), page(2, 2))),
		slide(0, text(4, "replaced")),
		slide(0, pptAtom(pptBinaryTagData, 0, comment), pptAtom(pptShapeOptions, 1, le(2, 0x80c0, 6, 0)+wide("Art"))),
		pptContainer(1016, 0, text(0, "Click to edit"), text(4, "*"), text(4, "Logo")),
		pptContainer(1008, 0, text(2, "spoken")),
	} {
		stream, table = stream+object, table+le(4, len(stream))
	}
	edit := func(previous int, table string) int {
		tableAt := len(stream)
		stream += pptAtom(pptPersistTable, 0, table)
		editAt := len(stream)
		stream += pptAtom(pptUserEdit, 0, le(4, 0, 0, previous, tableAt, 1))
		return editAt
	}
	first := edit(0, table)
	table = le(4, 1<<20|2, len(stream))
	stream += slide(88, text(4, "дом"))
	user := le(4, 0, 0, 0, 0, edit(first, table))
	return []string{powerPointStream, stream, "Current User", user}
}

// oldOfficeFiles has the text of each list of streams, or the start of the reason for skipping it.
var oldOfficeFiles = []struct {
	streams []string
	want    string
}{
	{
		wordStreams(0, "\x93Caf\xe9\x94 \x13LINK \x13a\x14b\x15\x14shown\x15 e\x1email hy\x1fph", "en 🚀\ra\ab\a\ac\r"),
		"“Café” shown e-mail hyphen 🚀\na\tb\nc\n",
	},
	{wordStreams(0, "\x13open\rseen\r", "\x13EQ \\o(\\s\\up 9(とう),東)\x15京"), "seen\n東京\n"},
	{
		[]string{"WORKBOOK", excel97},
		"Stock\nHead\ncafé\tsea🚀\n15 Mar 2023\t-7\t1.25\nsum\t#DIV/0!\nChart\nnote\n\fДом\nlast\n",
	},
	{[]string{"Book", excel5}, "A\nдом\n"},
	{slideStreams(), "Café\nmenu\nremark\nArt\nLogo\n\fдом\nspoken\n"},

	{wordStreams(0x100, "a", "b"), "encrypted"},
	{[]string{excelStream, xls(xlsBOF, le(2, 0x600)) + xls(xlsFilePass)}, "encrypted"},
	{[]string{powerPointStream, "", "Current User", le(4, 0, 0, 0, 0xf3d1c4df)}, "encrypted"},
	{[]string{"EncryptedPackage", ""}, "encrypted"},
	{[]string{"Catalog", ""}, "binary"},
	{wordStreams(0, strings.Repeat("a", 4000), ""), "its text lies outside"},
	{[]string{excelStream, excel97[:len(excel97)-4]}, "it is cut short"},
	{[]string{powerPointStream, "", "Current User", ""}, "its list of slides is missing"},
}

func oldOfficeText(t *testing.T, data string) (string, error) {
	var text strings.Builder
	err := Convert(t.Context(), &text, DOC, inputOf(data))
	return text.String(), err
}

func TestOldOfficeFiles(t *testing.T) {
	for i, c := range oldOfficeFiles {
		text, err := oldOfficeText(t, compound(c.streams...))
		if err == nil && text != c.want || err != nil && !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("file %d gives %q, %v; want %q", i, text, err, c.want)
		}
	}
}

func TestOldOfficeFilesAreIdentified(t *testing.T) {
	workbook := []byte(compound(excelStream, excel97))
	for name, want := range map[string]Format{"a.XLS": XLS, "a.doc": DOC, "a.pptx": PPT, "a.bak": XLS, "a.msg": Text} {
		if got := Identify(name, workbook); got != want {
			t.Errorf("%s is taken for %s, want %s", name, got, want)
		}
	}
	if got := Identify("readme.doc", []byte("plain words")); got != Text {
		t.Errorf("a text is taken for %s", got)
	}
}

func TestWord6NeedsCatdoc(t *testing.T) {
	const text, textAt = "The otter swims.\rIt dives.\r", 0x300
	header := padded(le(2, 0xa5dc, 101, 0, 0x409), 24) + le(4, textAt, textAt+len(text))
	file := compound(wordStream, padded(header, textAt)+text)
	t.Run("missing", func(t *testing.T) {
		t.Setenv("PATH", t.TempDir())
		_, err := oldOfficeText(t, file)
		if refusal, ok := errors.AsType[*Refusal](err); !ok || !refusal.Retry || refusal.Reason != catdoc.missing {
			t.Errorf("without catdoc it gives %v", err)
		}
	})
	needProgram(t, catdoc)
	if got, err := oldOfficeText(t, file); got != "The otter swims.\nIt dives.\n" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

// FuzzOldOfficeFiles alters the streams, and also a whole file.
func FuzzOldOfficeFiles(f *testing.F) {
	for _, c := range oldOfficeFiles[:5] {
		f.Add(c.streams[0], c.streams[1], c.streams[len(c.streams)-1], "")
	}
	f.Add("Book", excel5, "", compound("Book", excel5)[:3*512])
	f.Setenv("PATH", f.TempDir()) // no catdoc
	f.Fuzz(func(t *testing.T, name, main, other, start string) {
		file := compound(name[:min(len(name), 31)], main, "1Table", other, "Current User", other)
		text, _ := oldOfficeText(t, start+file[min(len(start), len(file)):])
		if !utf8.ValidString(text) && len(text) < 16<<10 || strings.Contains(text, "\n\n") {
			t.Errorf("the text is not clean: %q", text)
		}
	})
}
