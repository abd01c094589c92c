package weighted

import (
	"cmp"
	"encoding/binary"
	"math/bits"
	"slices"
	"sync"

	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/arguments"
	"github.com/sigsearch/sigsearch/sigindex/internal/bitslice"
	"github.com/sigsearch/sigsearch/signature"
)

type index struct {
	layout
	own sigindex.Data
}

func open(own, _ sigindex.Data) (sigindex.Index, error) {
	x, shared, classes := &index{own: own}, 0, 0
	w := &x.weights
	err := section.Header(own, &x.slices.Blocks, &x.slots, &x.private, &shared, &w.shared, &w.coarse, &w.fine, &classes)
	if err != nil {
		return nil, err
	}
	x.slices.Width = x.private + shared
	if classes > maxClasses || w.shared < 1 || max(w.shared, w.coarse, w.fine) > maxWeight {
		return nil, section.Corrupt("a weighted file cannot have %d classes and the weights %v", classes, *w)
	}
	fields, err := section.Array[uint32](own, section.HeaderSize, classFields*classes)
	if err != nil {
		return nil, err
	}
	for f := range slices.Chunk(fields, classFields) {
		x.classes = append(x.classes, newClass(int(f[0]), int(f[1]), int(f[2])))
	}
	if err := section.CheckSize(own, x.place(own)); err != nil {
		return nil, err
	}
	return x, nil
}

// A search is the scratch space of one query.
type search struct {
	private, shared []int
	coarse, fine    []draw
	groups          signature.Signature
	candidates      []candidate
	slicesRead      int
}

// A draw names the ith slice of the term with this hash. Its number depends on the class's width.
type draw struct {
	hash uint64
	i    int
}

// A candidate is a word of a class's slices, and the blocks in it that are left.
type candidate struct {
	word   int
	blocks uint64
}

var searches = sync.Pool{New: func() any { return new(search) }}

func (x *index) readSlot(slot int) (uint64, error) {
	b, err := x.own.Bytes(x.tableAt+8*slot, 8)
	if err != nil {
		return 0, err
	}
	return binary.LittleEndian.Uint64(b), nil
}

// plan lists the query's slices.
func (x *index) plan(s *search, hashes []uint64) error {
	s.private, s.shared, s.coarse, s.fine, s.slicesRead = s.private[:0], s.shared[:0], s.coarse[:0], s.fine[:0], 0
	for _, hash := range hashes {
		switch _, t, err := lookUp(hash, x.slots, x.readSlot); {
		case err != nil:
			return err
		case t == rare:
			for i := range x.weights.coarse {
				s.coarse = append(s.coarse, draw{hash, i})
			}
			for i := range x.weights.fine {
				s.fine = append(s.fine, draw{hash, i})
			}
		case t < firstPrivate:
			s.shared = x.appendSlices(s.shared, hash, t)
		case int(t-firstPrivate) < x.private:
			s.private = x.appendSlices(s.private, hash, t)
		default:
			return section.Corrupt("a term has private slice %d of %d", t-firstPrivate, x.private)
		}
	}
	// Private slices are numbered from the fullest, and most are sparser than shared ones.
	slices.Sort(s.private)
	slices.Reverse(s.private)
	return nil
}

func (x *index) Search(q sigindex.Query, drops signature.Signature) (sigindex.Work, error) {
	if err := arguments.CheckDrops(drops, x.slices.Blocks); err != nil {
		return sigindex.Work{}, err
	}
	drops = drops[:signature.Words(x.slices.Blocks)]
	s := searches.Get().(*search)
	defer searches.Put(s)
	if err := x.plan(s, q.Terms); err != nil {
		return sigindex.Work{}, err
	}
	s.private = append(s.private, s.shared...)
	numbers, and := s.private, bitslice.Intersect
	switch {
	case len(s.fine) > 0:
		and = bitslice.Narrow
		for i := range x.classes {
			c := &x.classes[i]
			if err := cmp.Or(s.findGroups(c), s.findBlocks(c), x.report(c, s.candidates, drops)); err != nil {
				return sigindex.Work{}, err
			}
		}
	case len(numbers) == 0:
		drops.SetFirst(x.slices.Blocks)
		return sigindex.Work{}, nil
	}
	read, err := and(drops, len(numbers), func(i int) ([]uint64, error) { return x.slices.Slice(numbers[i]) })
	return sigindex.Work{SlicesRead: s.slicesRead + read}, cmp.Or(err, x.slices.CheckEnd(drops))
}

// findGroups makes a candidate of each word that the coarse slices let through.
func (s *search) findGroups(c *class) error {
	words := signature.Words(c.coarse.Blocks)
	s.groups = slices.Grow(s.groups[:0], words)[:words]
	clear(s.groups)
	s.groups.SetFirst(c.coarse.Blocks)
	read, err := bitslice.Narrow(s.groups, len(s.coarse), func(i int) ([]uint64, error) {
		return c.coarse.Slice(coarseSlice(s.coarse[i].hash, s.coarse[i].i, c.coarse.Width))
	})
	s.slicesRead += read
	candidates := s.candidates[:0]
	for word := range s.groups.Bits() {
		candidates = append(candidates, candidate{word, ^uint64(0)})
	}
	s.candidates = candidates
	return err
}

// passSlices is how many fine slices are read side by side, which lets their
// cache misses overlap.
const passSlices = 4

// findBlocks narrows the candidates by the fine slices.
func (s *search) findBlocks(c *class) (err error) {
	for draws := s.fine; len(draws) > 0 && len(s.candidates) > 0; {
		var pass [passSlices][]uint64
		for i := range pass {
			if len(draws) == 0 {
				pass[i] = pass[0]
				continue
			}
			if pass[i], err = c.fine.Slice(fineSlice(draws[0].hash, draws[0].i, c.fine.Width)); err != nil {
				return err
			}
			draws = draws[1:]
			s.slicesRead++
		}
		s.candidates = narrow(s.candidates, &pass)
	}
	return nil
}

// narrow ANDs first and drops the empty candidates afterwards: in one loop, each
// store would wait for the loads before it.
func narrow(candidates []candidate, pass *[passSlices][]uint64) []candidate {
	a := pass[0]
	b, c, d := pass[1][:len(a)], pass[2][:len(a)], pass[3][:len(a)]
	for i := range candidates {
		word := candidates[i].word
		candidates[i].blocks &= a[word] & b[word] & c[word] & d[word]
	}
	kept := 0
	for _, candidate := range candidates {
		candidates[kept] = candidate
		kept += int((candidate.blocks | -candidate.blocks) >> 63)
	}
	return candidates[:kept]
}

// report sets the drops that a class's candidates stand for.
func (x *index) report(c *class, candidates []candidate, drops signature.Signature) error {
	if len(candidates) == 0 {
		return nil
	}
	blocks, err := section.Array[uint32](x.own, c.blocksAt, c.fine.Blocks)
	if err != nil {
		return err
	}
	for _, candidate := range candidates {
		for left := candidate.blocks; left != 0; left &= left - 1 {
			place := 64*candidate.word + bits.TrailingZeros64(left)
			if place >= len(blocks) || int(blocks[place]) >= x.slices.Blocks {
				return section.Corrupt("a class of a weighted file has no block at place %d", place)
			}
			drops.Set(int(blocks[place]))
		}
	}
	return nil
}
