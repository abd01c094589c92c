package extract

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"math"

	"github.com/sigsearch/sigsearch/internal/text/numformat"
)

// xlsReader reads a workbook of Excel 5 to 2003, and lays it out as an XLSX file's. The stream starts with the
// tables of the whole workbook, and then has each sheet; either lies between a BOF record and an EOF.
//
// The program xls2csv would lose sheets' names, comments, text boxes and the formats of numbers and dates.
type xlsReader struct {
	xlsRecords
	sheet
	memory  Memory
	formats map[int]*cellFormat // by number
	names   [][]byte            // of the sheets that are still to come
	depth   int                 // 1 in a sheet, and more in a chart on it
	row     int
}

func readXLS(out *layout, stream io.Reader, memory Memory) error {
	x := &xlsReader{memory: memory, formats: map[int]*cellFormat{}}
	x.in, x.workbook = bufio.NewReaderSize(stream, 32<<10), &workbook{ooxml: &ooxml{out: out}}
	x.general.Format = &numformat.Format{}
	x.format = &x.general
	if err := x.readTables(); err != nil {
		return err
	}
	for out.err == nil && x.next() {
		switch {
		case x.recordType == xlsBOF:
			if x.depth++; x.depth == 1 && len(x.names) > 0 {
				out.startSheet(x.names[0])
				x.names = x.names[1:]
			}
		case x.recordType == xlsEOF:
			x.depth = max(x.depth-1, 0)
		case x.depth > 0:
			x.writeRecord()
		}
	}
	if x.err == nil && out.err == nil && x.depth > 0 {
		return errCutShort
	}
	return x.err
}

// readTables reads the names of the sheets, the shared strings and the formats of numbers.
func (x *xlsReader) readTables() error {
	const excel97, mostSheets = 0x600, 1 << 14
	if !x.next() || x.recordType != xlsBOF {
		return cmp.Or(x.err, errors.New("it does not start as a workbook"))
	}
	if x.data.uint16(0) < excel97 {
		x.codePage = 1252
	}
	for x.next() {
		switch x.recordType {
		case xlsEOF:
			return nil
		case xlsFilePass:
			return encrypted()
		case xlsCodePage:
			if x.codePage != 0 {
				x.codePage = max(x.data.uint16(0), 1)
			}
		case xlsDate1904:
			x.from1904 = x.data.uint16(0) != 0
		case xlsBoundSheet:
			if x.take(6); len(x.names) < mostSheets {
				x.names = append(x.names, bytes.Clone(x.string(1)))
			}
		case xlsFormat:
			id := x.take(2).uint16(0)
			defineFormat(x.formats, id, string(x.shortString()))
		case xlsXF:
			if id := x.data.uint16(2); len(x.styles) < mostStyles {
				defineFormat(x.formats, id, numformat.Builtin(id))
				x.styles = append(x.styles, x.formats[id])
			}
		case xlsSST:
			for x.take(8); len(x.data) > 0 || x.continues(); {
				x.shared = append(x.shared, squeezeSpaces(x.string(2))...)
				x.sharedEnds = append(x.sharedEnds, uint32(len(x.shared)))
				if int64(len(x.shared)+4*len(x.sharedEnds)) > sharedStringsBound.limit(x.memory) {
					return sharedStringsBound.exceeded(x.memory)
				}
			}
		}
	}
	return cmp.Or(x.err, errCutShort)
}

// writeRecord writes any text that a record of a sheet has.
func (x *xlsReader) writeRecord() {
	switch x.recordType {
	case xlsHeader, xlsFooter:
		x.out.separate(lineGap)
		x.writeHeader(x.shortString())
		x.out.separate(lineGap)
	case xlsTxO: // a text box or a comment, whose text is in the next record
		if length := x.data.uint16(10); length > 0 && x.continues() {
			x.out.line(x.characters(length, x.take(1).uint8(0)))
		}
	case xlsNote: // the author of a comment, or before Excel 97 its text
		if x.take(4); x.codePage == 0 {
			x.take(4)
		}
		x.out.line(x.string(2))
	case xlsSeriesText: // a title or a label in a chart
		x.take(2)
		x.out.line(x.string(1))
	case xlsString: // the result of the formula before it
		x.writeString(x.string(2))
	case xlsLabelSST, xlsLabel, xlsRString, xlsNumber, xlsRK, xlsMulRK, xlsBoolErr, xlsFormula:
		if x.depth == 1 { // a chart has copies of the cells that it shows
			x.writeCell()
		}
	}
}

func (x *xlsReader) writeCell() {
	if row := x.take(4).uint16(0); row != x.row { // and the column
		x.row = row
		x.out.separate(lineGap)
	}
	x.startCell()
	switch x.recordType {
	case xlsLabelSST:
		if i := x.data.uint32(0); i < len(x.sharedEnds) {
			x.writeString(x.sharedAt(i))
		}
	case xlsLabel, xlsRString:
		x.writeString(x.string(2))
	case xlsNumber:
		x.writeNumber(math.Float64frombits(x.data.uint64(0)))
	case xlsRK, xlsMulRK: // the second has a style and a number for each of several cells
		for x.writeNumber(decodeRK(x.take(4))); len(x.data) >= 6; x.writeNumber(decodeRK(x.take(4))) {
			x.startCell()
		}
	case xlsBoolErr:
		x.writeConstant(x.data.uint8(0), x.data.uint8(1) != 0)
	case xlsFormula:
		const notANumber, truthValue, errorValue = 0xffff, 1, 2
		if x.data.uint16(6) != notANumber {
			x.writeNumber(math.Float64frombits(x.data.uint64(0)))
		} else if kind := x.data.uint8(0); kind == truthValue || kind == errorValue {
			x.writeConstant(x.data.uint8(2), kind == errorValue)
		}
	}
}

// startCell reads a cell's style.
func (x *xlsReader) startCell() {
	x.out.separate(cellGap)
	x.format = &x.general
	if style := x.take(2).uint16(0); style < len(x.styles) && x.styles[style] != nil {
		x.format = x.styles[style]
	}
}

func (x *xlsReader) writeNumber(value float64) {
	x.out.words([]byte(x.format.Number(value, x.from1904)))
}

// writeConstant writes a truth value or an error.
func (x *xlsReader) writeConstant(code int, isError bool) {
	names := map[int]string{0: "FALSE", 1: "TRUE"}
	if isError {
		names = map[int]string{
			0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A",
		}
	}
	x.out.words([]byte(names[code]))
}

// decodeRK unpacks a number from 30 bits and two flags: it is an integer or the top of a float64,
// and may count hundredths.
func decodeRK(packed fields) float64 {
	const hundredths, integer = 1, 2
	bits := packed.uint32(0)
	value := math.Float64frombits(uint64(bits&^3) << 32)
	if bits&integer != 0 {
		value = float64(int32(bits) >> 2)
	}
	if bits&hundredths != 0 {
		value /= 100
	}
	return value
}
