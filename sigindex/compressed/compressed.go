// Package compressed is the compressed bit-sliced signature file, as surveyed in
// Shanthi and Nadarajan's paper on the SD-tree: a term sets one bit of a very
// wide signature, so the slices are sparse and compress well.
//
// A search reads one slice for each word. The width is 2^m times the mean number
// of terms in a block, which gives the mean false-drop rate of the source's code
// at its best. Those false drops are uneven: two terms that share a slice have
// all each other's blocks, so a few rare words get very many.
//
// The survey chains addresses in lists. Here a slice is in the code of Elias and
// Fano, about 2 + log2(blocks/ones) bits for each one, and at its densest is a
// plain bit slice.
//
// # Stored form
//
//	header     width, blocks, slices that are not empty, and the words that they
//	           take, 32 bits each, padded to 64 bytes
//	directory  for each of those slices in order: its bit, its number of ones,
//	           and where it starts, in words; 32 bits each, padded to 8 bytes
//	slices     in 64-bit words: the low k bits of each block's number, packed,
//	           then a bit vector in which the ith block sets bit i + number>>k.
//	           k is log2(blocks/ones), rounded down. If that is below 2, the
//	           slice is a bit for each block instead
package compressed

import (
	"cmp"
	"io"
	"math"
	"slices"
	"sort"

	"github.com/sigsearch/sigsearch/internal/cpu/interrupt"
	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/arguments"
	"github.com/sigsearch/sigsearch/sigindex/internal/bitslice"
	"github.com/sigsearch/sigsearch/sigindex/internal/terms"
	"github.com/sigsearch/sigsearch/signature"
)

// Organisation returns the compressed bit-sliced file.
func Organisation() sigindex.Organisation {
	return sigindex.Organisation{Name: "compressed", Input: sigindex.Terms, Build: build, Open: open}
}

const entryFields = 3

func build(w io.Writer, src sigindex.Source) error {
	p, err := terms.Collect(src)
	if err != nil {
		return err
	}
	meanTerms := max(1, float64(p.Total)/float64(max(src.Blocks, 1)))
	width := int(min(math.Ldexp(meanTerms, src.Code.Weight), math.MaxInt32))
	bit := func(t terms.Term) int { return terms.Draw(t.Hash, 0, width) }
	order := make([]uint64, len(p.Terms))
	for i, t := range p.Terms {
		order[i] = uint64(bit(t))<<32 | uint64(i)
	}
	if err := interrupt.Sort(p.Pacer.Check, order, cmp.Compare); err != nil {
		return err
	}

	var directory, blocks []uint32
	var words []uint64
	for i, key := range order {
		term := p.Terms[uint32(key)]
		if !p.Pacer.Step(term.Count) {
			return p.Pacer.Err()
		}
		blocks = p.AppendBlocks(blocks, term)
		if i+1 < len(order) && order[i+1]>>32 == key>>32 {
			continue
		}
		slices.Sort(blocks)
		blocks = slices.Compact(blocks)
		directory = append(directory, uint32(key>>32), uint32(len(blocks)), uint32(len(words)))
		words, blocks = shape{len(blocks), src.Blocks}.encode(words, blocks), blocks[:0]
	}
	out := section.NewWriter(w)
	out.Header(width, src.Blocks, len(directory)/entryFields, len(words))
	section.Put(out, directory)
	out.Pad(8)
	section.Put(out, words)
	return out.Flush()
}

type index struct {
	own                    sigindex.Data
	width, blocks, entries int
}

func (x *index) slicesAt() int { return section.Align(section.HeaderSize+4*entryFields*x.entries, 8) }

func open(own, _ sigindex.Data) (sigindex.Index, error) {
	x, words := &index{own: own}, 0
	if err := section.Header(own, &x.width, &x.blocks, &x.entries, &words); err != nil {
		return nil, err
	}
	if err := section.CheckSize(own, x.slicesAt()+8*words); err != nil {
		return nil, err
	}
	return x, nil
}

// An entry says where a slice is.
type entry struct{ ones, start int }

// find returns the entry of a bit, which has no ones if the slice is empty.
func (x *index) find(bit int) (e entry, err error) {
	sort.Search(x.entries, func(i int) bool {
		fields, readErr := section.Array[uint32](x.own, section.HeaderSize+4*entryFields*i, entryFields)
		if err = cmp.Or(err, readErr); err != nil {
			return true
		}
		if int(fields[0]) == bit {
			e = entry{int(fields[1]), int(fields[2])}
		}
		return int(fields[0]) >= bit
	})
	return e, err
}

func (x *index) Search(q sigindex.Query, drops signature.Signature) (work sigindex.Work, err error) {
	if err := arguments.CheckDrops(drops, x.blocks); err != nil {
		return work, err
	}
	entries := make([]entry, len(q.Terms))
	for i, hash := range q.Terms {
		work.SlicesRead = 1
		if entries[i], err = x.find(terms.Draw(hash, 0, x.width)); err != nil || entries[i].ones == 0 {
			return work, err
		}
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.ones, b.ones) })
	if len(entries) == 0 {
		drops.SetFirst(x.blocks)
		return work, nil
	}
	drops = drops[:signature.Words(x.blocks)]
	if err := x.decode(drops, entries[0]); err != nil || len(entries) == 1 {
		return work, err
	}
	slice := signature.New(x.blocks)
	for _, e := range entries[1:] {
		work.SlicesRead++
		if err := x.decode(slice, e); err != nil {
			return work, err
		}
		var left uint64
		for i, word := range slice {
			drops[i] &= word
			left |= drops[i]
		}
		if clear(slice); left == 0 {
			break
		}
	}
	return work, nil
}

func (x *index) decode(out signature.Signature, e entry) error {
	s := shape{e.ones, x.blocks}
	words, err := section.Array[uint64](x.own, x.slicesAt()+8*e.start, s.words())
	if err != nil {
		return err
	}
	return cmp.Or(s.decode(out, words), bitslice.Matrix{Blocks: x.blocks}.CheckEnd(out))
}
