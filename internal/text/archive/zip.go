package archive

import (
	"archive/zip"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"

	"github.com/sigsearch/sigsearch/internal/text/extract"
)

// IsZip reports whether a file with these first bytes is a zip archive. Many document formats are, too.
func IsZip(head []byte) bool {
	return bytes.HasPrefix(head, []byte("PK\x03\x04")) || bytes.HasPrefix(head, []byte("PK\x05\x06"))
}

// ZipMembers yields the members of a zip archive, or one error.
func ZipMembers(source *io.SectionReader, memory extract.Memory) iter.Seq2[Member, error] {
	return func(yield func(Member, error) bool) {
		archive, err := extract.OpenZip(source, memory)
		if err != nil {
			yield(Member{}, err)
			return
		}
		archive.RegisterDecompressor(bzip2Method, newBzip2Reader)
		for _, file := range archive.File {
			size := int64(min(file.UncompressedSize64, math.MaxInt64))
			open := func() (io.ReadCloser, error) { return openMember(file) }
			if file.Mode().IsRegular() && !yield(Member{tidyName(file.Name), size, open}, nil) {
				return
			}
		}
	}
}

const bzip2Method = 12

func newBzip2Reader(r io.Reader) io.ReadCloser { return io.NopCloser(bzip2.NewReader(r)) }

func openMember(file *zip.File) (io.ReadCloser, error) {
	const encryptedFlag = 1
	if file.Flags&encryptedFlag != 0 {
		return nil, &extract.Refusal{Reason: "encrypted; unpack it to have it searched"}
	}
	content, err := file.Open()
	if errors.Is(err, zip.ErrAlgorithm) {
		const reason = "compressed by zip method %d, which is not supported; unpack it to have it searched"
		return nil, &extract.Refusal{Reason: fmt.Sprintf(reason, file.Method)}
	}
	return content, err
}
