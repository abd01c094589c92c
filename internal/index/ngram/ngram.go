// Package ngram finds the pieces of some documents that may match a regular expression. It gives false drops but
// never a miss.
//
// A [Builder] cuts each document into pieces of whole lines, about [PieceSize] bytes each. A piece's signature
// superimposes one bit for each n-gram, a run of [N] bytes, that ends in it. Case is folded by setting bit 0x20 of
// every byte. The signature's width is the one of 16 that is nearest to a fixed number of bits for each distinct
// n-gram, so repetitive text costs little and varied text does not fill its signature. The signatures of one width
// form a class, which is stored bit-sliced: an n-gram costs a search one slice of each class. There is no dictionary.
//
// [NewQuery] works out which n-grams a match must hold, and [Index.Search] returns the pieces that may hold them.
//
// Coding substrings in a signature comes from Harrison's "Implementation of the substring test by hashing", and
// classes by size from "BitFunnel: revisiting signatures for search" by Goodwin and others.
//
// The stored form is little-endian:
//
//	header   the number of pieces in each class (4 bytes each)
//	classes  for each, from the narrowest:
//	           each piece's document (4 bytes)
//	           each piece's Start, End and Line (6 bytes each)
//	           the slices, each with a bit for each piece, with no padding between them
//	padding  16 zero bytes
//
// An n-gram, read as a number and folded, is multiplied by 0x9E3779B97F4A7C15. The top 17 bits of the 64-bit product,
// modulo the width, are its bit. All the n-grams that hold a line end have bit 0. In source code they are a ninth of
// the distinct ones, and only a pattern that spans lines could use them.
package ngram

import "encoding/binary"

const (
	// N is the length of an n-gram in bytes. A pattern needs a literal of this length to rule out anything.
	N = 4
	// PieceSize is the length after which a piece ends with the next line end.
	PieceSize = 32 << 10
)

// A Piece is whole lines of a document: its bytes from Start up to End.
type Piece struct {
	Document   uint32
	Start, End int64
	Line       int64 // how many line ends come before Start
	Width      int   // of its signature, in bits
}

const (
	hashBits = 17
	foldByte = 0x20
	foldGram = 0x20202020

	classes      = 16
	documentSize = 4
	numberSize   = 6
	extentSize   = 3 * numberSize
)

// classWords lists the widths of the classes in 64-bit words.
var classWords = [classes]int{8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768, 1024, 1 << hashBits / 64}

// hash folds an n-gram and reduces it to hashBits bits. It is 0 for one with a line end.
func hash(gram uint32) uint64 {
	const ones = 0x01010101
	differs := gram ^ '\n'*ones
	lineEnds := (differs - ones) &^ differs & (0x80 * ones)
	return uint64(gram|foldGram) & ((uint64(lineEnds) - 1) >> 32) * 0x9E3779B97F4A7C15 >> (64 - hashBits)
}

func appendExtent(dst []byte, p Piece) []byte {
	for _, number := range [...]int64{p.Start, p.End, p.Line} {
		dst = binary.LittleEndian.AppendUint64(dst, uint64(number))[:len(dst)+numberSize]
	}
	return dst
}

func (p *Piece) setExtent(extent []byte) {
	for i, number := range [...]*int64{&p.Start, &p.End, &p.Line} {
		var whole [8]byte
		copy(whole[:numberSize], extent[i*numberSize:])
		*number = int64(binary.LittleEndian.Uint64(whole[:]))
	}
}
