package grep

import (
	"fmt"
	"slices"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
)

// A span is whole lines of a file: the bytes from Start up to End.
type span struct {
	Start, End int64
	Line       int64 // how many line ends come before Start
}

// candidates are the files of a segment that may hold a match.
type candidates struct {
	files bitset.Set
	// spans has the parts of a file that may hold a match, in ascending order. Other files are read whole.
	spans map[int][]span
}

// filterCounts say what the n-gram signatures made of the files that an index has as they are.
type filterCounts struct {
	coded      int // files that have signatures
	candidates int // those of them that may hold a match
	pieces     int // of the candidates, that may hold one
	uncoded    int // files without signatures, which must be read
}

// filter narrows some files of a segment, which are as they were indexed, by their n-gram signatures.
func (r *run) filter(seg index.LiveSegment, files bitset.Set, counts *filterCounts) (candidates, error) {
	found, coded := candidates{files: slices.Clone(files), spans: map[int][]span{}}, seg.Coded()
	if bitset.And(coded, files); r.Unzip {
		for file, path := range seg.Paths(coded) {
			if compressionOf(path) != "" { // it is not what its name says, which is an error
				coded.Clear(file)
			}
		}
	}
	bitset.AndNot(found.files, coded)
	counts.coded += bitset.Count(coded)
	counts.uncoded += bitset.Count(seg.FirstEntries(found.files))
	if bitset.Count(coded) == 0 {
		return found, nil
	}
	signatures, err := seg.Ngrams()
	if err != nil {
		return found, err
	}
	pieces, err := signatures.Search(r.ctx, r.query())
	for _, piece := range pieces {
		file := int(piece.Document)
		if !coded.Has(file) {
			continue
		}
		if counts.pieces++; !found.files.Has(file) {
			counts.candidates++
			found.files.Set(file)
		}
		if spans := found.spans[file]; len(spans) > 0 && spans[len(spans)-1].End == piece.Start {
			spans[len(spans)-1].End = piece.End
		} else if piece.Start > 0 || piece.End < seg.Size(file) {
			found.spans[file] = append(spans, span{piece.Start, piece.End, piece.Line})
		}
	}
	return found, err
}

// whyNoFilter says why every file must be read, even one without a match in its own bytes. It is empty if not.
func (r *run) whyNoFilter() string {
	switch {
	case r.Pattern == nil:
		return "there is no pattern"
	case r.Invert || r.Passthru:
		return "lines that do not match are needed"
	case r.encoding.forced != "":
		return "the files are read in another encoding"
	case r.query().All():
		return "the pattern does not need any run of four bytes"
	}
	return ""
}

func (r *run) mayFilter() bool { return r.whyNoFilter() == "" }

// mayReadSpans reports whether the lines that match are all that is needed of a file. With MaxCount, the number of
// bytes searched would differ.
func (r *run) mayReadSpans() bool {
	return r.Before+r.After == 0 && r.MaxCount == 0 && !r.Pattern.SpansLines() && !r.NullData && !r.Decoded
}

// explainFilter returns the steps of the plan that say what the n-gram signatures were asked, and what they gave.
func (r *run) explainFilter(counts filterCounts) []string {
	if why := r.whyNoFilter(); why != "" {
		return []string{"  n-grams: none, as " + why}
	}
	return []string{
		"  n-grams: " + r.query().String(),
		fmt.Sprintf("  candidates: %s in %s of %s with signatures, and %s without",
			termtext.Count(counts.pieces, "piece"), termtext.Number(counts.candidates),
			termtext.Count(counts.coded, "file"), termtext.Count(counts.uncoded, "file")),
	}
}
