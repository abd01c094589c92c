// Package inverted is the exact index beside the signature files: a sorted
// dictionary of terms, each with the blocks that hold it, and with how often
// it and each of its forms occurs in each file. It keeps no positions.
//
// A [Builder] collects [Entry] values from blocks, [Merge] from stored
// indexes, and [Write] stores them. [Open] reads the stored form in place.
//
// # Stored form
//
// Numbers are uvarints unless a size is given; a field is a length and bytes.
//
//	index     each file's first block and then the number of blocks (4 bytes each),
//	          which may be left out if no term has places; batches, with chunks
//	          among them; the sums and their length (4 bytes);
//	          each chunk's offset (8); the table; the key of every 64th
//	          group; the number of groups plus 2³¹ (4), of blocks (4) and of files (4)
//	batch     long postings; short ones, of under 256 bytes; the groups of both
//	sums      for each prefix whose postings are summed: the prefix as a field,
//	          its number of terms, and the offset and length of those postings
//	table     for each group its key, its offset (5) and its span
//	key       the first 8 bytes of a group's first term, padded with zeros
//	span      a byte each for how much of the key all its terms and forms start
//	          with, and for the least and the greatest byte that follows in them
//	chunk     the signatures of 8,192 groups, or of the last if they are 64 or
//	          more, as 512 bit slices in 8-byte words
//	group     field: how far before it its short postings start (4); the offset
//	          of its long ones; up to 32 terms
//	term      edit from the term before; length of its postings × 2, plus 1 if
//	          it has forms other than itself; if so a field of edits from the
//	          term to each form, the form in the most files first
//	edit      bytes kept, then a field to append
//	postings  the number of blocks × 3, plus their coding; the blocks, as a field
//	          if they are 8 or more; the term's files; the files of each form but
//	          the first, which has the rest
//	blocks    coding 0: a list of gaps
//	          1, for up to 64 blocks: a list of the gaps of their places, which count
//	          only the blocks of the term's files. Each of those files has one
//	          2, for more than 1,024 and a sixteenth of all: a portable roaring
//	          bitmap without run containers
//	files     their number, or else skips; a list of gaps or, for more than 128 and
//	          at least a twelfth of all, a bit vector in 8-byte words; a list of
//	          counts less one
//	skips     the number of the term's files plus that of all files; a field with
//	          a [Bound] for each range of 64 files that has some of them; where
//	          each frame of counts but the first starts (4 bytes)
//	list      frames of up to 128 numbers. One of fewer than 8 is plain uvarints
//	frame     a byte with a width in bits, plus 64 if there are patches; so many
//	          low bits of each number, packed; the patches
//	patches   a byte each for their number, their width and each one's place; the
//	          high bits of those numbers, packed
//
// A gap is a number less the one before it, less one; the first is itself.
//
// Version 1 is still read. It has no chunks, sums or keys, its table has only
// offsets (8 bytes), all its postings count as long, and it does not add 2³¹. Its
// postings start with the number of blocks and a field: gaps up to 1,024, else roaring.
package inverted

import (
	"errors"
	"iter"
)

const (
	groupTerms = 32
	// Postings of fewer bytes than this are short. They are kept apart from the others, so that a pattern, most of
	// whose words are rare, finds them on few pages.
	leastLong    = 256
	distanceSize = 4 // of the distance from them to their group
	footerSize   = 12
	version2     = 1 << 31 // in the footer's number of groups
)

// ErrCorrupt is wrapped by errors about malformed stored data.
var ErrCorrupt = errors.New("malformed inverted index")

// Data is a stored index, such as a section of a mapped file.
type Data interface {
	Len() int
	// Bytes returns a range without copying it, or an error if it is out of
	// bounds or damaged.
	Bytes(offset, length int) ([]byte, error)
}

// Postings lists files in ascending order, each with a count above zero.
type Postings struct {
	Files, Counts []uint32
}

// A Form is one spelling of a term, with its postings: "running" is a form of
// "run". Its case and accents are folded.
type Form struct {
	Word []byte
	Postings
}

// An Entry is all that the index holds about one term.
type Entry struct {
	Term   []byte
	Blocks []uint32 // ascending
	Forms  []Form
}

// Entries yields entries in the order of their terms, each valid until the
// next. It ends after an error, and can be ranged over again.
type Entries = iter.Seq2[*Entry, error]
