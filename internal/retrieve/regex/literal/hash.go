package literal

import (
	"encoding/binary"
	"math/bits"
)

// A hashFinder searches for any number of strings at a cost that barely depends on how many they are. A string's
// key is its first eight bytes, or all if it is shorter. At each position, a hash of as many bytes as the shortest
// key has tells which lengths of key could start there, which is nearly always none. A hash of each such key then
// leads to the strings to compare.
type hashFinder struct {
	set
	caseBits   uint64 // set in the bytes before hashing
	prefixMask uint64
	lengths    [1 << prefixBits]uint8 // bit n stands for keys of n+1 bytes
	shift      uint                   // cuts a hash down to the number of a bucket
	buckets    []int32                // where each bucket starts in grouped
	grouped    []string
}

const (
	keyBytes   = 8
	prefixBits = 17
)

func hash(key uint64) uint64 { return key * 0x9E3779B97F4A7C15 }

func keyMask(length int) uint64 { return ^uint64(0) >> (64 - 8*uint(min(length, keyBytes))) }

// load returns the first eight bytes of text, padded with zeros.
func load(text []byte) uint64 {
	if len(text) >= keyBytes {
		return binary.LittleEndian.Uint64(text)
	}
	var padded [keyBytes]byte
	copy(padded[:], text)
	return binary.LittleEndian.Uint64(padded[:])
}

func newHashFinder(s set) *hashFinder {
	bucketBits := bits.Len(uint(len(s.strs))) + 3
	f := &hashFinder{set: s, prefixMask: keyMask(s.shortest), shift: uint(64 - bucketBits)}
	if s.fold {
		f.caseBits = caseBit * 0x0101010101010101
	}
	f.buckets, f.grouped = make([]int32, 1<<bucketBits+1), make([]string, len(s.strs))
	bucketOf := make([]uint64, len(s.strs))
	for i, str := range s.strs {
		key := (load([]byte(str)) | f.caseBits) & keyMask(len(str))
		f.lengths[hash(key&f.prefixMask)>>(64-prefixBits)] |= 1 << (min(len(str), keyBytes) - 1)
		bucketOf[i] = hash(key) >> f.shift
		f.buckets[bucketOf[i]]++
	}
	for i := 1; i < len(f.buckets); i++ {
		f.buckets[i] += f.buckets[i-1]
	}
	for i := len(s.strs) - 1; i >= 0; i-- {
		f.buckets[bucketOf[i]]--
		f.grouped[f.buckets[bucketOf[i]]] = s.strs[i]
	}
	return f
}

func (f *hashFinder) Index(text []byte) (at int, gaveUp bool) {
	s := search{text: text, fold: f.fold}
	for i := f.skip(text, 0); i+f.shortest <= len(text); i = f.skip(text, i+1) {
		if s.exhausted(i) {
			return s.giveUp(i)
		}
		word := load(text[i:]) | f.caseBits
		for lengths := f.lengths[hash(word&f.prefixMask)>>(64-prefixBits)]; lengths != 0; lengths &= lengths - 1 {
			bucket := hash(word&keyMask(bits.TrailingZeros8(lengths)+1)) >> f.shift
			lo, hi := f.buckets[bucket], f.buckets[bucket+1]
			if lo < hi && s.hasAny(i, f.grouped[lo:hi]) {
				return i, false
			}
		}
	}
	return -1, false
}

// skip returns the first position from i on at which a key could start, or fewer than eight bytes are left.
func (f *hashFinder) skip(text []byte, i int) int {
	caseBits, mask := f.caseBits, f.prefixMask
	for ; i+keyBytes <= len(text); i++ {
		word := binary.LittleEndian.Uint64(text[i : i+keyBytes : i+keyBytes])
		if f.lengths[hash((word|caseBits)&mask)>>(64-prefixBits)] != 0 {
			break
		}
	}
	return i
}
