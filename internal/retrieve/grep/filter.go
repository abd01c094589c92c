package grep

import (
	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/index"
)

// A span is whole lines of a file: the bytes from Start up to End.
type span struct {
	Start, End int64
	Line       int64 // how many line ends come before Start
}

// candidates are the files of a segment that may hold a match.
type candidates struct {
	files bitset.Set
	// spans, if set, returns the parts of one of the files that may hold a match, in ascending order and in memory
	// of their own. For nil the file is read whole.
	spans func(file int) []span
}

// filter narrows some files of a segment, which are as they were indexed. It must not change the set.
//
// It may rule out a file, or give it spans, only if the file's own bytes were indexed, and hold neither a byte-order
// mark nor a zero byte. It is not called for a search that needs lines that do not match or reads other text.
// The caller reads a file whole if it needs context, or if matches cross lines.
func (r *run) filter(_ index.LiveSegment, files bitset.Set) (candidates, error) {
	return candidates{files: files}, nil
}

// mayFilter reports whether a file without a match in its own bytes can be left unread.
func (r *run) mayFilter() bool {
	return r.Pattern != nil && !r.Invert && !r.Passthru && r.encoding.forced == ""
}

// mayReadSpans reports whether the lines that match are all that is needed of a file.
func (r *run) mayReadSpans() bool {
	return r.Before+r.After == 0 && !r.Pattern.SpansLines() && !r.NullData && !r.Decoded
}
