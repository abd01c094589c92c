package charset

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"unicode/utf8"
)

const (
	pieceSize   = 64 << 10 // of the reads; small enough to stay in the processor's cache
	excerptSize = 64 << 10 // of the excerpt from which the encoding is guessed
	// A text that reads as UTF-8 for this far from its first byte beyond ASCII is UTF-8.
	trustedRun = 1 << 20
)

// DetectLong is Detect for a text that goes on in rest, where its encoding may first show. It reads
// until it has seen enough that is not ASCII, which for a text without any is to the end.
func DetectLong(head []byte, rest io.Reader, hints Hints) (Detection, error) {
	hints.Truncated = true
	found := Detect(head, hints)
	if found.Binary || found.Encoding.isWide() || bytes.HasPrefix(head, []byte(utf8Mark)) {
		return found, nil
	}
	var s excerpter
	if s.add(head); len(s.excerpt) >= excerptSize || shiftsToJapanese(head, hints) && s.run == 0 {
		return found, nil
	}
	for piece := make([]byte, pieceSize); !s.isEnough(); {
		n, err := io.ReadFull(rest, piece)
		if s.add(piece[:n]); errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			hints.Truncated = len(s.excerpt) >= excerptSize
			break
		} else if err != nil {
			return Detection{}, err
		}
	}
	if hints.Truncated {
		s.excerpt = trimCutCharacter(s.excerpt)
	}
	if hints.Forced.isWide() { // Detect has ruled that out
		hints.Forced = ""
	}
	switch {
	case s.run == 0 && found.Encoding == iso2022JP: // it was named, and has only ASCII bytes
		return found, nil
	case utf8.Valid(s.excerpt):
		return Detection{Encoding: UTF8}, nil
	}
	if found, ok := detectWithoutGuess(s.excerpt, head, hints); ok {
		return found, nil
	}
	return guess(s.excerpt), nil
}

// excerpter is given a long text piece by piece, and keeps the parts that show its encoding.
type excerpter struct {
	excerpt []byte // the text, with the middle of each long run of ASCII replaced by a space
	ascii   int    // how many bytes at the end of excerpt are ASCII
	run     int64  // bytes of the text from the first that is not ASCII
}

func (s *excerpter) add(piece []byte) {
	first := asciiPrefix(piece)
	if first < len(piece) && isBinaryData(piece) {
		s.addASCII([]byte(" "))
		return
	}
	if s.run > 0 {
		s.run += int64(first)
	}
	s.run += int64(len(piece) - first)
	for n := first; len(piece) > 0 && len(s.excerpt) < excerptSize; n = asciiPrefix(piece) {
		s.addASCII(piece[:n])
		for piece = piece[n:]; len(piece) > 0 && piece[0] >= utf8.RuneSelf; piece = piece[1:] {
			s.excerpt, s.ascii = append(s.excerpt, piece[0]), 0
		}
	}
}

func (s *excerpter) addASCII(text []byte) {
	const context = 16 // bytes kept on either side; a guess looks at fewer
	if len(text) > 2*context {
		s.addASCII(text[:context+1])
		s.addASCII(text[len(text)-context:])
		return
	}
	start := len(s.excerpt) - s.ascii
	if s.excerpt = append(s.excerpt, text...); len(s.excerpt)-start > 2*context {
		s.excerpt[start+context] = ' '
		s.excerpt = append(s.excerpt[:start+context+1], s.excerpt[len(s.excerpt)-context:]...)
	}
	s.ascii = len(s.excerpt) - start
}

func (s *excerpter) isEnough() bool {
	justPassed := s.run >= trustedRun && s.run < trustedRun+pieceSize
	return len(s.excerpt) >= excerptSize || justPassed && isMostlyUTF8(countSequences(trimCutCharacter(s.excerpt)))
}

// isBinaryData reports whether zero bytes are strewn through piece, as in the payload of
// an installer script. Padding, or the hole that a crash leaves in a log, is a single run.
func isBinaryData(piece []byte) bool {
	const mostRuns = 3
	for range mostRuns + 1 {
		at := bytes.IndexByte(piece, 0)
		if at < 0 {
			return false
		}
		piece = bytes.TrimLeft(piece[at:], "\x00")
	}
	return true
}

// asciiPrefix returns how many bytes at the start of text are ASCII.
func asciiPrefix(text []byte) int {
	const highBits = 0x8080808080808080
	word, rest := func(b []byte) uint64 { return binary.LittleEndian.Uint64(b) }, text
	for len(rest) >= 32 && (word(rest)|word(rest[8:])|word(rest[16:])|word(rest[24:]))&highBits == 0 {
		rest = rest[32:]
	}
	for len(rest) > 0 && rest[0] < utf8.RuneSelf {
		rest = rest[1:]
	}
	return len(text) - len(rest)
}
