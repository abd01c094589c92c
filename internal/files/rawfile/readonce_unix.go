//go:build unix

package rawfile

import (
	"errors"

	"golang.org/x/sys/unix"
)

// ReadOnce is a single read, which may give less than p holds. At the end of the file it gives 0 and no error.
func (h Handle) ReadOnce(p []byte, offset int64) (int, error) {
	for {
		if n, err := unix.Pread(h.fd, p, offset); !errors.Is(err, unix.EINTR) {
			return max(n, 0), err
		}
	}
}
