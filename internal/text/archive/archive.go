// Package archive lists the members of zip and tar files and reads their content.
// It writes no file, so a member's name is only ever a label.
package archive

import (
	"archive/tar"
	"bytes"
	"errors"
	"io"
	"iter"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/internal/text/charset"
)

// A Member is a regular file in an archive.
type Member struct {
	Name string // in UTF-8, on one line
	Size int64  // as the archive declares it; reading gives no more
	// Open returns the content. It is valid until the next member is yielded.
	Open func() (io.ReadCloser, error)
}

// IsTar reports whether a file with this name and these first bytes is a tar archive.
func IsTar(name string, head []byte) bool {
	const headerSize, magicAt = 512, 257
	if len(head) < headerSize {
		return false
	}
	if !bytes.HasPrefix(head[magicAt:], []byte("ustar")) && !strings.EqualFold(filepath.Ext(name), ".tar") {
		return false // only the oldest format has no magic
	}
	_, err := tar.NewReader(bytes.NewReader(head)).Next()
	return !errors.Is(err, tar.ErrHeader)
}

// TarMembers yields the members of a tar archive, and ends after an error.
func TarMembers(source *io.SectionReader) iter.Seq2[Member, error] {
	return func(yield func(Member, error) bool) {
		archive := tar.NewReader(source)
		open := func() (io.ReadCloser, error) { return io.NopCloser(archive), nil }
		for {
			header, err := archive.Next()
			switch {
			case errors.Is(err, io.EOF):
				return
			case err != nil && !errors.Is(err, tar.ErrInsecurePath):
				yield(Member{}, err)
				return
			case !slices.Contains([]byte{tar.TypeReg, tar.TypeGNUSparse, tar.TypeCont}, header.Typeflag):
			case !yield(Member{tidyName(header.Name), header.Size, open}, nil):
				return
			}
		}
	}
}

// tidyName makes a member's name fit to print.
func tidyName(name string) string {
	const longest = 1024
	name = charset.DecodeString(strings.TrimPrefix(name, "./"), "")
	if len(name) > longest {
		name = "…" + strings.ToValidUTF8(name[len(name)-longest:], "")
	}
	if name == "" {
		return "(no name)"
	}
	return strings.Map(func(r rune) rune { return max(r, ' ') }, name)
}
