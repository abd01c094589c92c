package rawfile

import (
	"errors"
	"io"
)

// ReadOnce may give less than p holds. At the end of the file it gives 0 and no error.
func (h Handle) ReadOnce(p []byte, offset int64) (int, error) {
	n, err := h.ReadAt(p, offset)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return n, err
}
