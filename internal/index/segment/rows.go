package segment

import (
	"context"
	"unsafe"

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

// eachRow passes the stored rows of a file to visit, in order.
func eachRow(ctx context.Context, file *store.File, width, blocks int, visit func(block int, row []uint64)) error {
	section, _ := file.Section(rowsSection)
	rows, err := sigindex.OpenRows(section.Stream())
	if err != nil {
		return err
	}
	if rows.Width() != width || rows.Len() != blocks {
		return file.Corrupt("has the wrong signatures")
	}
	for block := range blocks {
		row, err := rows.Range(block, block+1)
		if err == nil {
			err = ctx.Err()
		}
		if err != nil {
			return err
		}
		visit(block, row.Words)
	}
	return nil
}
