package extract

import (
	"archive/zip"
	"errors"
	"io"
	"math"
)

var archiveListingBound = bound{64 << 20, 5, "oversized: its list of members has over %d MiB"}

// OpenZip reads the list of a zip archive's members, unless that is too long to hold in memory.
func OpenZip(source *io.SectionReader, memory Memory) (*zip.Reader, error) {
	return openZip(source, archiveListingBound, memory)
}

func openZip(source *io.SectionReader, listing bound, memory Memory) (*zip.Reader, error) {
	limited := &limitedReaderAt{source, listing.limit(memory)}
	files, err := zip.NewReader(limited, source.Size())
	switch {
	case limited.left < 0:
		return nil, listing.exceeded(memory)
	case err != nil && !errors.Is(err, zip.ErrInsecurePath): // nothing is written under those names
		return nil, err
	}
	limited.left = math.MaxInt64
	return files, nil
}

// limitedReaderAt fails once a number of bytes have been read. It keeps package zip from loading too long a listing.
type limitedReaderAt struct {
	io.ReaderAt
	left int64
}

func (r *limitedReaderAt) ReadAt(p []byte, offset int64) (int, error) {
	if r.left -= int64(len(p)); r.left < 0 {
		return 0, ErrOversized
	}
	return r.ReaderAt.ReadAt(p, offset)
}
