package weighted

import (
	"io"

	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/bitslice"
	"github.com/sigsearch/sigsearch/sigindex/internal/terms"
	"github.com/sigsearch/sigsearch/signature"
)

func build(w io.Writer, src sigindex.Source) error {
	p, err := terms.Collect(src)
	if err != nil {
		return err
	}
	d, out := newDesign(src, p), section.NewWriter(w)
	if err := p.Pacer.Err(); err != nil {
		return err
	}
	out.Header(src.Blocks, d.slots, d.private, d.slices.Width-d.private,
		d.weights.shared, d.weights.coarse, d.weights.fine, len(d.classes))
	for _, c := range d.classes {
		section.Put(out, []uint32{uint32(c.fine.Blocks), uint32(c.coarse.Width), uint32(c.fine.Width)})
	}
	put := func(words []uint64) {
		out.Pad(alignment)
		section.Put(out, words)
	}
	put(d.table)
	put(d.codeListed().words)
	coarse, fine := d.codeRare()
	if err := p.Pacer.Err(); err != nil {
		return err
	}
	for c, blocks := range d.members {
		out.Pad(alignment)
		section.Put(out, blocks)
		put(coarse[c].words)
		put(fine[c].words)
	}
	out.Pad(alignment)
	return out.Flush()
}

// A matrixBuilder holds the slices of a [bitslice.Matrix] while their bits are set.
type matrixBuilder struct {
	words         []uint64
	width, stride int
}

func newMatrixBuilder(m bitslice.Matrix) matrixBuilder {
	stride := bitslice.Stride(m.Blocks)
	return matrixBuilder{make([]uint64, m.Width*stride), m.Width, stride}
}

func (s matrixBuilder) slice(i int) signature.Signature { return s.words[i*s.stride:][:s.stride] }

func (d *design) codeListed() matrixBuilder {
	s := newMatrixBuilder(d.slices)
	var numbers []int
	for term, blocks := range d.Each(d.listed) {
		numbers = d.appendSlices(numbers[:0], d.listed[term].Hash, d.kinds[term])
		for _, number := range numbers {
			setAll(s.slice(number), blocks, 0)
		}
	}
	return s
}

func (d *design) codeRare() (coarse, fine []matrixBuilder) {
	for _, c := range d.classes {
		coarse, fine = append(coarse, newMatrixBuilder(c.coarse)), append(fine, newMatrixBuilder(c.fine))
	}
	places := make([][]uint32, len(d.classes))
	for term, blocks := range d.Each(d.rare) {
		for _, block := range blocks {
			s := d.positions[block]
			places[s.class] = append(places[s.class], s.place)
		}
		for c, held := range places {
			if len(held) == 0 {
				continue
			}
			for i := range d.weights.coarse {
				setAll(coarse[c].slice(coarseSlice(d.rare[term].Hash, i, coarse[c].width)), held, 6)
			}
			for i := range d.weights.fine {
				setAll(fine[c].slice(fineSlice(d.rare[term].Hash, i, fine[c].width)), held, 0)
			}
			places[c] = held[:0]
		}
	}
	return coarse, fine
}

// setAll sets the bits of some places in a slice with a bit for 2^rank of them.
func setAll(slice signature.Signature, places []uint32, rank uint) {
	for _, place := range places {
		slice.Set(int(place >> rank))
	}
}
