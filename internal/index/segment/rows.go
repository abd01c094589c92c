package segment

import (
	"cmp"
	"context"
	"unsafe"

	"github.com/sigsearch/sigsearch/internal/index/engines"
	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/signature"
)

// A rowSet is the signatures of a segment being written, one row for each block, in memory or in a mapped file.
type rowSet struct {
	signature.File
	mapped   *Scratch // nil for rows in memory
	resident int      // as in [sigindex.Source]
}

func (r rowSet) release() {
	if r.mapped != nil {
		r.mapped.Release()
	}
}

// gatherRows joins the signatures that each yields, one for each block of the table.
// If they would take too much of memory, they are joined in a mapped file.
func (o *output) gatherRows(ctx context.Context, memory int, each func(add func([]uint64)) error) (rowSet, error) {
	rows, size := rowSet{File: signature.File{Width: o.Layout.Code.Width}}, o.table.blocks*o.Layout.rowSize()
	if !o.Layout.Engines.HasSignatures() {
		return rows, nil
	}
	if size <= memory/residentShare || o.Layout.Engines.CopiesRows() {
		rows.Words = make([]uint64, 0, size/8)
		err := each(func(words []uint64) { rows.Words = append(rows.Words, words...) })
		return rows, err
	}
	file, err := o.scratch(func(w *store.Writer) error {
		w.Section(rowsSection)
		return each(func(words []uint64) {
			_, _ = w.Write(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(words))), 8*len(words)))
		})
	})
	if err == nil {
		err = file.Verify(ctx) // piece by piece; All would verify it with every page in memory at once
	}
	if err != nil {
		return rows, err
	}
	section, _ := file.Section(rowsSection)
	data, err := section.All()
	rows.Words = unsafe.Slice((*uint64)(unsafe.Pointer(unsafe.SliceData(data))), len(data)/8)
	rows.mapped, rows.resident = file, max(1, memory/residentShare)
	return rows, err
}

// openRows returns the signatures of a segment or spill in the form of [sigindex.WriteRows]. They are in the rows
// section or, without one, in an engine's.
func openRows(file *store.File, read func(store.Section) sigindex.Data) (sigindex.Data, error) {
	if section, ok := file.Section(rowsSection); ok {
		return read(section), nil
	}
	for engine := range engines.Names().All() {
		if section, ok := file.Section(engine.Name); ok && engine.AsRows != nil {
			return engine.AsRows(read(section))
		}
	}
	return nil, file.Corrupt("has no signatures")
}

func inPlace(section store.Section) sigindex.Data { return section }

// rowBatch is about how many bytes of rows [eachRow] reads at once. From slices, that takes a piece of each.
const rowBatch = 2 << 20

// eachRow passes the signatures of a segment or spill to visit, in order.
func eachRow(ctx context.Context, file *store.File, width, blocks int, visit func(block int, row []uint64)) error {
	defer file.Release()
	data, err := openRows(file, func(s store.Section) sigindex.Data { return &releasingData{Section: s, file: file} })
	if err != nil {
		return err
	}
	rows, err := sigindex.OpenRows(data)
	if err != nil {
		return err
	}
	if rows.Width() != width || rows.Len() != blocks {
		return file.Corrupt("has the wrong signatures")
	}
	step := rowBatch / (8 * signature.Words(width)) &^ 63
	for first := 0; first < blocks; first += step {
		batch, err := rows.Range(first, min(first+step, blocks))
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		for i := range batch.Len() {
			visit(first+i, batch.At(i))
		}
	}
	return nil
}

// A releasingData reads a section at scattered places, and gives the mapped pages back before they add up.
type releasingData struct {
	store.Section
	file   *store.File
	mapped int // at most, since the last release
}

func (d *releasingData) Bytes(offset, length int) ([]byte, error) {
	const mappedAround, most = 64 << 10, 4 << 20 // the system maps the neighbours of a page with it
	if d.mapped += length + mappedAround; d.mapped > most {
		d.mapped = length + mappedAround
		d.file.Release()
	}
	return d.Section.Bytes(offset, length)
}
