package analyze

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/zeebo/xxh3"
)

// A WordID numbers a spelling in a [Vocabulary], counting from 0 in the order
// of first sight.
type WordID uint32

// A Vocabulary numbers words, and is the cache of their stems. Terms are
// spellings too, and share the numbering. It is not safe for concurrent use.
type Vocabulary struct {
	language Language
	slots    []slot // open addressing; a power of two
	shift    uint
	text     []byte
	ends     []uint32 // of each spelling in text, after a leading zero
	terms    []WordID // one more than each word's term; 0 until it is stemmed
	scratch  []byte
}

// A key is a word of up to 16 bytes, padded with zeros, so that most look-ups
// touch one slot and nothing else. A longer word's key is its 128-bit hash.
type key struct{ low, high uint64 }

type slot struct {
	key
	id WordID
}

const keySize = 16

// NewVocabulary returns an empty vocabulary that stems words in a language.
func NewVocabulary(language Language) *Vocabulary {
	v := &Vocabulary{language: language, ends: []uint32{0}}
	v.resize(256)
	return v
}

// Len returns the number of spellings.
func (v *Vocabulary) Len() int { return len(v.terms) }

// Size returns the bytes of memory in use.
func (v *Vocabulary) Size() int {
	const slotSize = keySize + 8
	return len(v.slots)*slotSize + cap(v.text) + 4*cap(v.ends) + 4*cap(v.terms)
}

// Spelling returns the bytes of a word or term, which must not be changed.
func (v *Vocabulary) Spelling(id WordID) []byte { return v.text[v.ends[id]:v.ends[id+1]] }

// Term returns the term of a word.
func (v *Vocabulary) Term(word WordID) WordID {
	if v.terms[word] == 0 {
		term := word
		if spelling := v.Spelling(word); mayInflect(spelling) {
			term = v.intern([]byte(v.language.Term(string(spelling))))
		}
		v.terms[word] = term + 1
	}
	return v.terms[word] - 1
}

// AppendIDs appends to ids the word of each token of t's current batch.
func (v *Vocabulary) AppendIDs(ids []WordID, t *Tokenizer) []WordID {
	first := len(ids)
	ids = slices.Grow(ids, len(t.tokens))[:first+len(t.tokens)]
	out, text := ids[first:], t.text
	for i := range t.tokens {
		token := &t.tokens[i]
		length := uint(token.End - token.Start)
		if token.foldedEnd == 0 && length <= keySize && token.Start+keySize <= len(text) {
			raw, keep := text[token.Start:token.Start+keySize], &keyMasks[length]
			k := key{
				(binary.LittleEndian.Uint64(raw) | lowerBit*eachByte) & keep.low,
				(binary.LittleEndian.Uint64(raw[8:]) | lowerBit*eachByte) & keep.high,
			}
			if s := v.find(k); s.low != 0 {
				out[i] = s.id
				continue
			}
		}
		v.scratch = t.AppendWord(v.scratch[:0], *token)
		out[i] = v.intern(v.scratch)
	}
	return ids
}

// keyMasks keep the first n bytes of a key.
var keyMasks = func() (masks [keySize + 1]key) {
	for n := range masks {
		masks[n] = key{1<<(8*n) - 1, 1<<(8*max(n-8, 0)) - 1}
	}
	return masks
}()

func keyOf(word []byte) key {
	if len(word) > keySize {
		hash := xxh3.Hash128(word)
		return key{hash.Lo | 0xff, hash.Hi} // no word starts with 0xff
	}
	var padded [keySize]byte
	copy(padded[:], word)
	return key{binary.LittleEndian.Uint64(padded[:]), binary.LittleEndian.Uint64(padded[8:])}
}

// find returns the slot that holds k, or the empty one where it belongs.
func (v *Vocabulary) find(k key) *slot {
	i := (k.low ^ bits.RotateLeft64(k.high*0xc2b2ae3d27d4eb4f, 31)) * 0x9e3779b97f4a7c15 >> (v.shift & 63)
	for {
		if s := &v.slots[i]; s.key == k || s.low == 0 {
			return s
		}
		i = (i + 1) & uint64(len(v.slots)-1)
	}
}

func (v *Vocabulary) intern(word []byte) WordID {
	k := keyOf(word)
	s := v.find(k)
	if s.low != 0 {
		return s.id
	}
	id := WordID(v.Len())
	*s = slot{k, id}
	v.text = append(v.text, word...)
	v.ends = append(v.ends, uint32(len(v.text)))
	v.terms = append(v.terms, 0)
	if v.Len()*3 > len(v.slots)*2 {
		v.resize(2 * len(v.slots))
	}
	return id
}

// resize enters the words again in the order of first sight, which keeps the
// common ones in their home slots.
func (v *Vocabulary) resize(slots int) {
	v.slots, v.shift = make([]slot, slots), uint(64-bits.TrailingZeros(uint(slots)))
	for id := range WordID(v.Len()) {
		k := keyOf(v.Spelling(id))
		*v.find(k) = slot{k, id}
	}
}
