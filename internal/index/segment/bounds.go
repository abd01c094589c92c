package segment

import (
	"cmp"
	"math"

	"github.com/sigsearch/sigsearch/internal/text/evidence"
	"github.com/sigsearch/sigsearch/inverted"
)

// The postings of a common term have a bound for each range of 64 files: a byte, which is higher for a range
// that can score more. A bound is a fact about the files, and holds whatever the ranking's weights and the
// statistics of a search are.

// NoBound is the highest bound, which holds for any postings.
const NoBound = math.MaxUint8

// The bound of a word in the text gives the least, over the files, of (size + padding) / count. BM25 falls as that
// rises, and depends on nothing else when the padding is a third of the average size. The byte is the number's
// logarithm, in eighths of an octave.
const (
	stepShift = 49 // leaves a float64's exponent and three more bits
	stepOfOne = 1023 << 3
)

// LeastSpacing returns the least (size + padding) / count that a bound of a word in the text allows.
func LeastSpacing(bound byte) float64 {
	if bound == NoBound {
		return 0
	}
	return math.Float64frombits(uint64(stepOfOne+NoBound-1-int(bound)) << stepShift)
}

// Padding returns the padding of the bounds of words in the text.
func (s *Segment) Padding() int { return s.padding }

// padding returns the padding for a new segment. It follows the index's average size, since that is what most searches
// rank by. But the estimate may be far out, as when a mailbox turns into many short documents.
func (o *output) padding() int {
	const mostError = 8
	own := o.table.totalSize / int64(max(o.table.files, 1))
	return int(min(max(cmp.Or(o.AverageSize, own), own/mostError), own*mostError)/3) + 1
}

// textBound returns the function that bounds words in the text.
func textBound(sizes Sizes, padding int) inverted.Bound {
	return func(p inverted.Postings) byte {
		size, count := 1.0, 0.0 // of the best file
		for i, file := range p.Files {
			if s, c := float64(sizes.Of(int(file))+int64(padding)), float64(p.Counts[i]); s*count < size*c {
				size, count = s, c
			}
		}
		steps := int(math.Float64bits(size/count)>>stepShift) - stepOfOne
		return byte(min(max(NoBound-1-steps, 1), NoBound))
	}
}

// The bound of a word in the evidence has the bits of the three plain fields, then two bits for the shortest title
// and three for the shortest name. For those, zero is none and a higher number a shorter one.
const (
	plainFields           = evidence.Opening | evidence.Folder | evidence.Heading
	titleShift, nameShift = 3, 5
)

// titleLengths is the least length of a title for each value of its bits.
var titleLengths = [4]int{0, 4, 2, 1}

// BestFields returns fields that weigh as much as any that a bound of a word in the evidence allows.
func BestFields(bound byte) evidence.Fields {
	title, name := titleLengths[bound>>titleShift&3], int(8-bound>>nameShift)%8
	return evidence.Fields(bound)&plainFields | evidence.Title.WithLength(title) | evidence.Name.WithLength(name)
}

func evidenceBound(p inverted.Postings) byte {
	var plain evidence.Fields
	var title, name byte
	for _, value := range p.Counts {
		fields := evidence.Fields(value)
		plain |= fields & plainFields
		title = max(title, [8]byte{0, 3, 2, 2, 1, 1, 1, 1}[fields.Length(evidence.Title)])
		name = max(name, byte(8-fields.Length(evidence.Name))%8)
	}
	return byte(plain) | title<<titleShift | name<<nameShift
}
