//go:build amd64 || arm64

package rawfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
)

// fstatat is unix.Fstatat without its allocation: the name gets its final zero byte on the stack.
func fstatat(fd int, name string, stat *unix.Stat_t, flags int) error {
	var terminated [256]byte
	if len(name) >= len(terminated) || strings.IndexByte(name, 0) >= 0 {
		return unix.Fstatat(fd, name, stat, flags)
	}
	copy(terminated[:], name)
	_, _, errno := unix.Syscall6(unix.SYS_NEWFSTATAT, uintptr(fd), uintptr(unsafe.Pointer(&terminated)),
		uintptr(unsafe.Pointer(stat)), uintptr(flags), 0, 0)
	if errno != 0 {
		return errno
	}
	return nil
}

// The fields of a linux_dirent64, and the shift that turns its type into a file mode.
const (
	direntLength = 16
	direntType   = 18
	direntName   = 19
	typeToMode   = 12
)

// List calls found for each entry but . and .., in no order. It may be called once for a Dir.
func (d Dir) List(scratch []byte, found func(name string, kind Kind)) error {
	for {
		n, err := unix.Getdents(d.fd, scratch)
		if errors.Is(err, unix.EINTR) {
			continue
		}
		if err != nil || n == 0 {
			return err
		}
		for rest := scratch[:n]; len(rest) > 0; {
			length := binary.NativeEndian.Uint16(rest[direntLength:])
			name, _, _ := bytes.Cut(rest[direntName:length], []byte{0})
			if string(name) != "." && string(name) != ".." {
				found(string(name), kindOf(uint32(rest[direntType])<<typeToMode))
			}
			rest = rest[length:]
		}
	}
}
