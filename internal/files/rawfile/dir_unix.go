//go:build unix && !(linux && (amd64 || arm64))

package rawfile

import (
	"errors"

	"golang.org/x/sys/unix"
)

func fstatat(fd int, name string, stat *unix.Stat_t, flags int) error {
	return unix.Fstatat(fd, name, stat, flags)
}

// List calls found for each entry but . and .., in no order. It may be called once for a Dir.
func (d Dir) List(scratch []byte, found func(name string, kind Kind)) error {
	var names []string
	for {
		n, err := unix.ReadDirent(d.fd, scratch)
		if errors.Is(err, unix.EINTR) {
			continue
		}
		if err != nil || n == 0 {
			return err
		}
		_, _, names = unix.ParseDirent(scratch[:n], -1, names[:0])
		for _, name := range names {
			found(name, Unknown)
		}
	}
}
