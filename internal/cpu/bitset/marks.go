package bitset

import "encoding/binary"

// Marks is a set under construction, with a byte for each member, which is set to 1. That is faster than setting
// many bits in a small [Set], where each must first read a word that one just before may have written.
type Marks []byte

// NewMarks returns empty marks for a set of so many words.
func NewMarks(words int) Marks { return make(Marks, 64*words) }

// MoveTo adds the marks to a set and clears them. None may lie beyond the set.
func (m Marks) MoveTo(s Set) {
	if !moveVector(m[:64*len(s)], s) {
		m.movePortable(s)
	}
}

func (m Marks) movePortable(s Set) {
	for i := range s {
		group := (*[64]byte)(m[64*i : 64*i+64])
		s[i] |= pack(group[0:]) | pack(group[8:])<<8 | pack(group[16:])<<16 | pack(group[24:])<<24 |
			pack(group[32:])<<32 | pack(group[40:])<<40 | pack(group[48:])<<48 | pack(group[56:])<<56
	}
	clear(m[:64*len(s)])
}

// pack turns eight marks into eight bits.
func pack(marks []byte) uint64 { return binary.LittleEndian.Uint64(marks) * 0x0102040810204080 >> 56 }
