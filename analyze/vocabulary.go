package analyze

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/sigsearch/sigsearch/internal/cpu/hugepage"
	"github.com/sigsearch/sigsearch/internal/cpu/prefetch"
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
	probes   []slot // for the batch in hand
}

// A slot is an entry of the hash table. Its key is a word of up to 12 bytes, padded
// with zeros, so that most look-ups touch one slot and nothing else.
// A longer word's key is its hash.
type slot struct {
	low  uint64
	high uint32
	id   WordID
}

const keySize = 12

// unknown stands for a word that the first probe did not find.
const unknown = ^WordID(0)

// NewVocabulary returns an empty vocabulary that stems words in a language.
func NewVocabulary(language Language) *Vocabulary {
	v := &Vocabulary{language: language, ends: []uint32{0}}
	v.resize(256)
	return v
}

// Len returns the number of spellings.
func (v *Vocabulary) Len() int { return len(v.terms) }

// Size returns the bytes of memory in use. The spellings count twice: they are
// copied to grow, and where words are very long they are nearly all there is.
func (v *Vocabulary) Size() int {
	const slotSize = keySize + 4
	return len(v.slots)*slotSize + 2*cap(v.text) + 4*cap(v.ends) + 4*cap(v.terms)
}

// Spelling returns the bytes of a word or term, which must not be changed.
func (v *Vocabulary) Spelling(id WordID) []byte { return v.text[v.ends[id]:v.ends[id+1]] }

// Term returns the term of a word.
func (v *Vocabulary) Term(word WordID) WordID {
	if v.terms[word] == 0 {
		term := word
		if spelling := v.Spelling(word); mayInflect(spelling) && v.language.mayHaveEnding(spelling) {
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
	v.probeOnce(ids[first:], t)
	for i, id := range ids[first:] {
		if id == unknown {
			ids[first+i] = v.internToken(t, t.tokens[i])
		}
	}
	return ids
}

// ID returns the number of a folded word, which is added if it is new.
func (v *Vocabulary) ID(word []byte) WordID { return v.intern(word) }

// TokenID returns the number of the word of one token of t's current batch, as [Vocabulary.AppendIDs] does for all.
func (v *Vocabulary) TokenID(t *Tokenizer, token Token) WordID { return v.internToken(t, token) }

// probeOnce finds the short ASCII words that are in the first slot tried for them. Most of its time would go to cache
// misses, so the slots of each few words are loaded while the next are hashed.
func (v *Vocabulary) probeOnce(ids []WordID, t *Tokenizer) {
	v.probes = slices.Grow(v.probes[:0], len(ids))[:len(ids)]
	const step = 16
	for i := 0; i < len(ids); i += step {
		end := min(i+step, len(ids))
		makeProbes(v.probes[i:end], ids[i:end], t.tokens[i:end], t.text, v.shift)
		prefetch.Elements(v.slots, ids[i:end])
	}
	readSlots(ids, v.probes, v.slots)
}

// makeProbes gives each token's key, and the place of its first slot. A token without a plain key gets one that no
// slot has. Like readSlots, it stays out of line so that its loop has the registers to itself.
//
//go:noinline
func makeProbes(probes []slot, places []WordID, tokens []Token, text []byte, shift uint) {
	probes, places = probes[:len(tokens)], places[:len(tokens)]
	for i := range tokens {
		token, k := &tokens[i], slot{high: 1}
		if token.hasPlainKey(text) {
			k = plainKey((*[keySize]byte)(text[token.Start:token.Start+keySize]), uint(token.End-token.Start))
			k.id = WordID(k.hash() >> (shift & 63))
		}
		probes[i].low, probes[i].high, places[i] = k.low, k.high, k.id
	}
}

// readSlots replaces each place with the ID there, if the slot has the key. It does not branch on what it finds.
//
//go:noinline
func readSlots(ids []WordID, probes, slots []slot) {
	ids = ids[:len(probes)]
	for i := range probes {
		k, id := &probes[i], unknown
		s := &slots[ids[i]]
		found := s.id
		if s.low^k.low|uint64(s.high^k.high) == 0 {
			id = found
		}
		ids[i] = id
	}
}

func (v *Vocabulary) internToken(t *Tokenizer, token Token) WordID {
	if token.hasPlainKey(t.text) {
		if s := v.find(plainKey((*[keySize]byte)(t.text[token.Start:]), uint(token.End-token.Start))); s.low != 0 {
			return s.id
		}
	}
	v.scratch = t.AppendWord(v.scratch[:0], token)
	return v.intern(v.scratch)
}

// keyMasks keep the first n bytes of a key.
var keyMasks = func() (masks [keySize + 1]slot) {
	for n := range masks {
		masks[n] = slot{low: 1<<(8*n) - 1, high: 1<<(8*max(n-8, 0)) - 1}
	}
	return masks
}()

// hasPlainKey reports whether the token's key can be loaded straight from the text.
func (token *Token) hasPlainKey(text []byte) bool {
	return token.foldedEnd == 0 && uint(token.End-token.Start) <= keySize && token.Start+keySize <= len(text)
}

// plainKey returns the key of the ASCII word that text starts with.
func plainKey(text *[keySize]byte, length uint) slot {
	return slot{
		low:  (binary.LittleEndian.Uint64(text[:]) | lowerBit*eachByte) & keyMasks[length].low,
		high: (binary.LittleEndian.Uint32(text[8:]) | lowerBit*0x01010101) & keyMasks[length].high,
	}
}

func keyOf(word []byte) slot {
	if len(word) > keySize {
		hash := xxh3.Hash128(word)
		return slot{low: hash.Lo | 0xff, high: uint32(hash.Hi)} // no word starts with 0xff
	}
	var padded [keySize]byte
	copy(padded[:], word)
	return slot{low: binary.LittleEndian.Uint64(padded[:]), high: binary.LittleEndian.Uint32(padded[8:])}
}

func (s slot) hash() uint64 {
	high, low := bits.Mul64(s.low^0xc2b2ae3d27d4eb4f, uint64(s.high)^0x9e3779b97f4a7c15)
	return high ^ low
}

// find returns the slot that holds a key, or the empty one where it belongs.
func (v *Vocabulary) find(k slot) *slot {
	for i := k.hash() >> (v.shift & 63); ; i = (i + 1) & uint64(len(v.slots)-1) {
		if s := &v.slots[i]; s.low == k.low && s.high == k.high || s.low == 0 {
			return s
		}
	}
}

func (v *Vocabulary) intern(word []byte) WordID {
	k := keyOf(word)
	s := v.find(k)
	if s.low != 0 {
		return s.id
	}
	k.id = WordID(v.Len())
	*s = k
	v.text = append(v.text, word...)
	v.ends = append(v.ends, uint32(len(v.text)))
	v.terms = append(v.terms, 0)
	if v.Len()*5 > len(v.slots)*3 {
		v.resize(2 * len(v.slots))
	}
	return k.id
}

// resize moves the words to a larger table. A slot's place is the top bits of its hash, so that reads and writes both
// tables in order. And a word that was at its first probe, as the common ones are, nearly always stays there.
func (v *Vocabulary) resize(slots int) {
	old := v.slots
	v.slots, v.shift = hugepage.Make[slot](slots, slots), uint(64-bits.TrailingZeros(uint(slots)))
	if slots <= 1<<14 { // in small pages, each of which would fault twice if it were read before it is written
		clear(v.slots)
	}
	for _, k := range old {
		if k.low != 0 {
			*v.find(k) = k
		}
	}
}
