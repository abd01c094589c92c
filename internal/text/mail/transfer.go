package mail

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"io"
	"sync"
)

var writers = sync.Pool{New: func() any { return bufio.NewWriterSize(nil, 16<<10) }}

// eachLine passes the lines of a body to decode, a long one in pieces, and writes what that appends to its first
// argument. decode returns how many bytes at the end it needs to see again with the next piece.
func eachLine(w io.Writer, body *bufio.Reader, decode func(dst, line []byte, isLast bool) ([]byte, int)) error {
	var line, decoded []byte
	for {
		piece, err := body.ReadSlice('\n')
		isLast := errors.Is(err, io.EOF)
		if err != nil && !isLast && !errors.Is(err, bufio.ErrBufferFull) {
			return err
		}
		line = append(line, piece...)
		var left int
		decoded, left = decode(decoded[:0], line, isLast)
		line = append(line[:0], line[len(line)-left:]...)
		if _, err := w.Write(decoded); err != nil || isLast {
			return err
		}
	}
}

// decodeBase64 ignores the characters that are not of the alphabet, and starts afresh after padding.
// In a text it stops decoding at a line of words, such as the footer of a mailing list.
func decodeBase64(w io.Writer, body *bufio.Reader, isText bool) error {
	var digits []byte // not yet decoded
	stopped := false
	flush := func(dst []byte, n int) []byte {
		dst, _ = base64.RawStdEncoding.AppendDecode(dst, digits[:n]) // only a lone last digit fails, and holds no byte
		digits = append(digits[:0], digits[n:]...)
		return dst
	}
	return eachLine(w, body, func(dst, line []byte, isLast bool) ([]byte, int) {
		if stopped {
			return append(dst, line...), 0
		}
		if len(digits) == 0 { // the usual line is well formed
			if decoded, err := base64.StdEncoding.AppendDecode(dst, line); err == nil {
				return decoded, 0
			}
		}
		const longestWord = 24
		if words := bytes.Fields(line); isText && len(words) > 1 && len(words[0]) <= longestWord {
			stopped = true
			return append(append(flush(dst, len(digits)), '\n'), line...), 0
		}
		for _, b := range line {
			switch {
			case b|0x20 >= 'a' && b|0x20 <= 'z', b >= '0' && b <= '9', b == '+', b == '/':
				digits = append(digits, b)
			case b == '=':
				dst = flush(dst, len(digits))
			}
		}
		if isLast {
			return flush(dst, len(digits)), 0
		}
		return flush(dst, len(digits)&^3), 0
	})
}

// decodeQuotedPrintable leaves an = that starts no escape as it is.
func decodeQuotedPrintable(w io.Writer, body *bufio.Reader) error {
	return eachLine(w, body, func(dst, line []byte, isLast bool) ([]byte, int) {
		isWhole := isLast || bytes.HasSuffix(line, []byte("\n"))
		for {
			text, rest, found := bytes.Cut(line, []byte("="))
			dst = append(dst, text...)
			var escaped [1]byte
			switch {
			case !found, isWhole && len(bytes.TrimLeft(rest, " \t\r\n")) == 0: // the latter is a soft line break
				return dst, 0
			case len(rest) < 2 && !isWhole:
				return dst, 1 + len(rest)
			}
			if n, _ := hex.Decode(escaped[:], rest[:min(len(rest), 2)]); n == 1 {
				dst, line = append(dst, escaped[0]), rest[2:]
			} else {
				dst, line = append(dst, '='), rest
			}
		}
	})
}

// decodeUU decodes the lines between "begin" and "end", and leaves the others as they are.
func decodeUU(w io.Writer, lines *lineScanner) (err error) {
	for inside := false; err == nil && lines.next(); {
		line := bytes.TrimRight(lines.line, "\r\n")
		switch {
		case !inside && bytes.HasPrefix(line, []byte("begin ")), inside && string(line) == "end":
			inside = !inside
		case !inside:
			_, err = w.Write(lines.line)
		case len(line) > 0:
			// The first character is the number of bytes, and each of the others holds six bits.
			decoded := make([]byte, (line[0]-' ')&63)
			for bit := range min(8*len(decoded), 6*len(line[1:])) {
				decoded[bit/8] |= (line[1+bit/6] - ' ') >> (5 - bit%6) & 1 << (7 - bit%8)
			}
			_, err = w.Write(decoded)
		}
	}
	return cmp.Or(err, lines.err)
}

// An unflower joins the lines that end in a space, and drops that space. With format=flowed and delsp=yes
// (RFC 3676) such a line may end in the middle of a word.
type unflower struct {
	out  *bufio.Writer
	held string // a space, perhaps with a CR, that may turn out to end a line
}

func (u *unflower) Write(p []byte) (n int, err error) {
	for _, b := range p {
		switch {
		case b == '\n' && u.held != "":
			u.held = ""
		case b == '\r' && u.held == " ":
			u.held = " \r"
		case b == ' ':
			_, err = u.out.WriteString(u.held)
			u.held = " "
		default:
			_, _ = u.out.WriteString(u.held) // a bufio.Writer repeats its first error
			u.held, err = "", u.out.WriteByte(b)
		}
	}
	return len(p), err
}
