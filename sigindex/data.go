package sigindex

import (
	"fmt"

	"github.com/sigsearch/sigsearch/internal/store/section"
)

// ErrCorrupt is wrapped by every error about malformed stored data.
var ErrCorrupt = section.ErrCorrupt

// Data is a stored section, such as part of a mapped file that is checked
// against its checksums when first used. It is read fastest if it starts at a
// multiple of 64 bytes.
type Data interface {
	Len() int

	// Bytes returns a range without copying it, or an error if the range is
	// outside the section or damaged. The caller must not write to it.
	Bytes(offset, length int) ([]byte, error)
}

// Memory is [Data] held in a slice.
type Memory []byte

// Len returns the size in bytes.
func (m Memory) Len() int { return len(m) }

// Bytes returns a range of m.
func (m Memory) Bytes(offset, length int) ([]byte, error) {
	if offset < 0 || length < 0 || offset > len(m) || length > len(m)-offset {
		return nil, fmt.Errorf("%w: %d bytes at offset %d lie outside a section of %d",
			ErrCorrupt, length, offset, len(m))
	}
	return m[offset : offset+length : offset+length], nil
}
