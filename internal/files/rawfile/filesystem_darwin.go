package rawfile

import (
	"strings"

	"golang.org/x/sys/unix"
)

// statOnly opens a file without reading it or waiting for it.
const statOnly = unix.O_EVTONLY | unix.O_NONBLOCK

func (h Handle) queryFileSystem() (FileSystem, error) {
	var stat unix.Statfs_t
	if err := unix.Fstatfs(h.fd, &stat); err != nil {
		return FileSystem{}, err
	}
	name := unix.ByteSliceToString(stat.Fstypename[:])
	switch name {
	case "apfs", "hfs":
		return FileSystem{FolderTimes: true, Local: true}, nil
	case "msdos", "exfat":
		return FileSystem{Local: true, Renumbers: true}, nil
	}
	return FileSystem{Renumbers: name == "smbfs" || name == "webdav" || strings.Contains(name, "fuse")}, nil
}
