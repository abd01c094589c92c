package extract

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"slices"
	"strconv"

	"github.com/sigsearch/sigsearch/internal/text/charset"
)

// The types of the records in a workbook's stream, as [MS-XLS] names them.
const (
	xlsFormula    = 0x06
	xlsEOF        = 0x0a
	xlsHeader     = 0x14
	xlsFooter     = 0x15
	xlsNote       = 0x1c
	xlsDate1904   = 0x22
	xlsFilePass   = 0x2f
	xlsContinue   = 0x3c
	xlsCodePage   = 0x42
	xlsBoundSheet = 0x85
	xlsMulRK      = 0xbd
	xlsRString    = 0xd6
	xlsXF         = 0xe0
	xlsSST        = 0xfc
	xlsLabelSST   = 0xfd
	xlsTxO        = 0x1b6
	xlsNumber     = 0x203
	xlsLabel      = 0x204
	xlsBoolErr    = 0x205
	xlsString     = 0x207
	xlsRK         = 0x27e
	xlsFormat     = 0x41e
	xlsBOF        = 0x809
	xlsSeriesText = 0x100d
)

// xlsRecords reads a workbook's stream, which is a run of records. One that is too long goes on in Continue records.
type xlsRecords struct {
	in         *bufio.Reader
	recordType int    // of the current record
	data       fields // what is left of it
	err        error
	codePage   int // of the texts of Excel 5 and 95; 0 for later versions, which use Unicode

	record, units, text []byte // buffers
}

// next moves to the next record, and reports whether there is one.
func (r *xlsRecords) next() bool {
	const headerSize = 4
	header, err := r.in.Peek(headerSize)
	if err == nil {
		r.recordType = fields(header).uint16(0)
		r.record = slices.Grow(r.record[:0], 1<<16+headerSize)[:headerSize+fields(header).uint16(2)]
		_, err = io.ReadFull(r.in, r.record)
	}
	if err != nil {
		if r.data = nil; !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
			r.err = err
		}
		return false
	}
	r.data = r.record[headerSize:]
	return true
}

// continues moves to the next record if that is a Continue.
func (r *xlsRecords) continues() bool {
	header, _ := r.in.Peek(2) // next meets the same error
	return fields(header).uint16(0) == xlsContinue && r.next()
}

// take consumes up to n bytes of the current record.
func (r *xlsRecords) take(n int) fields {
	taken := r.data.upTo(n)
	r.data = r.data[len(taken):]
	return taken
}

// string reads a text whose length takes so many bytes. The result is valid until the next call.
func (r *xlsRecords) string(lengthSize int) []byte {
	const hasPhonetics, hasRuns = 4, 8
	length := r.take(lengthSize).uint16(0)
	if r.codePage != 0 {
		return decodeCodePage(r.take(length), r.codePage)
	}
	flags, trailer := r.take(1).uint8(0), 0
	if flags&hasRuns != 0 {
		trailer += 4 * r.take(2).uint16(0)
	}
	if flags&hasPhonetics != 0 {
		trailer += r.take(4).uint32(0)
	}
	text := r.characters(length, flags)
	for trailer -= len(r.take(trailer)); trailer > 0 && r.continues(); {
		trailer -= len(r.take(trailer))
	}
	return text
}

// shortString reads a text whose length took one byte before Excel 97, and takes two since.
func (r *xlsRecords) shortString() []byte {
	if r.codePage != 0 {
		return r.string(1)
	}
	return r.string(2)
}

// characters reads so many UTF-16 code units. A flag says whether they take one byte or two,
// and each Continue starts with a flag of its own.
func (r *xlsRecords) characters(length, flags int) []byte {
	for r.units = r.units[:0]; ; flags = r.take(1).uint8(0) {
		missing := length - len(r.units)/2
		if flags&1 != 0 {
			r.units = append(r.units, r.take(2*min(missing, len(r.data)/2))...)
		} else {
			for _, c := range r.take(missing) {
				r.units = append(r.units, c, 0)
			}
		}
		if len(r.units) == 2*length || !r.continues() {
			r.text = appendUnits(r.text[:0], r.units, 2)
			return r.text
		}
	}
}

// decodeCodePage decodes a text in one of Windows's code pages, or if that is unknown in a guessed encoding.
func decodeCodePage(text []byte, codePage int) []byte {
	encoding, err := charset.Lookup(strconv.Itoa(codePage))
	if err != nil {
		encoding = charset.Detect(text, charset.Hints{}).Encoding
	}
	decoded, _ := io.ReadAll(encoding.NewReader(bytes.NewReader(text))) // decoders replace what is invalid
	return bytes.ToValidUTF8(decoded, nil)
}
