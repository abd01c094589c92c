package extract

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"strconv"
)

// RTF is text with control words such as \par, in groups that braces enclose ("Rich Text Format
// Specification", Microsoft). A group starts with the state of the one around it, which returns at its end.

func isRTF(s sample) bool {
	start := bytes.TrimPrefix(s.head[:min(len(s.head), 16)], []byte("\ufeff"))
	return bytes.HasPrefix(bytes.TrimLeft(start, " \t\r\n"), []byte(`{\rtf`))
}

func convertRTF(_ context.Context, w io.Writer, in Input) error {
	out := newLayout(w)
	if err := readRTF(out, in.Content); err != nil {
		return err
	}
	return out.finish()
}

// rtfGroup is the state within a group.
type rtfGroup struct {
	level     int  // of the flow
	font      int  // negative for the document's default
	fallback  int  // how many characters follow a \u, for programs that do not know Unicode
	skipped   bool // the group holds no text, though a group within it may
	deleted   bool
	inTable   bool
	fontTable bool
	inField   bool // in the instruction of a field
}

type rtfReader struct {
	flow
	rtfDecoder
	rtfGroup
	outer       []rtfGroup
	source      *bufio.Reader
	word        []byte
	instruction []byte // of the open field
	starred     bool   // the group started with \*, so it is skipped unless its first word is known
	toSkip      int    // characters of a fallback that are still to come
	hidden      int    // how many groups are open that are skipped with all within them
}

// readRTF writes the text of a document. Of one that is cut short, it writes what there is.
func readRTF(out *layout, source io.Reader) error {
	r := &rtfReader{flow: flow{main: out}, source: bufio.NewReaderSize(source, 16<<10)}
	r.rtfGroup = rtfGroup{font: -1, fallback: 1}
	r.codePages = map[int]int{}
	_, err := r.source.ReadSlice('{')
	for r.outer = append(r.outer, r.rtfGroup); err == nil && len(r.outer) > 0; {
		if err = r.next(); err == nil {
			err = out.err
		}
	}
	if err == nil || errors.Is(err, io.EOF) {
		err = r.flush()
	}
	r.release()
	return err
}

// next reads a brace, a control word or a byte of text.
func (r *rtfReader) next() error {
	c, err := r.source.ReadByte()
	switch {
	case err != nil:
		return err
	case c == '\\':
		return r.escape()
	case c == '{' || c == '}':
		return r.brace(c)
	case c == '\r' || c == '\n' || c == 0:
		return nil
	case c == '\t':
		return r.control("tab", 0)
	}
	return r.addByte(c)
}

func (r *rtfReader) brace(c byte) error {
	const deepest = 10_000
	r.starred, r.toSkip = false, 0
	err := r.flush()
	switch {
	case c == '{' && r.hidden > 0:
		r.hidden++
	case r.hidden > 1:
		r.hidden--
	case c == '{' && len(r.outer) == deepest:
		return errors.New("its groups are nested too deeply")
	case c == '{':
		r.outer = append(r.outer, r.rtfGroup)
	default:
		last, wasInField := len(r.outer)-1, r.inField
		r.hidden, r.rtfGroup, r.outer = 0, r.outer[last], r.outer[:last]
		if wasInField && !r.inField {
			r.endInstruction()
		}
	}
	return err
}

// escape reads what follows a backslash.
func (r *rtfReader) escape() error {
	c, err := r.source.ReadByte()
	switch {
	case err != nil:
		return err
	case c == '\\' || c == '{' || c == '}':
		return r.addByte(c)
	case c == '\'':
		digits, _ := r.source.Peek(2)
		code, err := strconv.ParseUint(string(digits), 16, 8)
		if err != nil {
			return nil //nolint:nilerr // word processors ignore it too
		}
		_, _ = r.source.Discard(len(digits))
		return r.addByte(byte(code))
	case c == '*':
		r.starred = true
		return nil
	case !isLetter(c):
		return r.control(string(rune(c)), 0)
	}
	_ = r.source.UnreadByte()
	r.word = r.readWhile(r.word[:0], isLetter)
	var buffer [12]byte
	digits := buffer[:0]
	if r.consume('-') {
		digits = append(digits, '-')
	}
	number := 1 // \b means \b1
	if digits = r.readWhile(digits, isDigit); len(digits) > 0 {
		number, _ = strconv.Atoi(string(digits))
	}
	r.consume(' ')
	if string(r.word) == "bin" { // raw bytes, which may look like braces
		_, err := r.source.Discard(max(number, 0))
		return err
	}
	return r.control(string(r.word), number)
}

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// readWhile appends the next bytes that pass a test, as far as they can matter. An error comes again at the next read.
func (r *rtfReader) readWhile(dst []byte, test func(byte) bool) []byte {
	const longestWord = 32
	for {
		c, err := r.source.ReadByte()
		if err != nil {
			return dst
		}
		if !test(c) {
			_ = r.source.UnreadByte()
			return dst
		}
		if len(dst) < longestWord {
			dst = append(dst, c)
		}
	}
}

// consume reads the next byte if it is c.
func (r *rtfReader) consume(c byte) bool {
	if next, _ := r.source.Peek(1); len(next) == 0 || next[0] != c {
		return false
	}
	_, _ = r.source.Discard(1)
	return true
}

func (r *rtfReader) isShown() bool { return r.hidden == 0 && !r.skipped && !r.deleted }

func (r *rtfReader) addByte(c byte) error {
	if r.toSkip > 0 {
		r.toSkip--
	} else if r.isShown() && r.add(c) {
		return r.flush()
	}
	return nil
}

// flush writes the bytes that have been collected, in the code page of the current font.
func (r *rtfReader) flush() error {
	if len(r.encoded) == 0 {
		return nil
	}
	text, err := r.decode(r.font)
	r.write(text)
	return err
}

func (r *rtfReader) write(text []byte) {
	const longestInstruction = 1 << 10
	if !r.inField {
		r.at(r.level).words(text)
	} else if len(r.instruction) < longestInstruction {
		r.instruction = append(r.instruction, text...)
	}
}

// endInstruction writes a word that has its pronunciation above it, which is stored
// only in the instruction of a field, as in EQ \o\ad(\s\up 9(とう),東).
func (r *rtfReader) endInstruction() {
	instruction := bytes.TrimSpace(r.instruction)
	if r.instruction = nil; bytes.HasPrefix(instruction, []byte("EQ")) {
		if at := max(bytes.LastIndex(instruction, []byte("),")), bytes.LastIndex(instruction, []byte(");"))); at >= 0 {
			r.write(bytes.TrimSuffix(instruction[at+2:], []byte(")")))
		}
	}
}
