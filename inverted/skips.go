package inverted

import (
	"encoding/binary"

	"github.com/sigsearch/sigsearch/internal/store"
)

// A Bound sums up a term's postings in 64 consecutive files, from a multiple of 64 on. A ranker stores the
// most that any of them can score, and so need not read the counts of files that cannot be among the best:
// Ding and Suel, "Faster top-k document retrieval using block-max indexes". The ranges are the same for every
// term, so that their bounds can be added up.
type Bound func(Postings) byte

// leastBounded is the number of files from which a term has skip data. It is as quick to score fewer.
const leastBounded = 24

// skips is the data with which a reader goes straight to the counts that it needs.
type skips struct {
	bounds []byte // for each range of 64 files that has some posting
	starts []byte // where each frame of counts but the first starts, 4 bytes each
}

// readSkips reads the number of a term's files, and the skip data that may follow it.
func readSkips(d *store.Decoder, files int) (n int, s skips) {
	if n = d.Int(); n > files {
		n -= files
		s.bounds, s.starts = d.Field(), d.Take(4*((n-1)/frameSize))
	}
	return n, s
}

// appendBoundedPostings is appendPostings with skip data.
func appendBoundedPostings(dst []byte, p Postings, files int, bound Bound) []byte {
	ranges := 0
	for i, file := range p.Files {
		if i == 0 || file/64 != p.Files[i-1]/64 {
			ranges++
		}
	}
	dst = store.AppendInt(store.AppendInt(dst, files+len(p.Files)), ranges)
	for first, end := 0, 0; first < len(p.Files); first = end {
		for end < len(p.Files) && p.Files[end]/64 == p.Files[first]/64 {
			end++
		}
		dst = append(dst, bound(Postings{p.Files[first:end], p.Counts[first:end]}))
	}
	starts := len(dst)
	dst = appendFiles(append(dst, make([]byte, 4*((len(p.Files)-1)/frameSize))...), p.Files, files)
	counts := len(dst)
	for first := 0; first < len(p.Counts); first += frameSize {
		if first > 0 {
			binary.LittleEndian.PutUint32(dst[starts+4*(first/frameSize-1):], uint32(len(dst)-counts))
		}
		dst = appendFrame(dst, p.Counts[first:min(first+frameSize, len(p.Counts))], 1)
	}
	return dst
}

// findFrames returns the starts of the frames of n counts that were stored without skip data.
func findFrames(counts []byte, n int) (starts []byte, ok bool) {
	d := store.NewDecoder(counts)
	var f packedFrame
	for ; n > frameSize; n -= frameSize {
		if !f.take(&d, frameSize) {
			return nil, false
		}
		starts = binary.LittleEndian.AppendUint32(starts, uint32(len(counts)-len(d.Rest())))
	}
	return starts, true
}
