package inverted

import (
	"encoding/binary"

	"github.com/sigsearch/sigsearch/signature"
)

// Each group has a signature of the byte triplets in its words, after Zobel, Moffat and Sacks-Davis, "Searching large
// lexicons for partially specified terms using compressed inverted files". The signatures of a chunk of groups are
// stored as bit slices, so a search reads two short slices for each triplet.
const (
	signatureBits = 512     // a group's triplets set about a third
	chunkGroups   = 1 << 13 // limits the memory of a writer
	leastChunk    = 64      // fewer groups have no signatures, as it is as quick to read them
	mostTriplets  = 16      // of a pattern; more would rule out little else
)

// tripletBits returns the two bits that the triplet at the start of some text sets.
func tripletBits(text []byte) (first, second int) {
	hash := (uint64(text[0]) | uint64(text[1])<<8 | uint64(text[2])<<16) * 0x9e3779b97f4a7c15
	hash = (hash ^ hash>>32) * 0x9e3779b97f4a7c15
	return int(hash >> 32 % signatureBits), int(hash >> 48 % signatureBits)
}

// A chunk collects signatures, with a word of each slice for every 64 groups.
type chunk [][signatureBits]uint64

// add puts the triplets of a word in the signature of the chunk's nth group, except those within its first known bytes.
func (c *chunk) add(n int, word []byte, known int) {
	if n/64 == len(*c) {
		*c = append(*c, [signatureBits]uint64{})
	}
	slices, bit := &(*c)[n/64], uint64(1)<<(n%64)
	for word = word[max(known-2, 0):]; len(word) >= 3; word = word[1:] {
		first, second := tripletBits(word)
		slices[first] |= bit
		slices[second] |= bit
	}
}

// appendSlice encodes one slice.
func (c chunk) appendSlice(dst []byte, bit int) []byte {
	for i := range c {
		dst = binary.LittleEndian.AppendUint64(dst, c[i][bit])
	}
	return dst
}

// chunksOf returns how many chunks of signatures so many groups have.
func chunksOf(groups int) int { return (groups + chunkGroups - leastChunk) / chunkGroups }

// keepGroupsWith takes out of a set the groups whose signatures show that none of their words contains a text.
func (x *Index) keepGroupsWith(text []byte, groups signature.Signature) error {
	offsets, err := x.data.Bytes(x.table-8*chunksOf(x.groups), 8*chunksOf(x.groups))
	for ; len(offsets) > 0; offsets = offsets[8:] {
		set := groups[:min(len(groups), chunkGroups/64)]
		groups = groups[len(set):]
		for i := range min(len(text)-2, mostTriplets) {
			first, second := tripletBits(text[i:])
			for _, bit := range [...]int{first, second} {
				slice, err := x.data.Bytes(offsetAt(offsets)+8*len(set)*bit, 8*len(set))
				if err != nil {
					return err
				}
				for j := range set {
					set[j] &= binary.LittleEndian.Uint64(slice[8*j:])
				}
			}
		}
	}
	return err
}
