package inverted

import (
	"bytes"
	"slices"
)

// Dropped marks a block or file that a merge leaves out.
const Dropped = ^uint32(0)

// A Part is an index to merge, with new numbers for its blocks and files. The
// new numbers ascend through each part, and from one part to the next. A file, and
// a block, may go on from the end of one part into the next.
type Part struct {
	Index  *Index
	Blocks func(old uint32) uint32
	Files  func(old uint32) uint32
}

// Merge returns the entries of several indexes as those of one. It holds one
// term in memory at a time.
func Merge(parts []Part) Entries {
	return func(yield func(*Entry, error) bool) {
		var sources []mergeSource
		for _, part := range parts {
			firstBlocks, err := part.Index.readFirstBlocks()
			if err != nil {
				yield(nil, err)
				return
			}
			cursor := part.Index.seek("")
			sources = append(sources, mergeSource{Part: part, firstBlocks: firstBlocks, cursor: cursor, used: true})
		}
		var merged, stored Entry
		for {
			first, err := advance(sources)
			if first == nil && err == nil {
				return
			}
			merged.reset(first)
			for i := 0; i < len(sources) && err == nil; i++ {
				if s := &sources[i]; !s.done && bytes.Equal(s.cursor.term.Text, merged.Term) {
					s.used = true
					if err = s.cursor.term.readEntry(&stored, s.firstBlocks); err == nil {
						merged.addRenumbered(&stored, s.Part)
					}
				}
			}
			if err != nil {
				yield(nil, err)
				return
			}
			if len(merged.Forms) > 0 && !yield(&merged, nil) {
				return
			}
		}
	}
}

// A mergeSource is a merge's position in the dictionary of one part.
type mergeSource struct {
	Part
	firstBlocks []byte
	cursor      *cursor
	used        bool // the cursor's term has been merged
	done        bool // the dictionary has ended
}

// advance moves on the sources whose term was used, and returns the least term.
func advance(sources []mergeSource) (first []byte, err error) {
	for i := range sources {
		s := &sources[i]
		if s.used {
			s.used, s.done = false, !s.cursor.next()
		}
		if s.cursor.err != nil {
			return nil, s.cursor.err
		}
		if !s.done && (first == nil || bytes.Compare(s.cursor.term.Text, first) < 0) {
			first = s.cursor.term.Text
		}
	}
	return first, nil
}

// addRenumbered adds a part's entry for the same term to e, under the part's new numbers.
func (e *Entry) addRenumbered(stored *Entry, part Part) {
	for _, old := range stored.Blocks {
		if block := part.Blocks(old); block != Dropped && (len(e.Blocks) == 0 || e.Blocks[len(e.Blocks)-1] != block) {
			e.Blocks = append(e.Blocks, block)
		}
	}
	for _, from := range stored.Forms {
		at := slices.IndexFunc(e.Forms, func(f Form) bool { return bytes.Equal(f.Word, from.Word) })
		for i, old := range from.Files {
			file := part.Files(old)
			if file == Dropped {
				continue
			}
			if at < 0 {
				at = len(e.Forms)
				e.addForm(from.Word)
			}
			e.Forms[at].add(file, from.Counts[i])
		}
	}
}
