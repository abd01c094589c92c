// Package noise keeps hashes, base64, DNA and the like findable without a dictionary entry for each such word.
//
// A [Builder] sees a text's words before they are counted. Where noise is frequent it takes the words that look
// like noise, and records a [Run]: the bytes in which it did so, and how strict a test it used. The test looks at
// nothing but the word, so a search can repeat it. A word's count in a file is then the dictionary's count plus what
// a [Counter] finds in the file's runs, and a wrong guess about a word costs time, never a match.
//
// [Stored.Search] names the runs that are worth reading. The words of one or more runs share a signature, in which
// each sets bits for its first few characters and for its whole term. That takes up to 3 bytes a word. A hash has a
// false drop in about 65,000 signatures, where the blocks' own signatures have one in 250, and a prefix can use
// the same bits. Other patterns can rule out a run only by the characters and the lengths of its words.
//
// # Stored form
//
// Groups of up to 4,096 signatures follow each other. Numbers are little-endian.
//
//	group   the number of runs (4 bytes) and of signatures (4); the runs, in the order of the text; the slices
//	run     its file (4), its signature (2), its level (2), its start (8), its length (4); a bit for each length
//	        of its words, the last for 31 or more (4); a bit for each of the 10 digits and 26 letters in them (8)
//	slices  for each of the 4,096 bits of a signature, a bit for each signature, padded to a whole byte
//
// The bits of a key are successive 12-bit pieces of its XXH3-128, five from each half, lowest first.
// The seed is 0 for a prefix and 1 for a term. A word sets 3 bits for each of its prefixes of 3 and 4 characters,
// and 4 for that of 6 if it is hexadecimal or DNA. Its term sets 6 bits; 10 if it has no digit; and none if it is
// four hexadecimal digits.
package noise

import (
	"encoding/binary"

	"github.com/zeebo/xxh3"
)

// A Run is a range of a file's text in which all the words that look like noise were left out of the dictionary.
type Run struct {
	File       int
	Start, End int64

	level    level
	row      int    // its signature, within its group
	lengths  uint32 // see lengthBit
	alphabet uint64 // see alphabetOf
}

const runSize = 32

func (r *Run) append(dst []byte) []byte {
	le := binary.LittleEndian
	dst = le.AppendUint16(le.AppendUint16(le.AppendUint32(dst, uint32(r.File)), uint16(r.row)), uint16(r.level))
	dst = le.AppendUint32(le.AppendUint64(dst, uint64(r.Start)), uint32(r.End-r.Start))
	return le.AppendUint64(le.AppendUint32(dst, r.lengths), r.alphabet)
}

func parseRun(data []byte) Run {
	le := binary.LittleEndian
	start := int64(le.Uint64(data[8:]) & (1<<62 - 1))
	return Run{
		File: int(le.Uint32(data)), row: int(le.Uint16(data[4:])), level: level(le.Uint16(data[6:])),
		Start: start, End: start + int64(le.Uint32(data[16:])),
		lengths: le.Uint32(data[20:]), alphabet: le.Uint64(data[24:]),
	}
}

// lengthBit returns the bit that stands for the length of a word.
func lengthBit(length int) uint32 { return 1 << min(length, 31) }

// foreign is the bit of every character that no noise has.
const foreign = 1 << 63

var characterBits = func() (bits [256]uint64) {
	for c := range bits {
		bits[c] = foreign
	}
	for i, c := range "0123456789abcdefghijklmnopqrstuvwxyz" {
		bits[c] = 1 << i
	}
	return bits
}()

// alphabetOf returns a bit for each character of a folded word.
func alphabetOf(word []byte) (alphabet uint64) {
	for _, c := range word {
		alphabet |= characterBits[c]
	}
	return alphabet
}

const (
	widthBits = 12
	width     = 1 << widthBits
	rowSize   = width / 8
	groupRows = 4096
	// rowCapacity is how many bits are drawn for one signature. It leaves half of them set, which filters best.
	rowCapacity = width * 693 / 1000
)

// appendBits appends the bits of a word that has a given start and term. The term is nil if it is not known.
// The fewer characters noise is made of, the more of them a prefix needs to be rare.
func appendBits(bits []uint16, start, term []byte) []uint16 {
	const prefixSeed, termSeed = 0, 1
	for length := 3; length <= min(len(start), 4); length++ {
		bits = appendKey(bits, start[:length], prefixSeed, 3)
	}
	if len(start) >= 6 && kindsOf(start[:6])&(notHex|notBase) != notHex|notBase {
		bits = appendKey(bits, start[:6], prefixSeed, 4)
	}
	switch has := kindsOf(term); {
	case term == nil:
	case has&digit == 0: // a search for an ordinary word should find nothing to read
		return appendKey(bits, term, termSeed, 10)
	case len(term) != 4 || has&notHex != 0: // four hexadecimal digits are often there, and their prefixes say enough
		return appendKey(bits, term, termSeed, 6)
	}
	return bits
}

func appendKey(bits []uint16, key []byte, seed uint64, weight int) []uint16 {
	hash := xxh3.Hash128Seed(key, seed)
	for i, rest := 0, hash.Lo; i < weight; i, rest = i+1, rest>>widthBits {
		if i == 64/widthBits {
			rest = hash.Hi
		}
		bits = append(bits, uint16(rest%width))
	}
	return bits
}
