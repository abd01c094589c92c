package writer

import (
	"encoding/binary"
	"iter"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/store"
)

// A queue holds the files that an update has to read, in batches. All but the last
// batch wait on disk, so that any number of files takes the same memory.
type queue struct {
	target segment.Target
	limit  int // bytes in a batch

	files   int   // in all batches
	bytes   int64 // of all the files
	spilled []*segment.Scratch
	last    []index.StaleFile
	size    int // of last
}

const batchSection = "files"

// queuedFileCost is about the memory that a file takes while it waits, without its path.
const queuedFileCost = 64

func (q *queue) add(files []index.StaleFile) error {
	q.files += len(files)
	for _, file := range files {
		if q.size >= q.limit {
			if err := q.spill(); err != nil {
				return err
			}
		}
		q.last, q.size, q.bytes = append(q.last, file), q.size+queuedFileCost+len(file.Path), q.bytes+file.Size
	}
	return nil
}

// spill moves the last batch to a scratch file, with only the fields that a build uses.
func (q *queue) spill() error {
	scratch, err := q.target.Scratch(func(w *store.Writer) error {
		w.Section(batchSection)
		var record []byte
		for _, file := range q.last {
			record = binary.LittleEndian.AppendUint64(store.AppendField(record[:0], file.Path), uint64(file.Size))
			_, _ = w.Write(binary.LittleEndian.AppendUint64(record, uint64(file.Changed))) // the writer keeps its error
		}
		return nil
	})
	if err == nil {
		q.spilled, q.last, q.size = append(q.spilled, scratch), q.last[:0], 0
	}
	return err
}

// batches yields each batch, valid until the next, and empties the queue.
func (q *queue) batches() iter.Seq2[[]index.StaleFile, error] {
	return func(yield func([]index.StaleFile, error) bool) {
		batch := q.last
		if q.last = nil; !yield(batch, nil) {
			return
		}
		for _, scratch := range q.spilled {
			section, _ := scratch.Section(batchSection)
			data, err := section.All()
			batch = batch[:0]
			for d := store.NewDecoder(data); d.More(); {
				file := index.StaleFile{Path: string(d.Field()), Size: int64(d.Uint64()), Changed: int64(d.Uint64())}
				batch = append(batch, file)
			}
			if scratch.Remove(); !yield(batch, err) {
				return
			}
		}
	}
}

// discard removes what is on disk.
func (q *queue) discard() {
	for _, scratch := range q.spilled {
		scratch.Remove()
	}
}
