package extract

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// catdoc reads the files of Word 6 and 95. In later ones it guesses which parts are in UTF-16 from
// their ASCII punctuation, and so drops long paragraphs of Japanese or Thai.
var catdoc = program{name: "catdoc", missing: "files of Word 6 and 95 need catdoc; install the package catdoc"}

// readDOC writes the text of a file of Word 6 to 2003: the body, and then notes, headers, comments and text boxes.
func readDOC(ctx context.Context, out *layout, file compoundFile, in Input) error {
	// Offsets and values in the header, which [MS-DOC] calls the FIB.
	const versionAt, flagsAt, piecesAt, piecesSizeAt = 2, 10, 0x1a2, 0x1a6
	const word97, encryptedFlag, secondTableFlag = 0xc0, 0x100, 0x200
	main, err := file.load(wordStream, in.Memory)
	switch {
	case err != nil:
		return err
	case main.uint16(flagsAt)&encryptedFlag != 0:
		return encrypted()
	case main.uint16(versionAt) < word97:
		text := writerFunc(func(text []byte) (int, error) {
			out.lines(text)
			return len(text), out.err
		})
		return in.withFile(func(path string) error {
			return catdoc.run(ctx, text, nil, in.Patience, "-a", "-d", "utf-8", "-w", path) // plain, and not wrapped
		})
	}
	name := "0Table"
	if main.uint16(flagsAt)&secondTableFlag != 0 {
		name = "1Table"
	}
	table, err := file.load(name, in.Memory)
	if err != nil {
		return err
	}
	return writePieces(ctx, out, main, table.from(main.uint32(piecesAt)).upTo(main.uint32(piecesSizeAt)))
}

// writePieces writes a document's text, which lies in pieces in the main stream. Their list has the position in the
// text at which each starts, and the last ends, and then where in the stream each is.
func writePieces(ctx context.Context, out *layout, main, list fields) error {
	const formatting, pieces, positionSize, placeSize, narrowFlag = 1, 2, 4, 8, 1 << 30
	for list.uint8(0) == formatting {
		list = list.from(3 + list.uint16(1))
	}
	if list.uint8(0) != pieces {
		return errors.New("its list of pieces is missing")
	}
	positions := list.from(5).upTo(list.uint32(1))
	count := (len(positions) - positionSize) / (positionSize + placeSize)
	places, text, total := positions.from((count+1)*positionSize), docText{out: out}, 0
	for i := range count {
		offset, width := places.uint32(i*placeSize+2), 2
		if offset&narrowFlag != 0 {
			offset, width = (offset&^narrowFlag)/2, 1
		}
		size := width * (positions.uint32((i+1)*positionSize) - positions.uint32(i*positionSize))
		if total += size; size < 0 || offset+size > len(main) || total > 2*len(main) {
			return errors.New("its text lies outside the file")
		}
		for piece := main[offset : offset+size]; len(piece) > 0; {
			if err := cmp.Or(out.err, ctx.Err()); err != nil {
				return err
			}
			piece = text.writeSome(piece, width)
		}
	}
	return nil
}

// docText lays out the characters of a Word file, in which control characters mark cells and fields.
// A field is an instruction, such as HYPERLINK, and then perhaps a result, which is what Word shows.
type docText struct {
	out         *layout
	last        rune
	depth       int    // how many fields are open
	hiddenFrom  int    // the depth of the outermost field that is still in its instruction, or 0
	instruction []byte // the start of that
}

// writeSome writes the start of a piece, whose characters are UTF-16 or in one byte Windows-1252. It returns the rest.
func (t *docText) writeSome(piece fields, width int) fields {
	for n := 0; n < 1<<16 && len(piece) > 0; n++ {
		r, size := charmap.Windows1252.DecodeByte(piece[0]), 1
		if width == 2 {
			r, size = decodeUnit(piece)
		}
		t.write(r)
		t.last, piece = r, piece[size:]
	}
	return piece
}

func (t *docText) write(r rune) {
	const cellEnd, fieldStart, resultStart, fieldEnd, hardHyphen, noteMark = 7, 0x13, 0x14, 0x15, 0x1e, 2
	var encoded [utf8.UTFMax]byte
	switch {
	case r == fieldStart:
		if t.depth++; t.hiddenFrom == 0 {
			t.hiddenFrom, t.instruction = t.depth, t.instruction[:0]
		}
	case r == resultStart && t.hiddenFrom == t.depth:
		t.hiddenFrom = 0
	case r == fieldEnd && t.depth > 0:
		if t.hiddenFrom == t.depth {
			t.hiddenFrom = 0
			t.out.words(rubyBase(t.instruction))
		}
		t.depth--
	case r == '\r', r == cellEnd && t.last == cellEnd: // a row ends with a second mark
		t.hiddenFrom = 0 // so that a field without an end cannot hide the rest
		t.out.separate(lineGap)
	case t.hiddenFrom > 0:
		if len(t.instruction) < 1<<10 {
			t.instruction = utf8.AppendRune(t.instruction, r)
		}
	case r == cellEnd, r == '\t':
		t.out.separate(cellGap)
	case r >= '\n' && r <= 0x0e: // breaks of a line, a page or a column
		t.out.separate(lineGap)
	case r == hardHyphen:
		t.out.words([]byte("-"))
	case r >= ' ', r == noteMark: // the other controls, such as a soft hyphen, may stand inside a word
		t.out.words(utf8.AppendRune(encoded[:0], r))
	}
}

// rubyBase returns the text that a ruby annotation explains. Word keeps both in an instruction such as
// EQ \o\ad(\s\up 9(annotation),text).
func rubyBase(instruction []byte) []byte {
	at := max(bytes.LastIndex(instruction, []byte("),")), bytes.LastIndex(instruction, []byte(");")))
	if at < 0 || !bytes.HasPrefix(bytes.TrimSpace(instruction), []byte("EQ ")) {
		return nil
	}
	return bytes.TrimRight(instruction[at+2:], ") ")
}
