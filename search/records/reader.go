package records

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/sigsearch/sigsearch/internal/files/rawfile"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/store"
)

// readAhead is read at once where records are asked for in the file's order and
// close together, to save system calls.
const readAhead = 64 << 10

// regionSize is the most that the system maps when one byte of a file is read.
const regionSize = 2 << 20

// A region is regionSize bytes in the spans of a segment, or in the text if segment is −1.
type region struct{ segment, number int }

// A reader fetches records from the file, or from the decoded copy in its index.
type reader struct {
	*index
	name   string
	parser parser
	source *os.File
	window []byte // of the source
	offset int    // of the window

	budget  budget
	spans   []store.Section // of each segment
	regions map[region]bool // read since the mapped pages were last released
	recent  [2]region       // the last of those in the spans and in the text
}

// readRecords calls visit with the records whose numbers, which count from 0, are yielded by numbers.
// It goes through the numbers twice.
func (f *File) readRecords(ctx context.Context, ix *index, numbers func(yield func(int) error) error,
	visit func(Record) error,
) (err error) {
	r := &reader{index: ix, name: f.name, parser: ix.newParser(), budget: f.budget, regions: map[region]bool{}}
	for segment := range ix.segments() {
		r.spans = append(r.spans, ix.section("spans", segment))
	}
	if ix.Plain {
		if r.source, err = rawfile.OpenFile(f.path); err != nil {
			return err
		}
		defer r.source.Close()
	}
	// Damage that shows before the first record is given can still be repaired.
	err = numbers(func(number int) error {
		_, _, _, err := r.locate(number)
		return cmp.Or(err, ctx.Err())
	})
	if err != nil {
		return err
	}
	ix.answering = true
	err = numbers(func(number int) error {
		if r.parser.size() > f.budget.mapped {
			r.parser.forget()
		}
		text, err := r.read(number)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		return visit(Record{number + 1, text, r})
	})
	if err != nil {
		return err
	}
	if file, err := walk.Stat(f.path); ix.Plain && ix.Stamp != 0 && (err != nil || file.Stamp != ix.Stamp) {
		return r.changed()
	}
	return nil
}

func (r *reader) changed() error { return fmt.Errorf("%s: %w", r.name, errChanged) }

// locate returns where a record lies, and its text if the index has a copy.
func (r *reader) locate(number int) (start, end int, text []byte, err error) {
	segment := r.segmentOf(number)
	offset := (number - r.Firsts[segment]) * spanSize
	r.touch(&r.recent[0], region{segment, offset / regionSize})
	span, err := r.spans[segment].Bytes(offset, spanSize)
	if err != nil {
		return 0, 0, nil, err
	}
	start, end = int(binary.LittleEndian.Uint64(span)), int(binary.LittleEndian.Uint64(span[8:]))
	if start < 0 || end < start || !r.Plain && end > r.text.Len() {
		err = r.file.Corrupt("a record lies outside the text")
	} else if !r.Plain {
		for n := start / regionSize; n <= end/regionSize; n++ {
			r.touch(&r.recent[1], region{-1, n})
		}
		text, err = r.text.Bytes(start, end-start)
	}
	return start, end, text, err
}

// touch notes that a region is about to be read, and releases the mapped pages once they are too many.
func (r *reader) touch(recent *region, next region) {
	if *recent == next {
		return
	}
	if *recent, r.regions[next] = next, true; len(r.regions)*regionSize > r.budget.mapped {
		r.file.Release()
		clear(r.regions)
	}
}

func (r *reader) read(number int) ([]byte, error) {
	start, end, text, err := r.locate(number)
	if err != nil || !r.Plain {
		return text, err
	}
	if windowEnd := r.offset + len(r.window); start < r.offset || end > windowEnd {
		size := end - start
		if start >= r.offset && start < windowEnd+readAhead/16 {
			size = max(size, readAhead)
		}
		if err := r.fill(start, size); err != nil {
			return nil, err
		}
		if len(r.window) < end-start {
			return nil, r.changed()
		}
	}
	return r.window[start-r.offset : end-r.offset], nil
}

func (r *reader) fill(offset, size int) error {
	if size > cap(r.window) {
		info, err := r.source.Stat()
		if err != nil {
			return err
		}
		size = min(size, int(info.Size()))
		r.window = make([]byte, size)
	}
	n, err := r.source.ReadAt(r.window[:size], int64(offset))
	if r.window, r.offset = r.window[:n], offset; errors.Is(err, io.EOF) {
		return nil
	}
	return err
}
