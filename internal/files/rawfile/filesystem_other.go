//go:build unix && !linux && !darwin

package rawfile

import "golang.org/x/sys/unix"

// examineOnly opens a file without waiting for it.
const examineOnly = unix.O_NONBLOCK

func (Handle) queryFileSystem() (FileSystem, error) { return FileSystem{}, nil }
