//go:build unix && !linux && !darwin

package rawfile

import "golang.org/x/sys/unix"

// statOnly opens a file without waiting for it.
const statOnly = unix.O_NONBLOCK

func (Handle) queryFileSystem() (FileSystem, error) { return FileSystem{}, nil }
