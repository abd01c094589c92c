package inverted

import (
	"math"
	"slices"
)

func (p *Postings) reset() { p.Files, p.Counts = p.Files[:0], p.Counts[:0] }

// add counts occurrences in a file, which must be the last one listed or a later one.
func (p *Postings) add(file, count uint32) {
	if last := len(p.Files) - 1; last >= 0 && p.Files[last] == file {
		p.Counts[last] += count
		return
	}
	p.Files, p.Counts = append(p.Files, file), append(p.Counts, count)
}

// setSum makes p the sum of a and b.
func (p *Postings) setSum(a, b Postings) {
	p.reset()
	i := 0
	for j, file := range b.Files {
		from := i
		for i < len(a.Files) && a.Files[i] <= file {
			i++
		}
		p.Files, p.Counts = append(p.Files, a.Files[from:i]...), append(p.Counts, a.Counts[from:i]...)
		p.add(file, b.Counts[j])
	}
	p.Files, p.Counts = append(p.Files, a.Files[i:]...), append(p.Counts, a.Counts[i:]...)
}

// subtract takes the counts of other, which is part of p, out of it. Files may be left with a count of zero.
func (p *Postings) subtract(other Postings) {
	const stride = 8
	files, counts, i := p.Files, p.Counts[:len(p.Files)], 0
	for j, file := range other.Files {
		for i+stride < len(files) && files[i+stride] <= file {
			i += stride
		}
		if i+stride <= len(files) { // count the lesser files without a branch, which would be mispredicted
			for _, next := range files[i : i+stride] {
				i += int((uint64(next) - uint64(file)) >> 63)
			}
		}
		for i < len(files) && files[i] < file {
			i++
		}
		if i < len(files) && files[i] == file {
			counts[i] -= other.Counts[j]
		}
	}
}

// dropZeros removes the files whose count is zero.
func (p *Postings) dropZeros() {
	files, counts, kept := p.Files, p.Counts[:len(p.Files)], 0
	for i, file := range files {
		count := counts[i]
		files[kept], counts[kept] = file, count
		kept += int((uint64(count) + math.MaxUint32) >> 32)
	}
	p.Files, p.Counts = files[:kept], counts[:kept]
}

// appendUnion appends the union of two ascending lists.
func appendUnion(dst, a, b []uint32) []uint32 {
	i := 0
	for _, value := range b {
		from := i
		for i < len(a) && a[i] < value {
			i++
		}
		dst = append(append(dst, a[from:i]...), value)
		if i < len(a) && a[i] == value {
			i++
		}
	}
	return append(dst, a[i:]...)
}

func (e *Entry) reset(term []byte) {
	e.Term, e.Blocks, e.Forms = append(e.Term[:0], term...), e.Blocks[:0], e.Forms[:0]
}

// addForm returns a new, empty form that reuses the memory of an earlier one.
func (e *Entry) addForm(word []byte) *Form {
	e.Forms = slices.Grow(e.Forms, 1)[:len(e.Forms)+1]
	form := &e.Forms[len(e.Forms)-1]
	form.Word = append(form.Word[:0], word...)
	form.reset()
	return form
}
