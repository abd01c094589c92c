package rawfile

import (
	"strings"

	"golang.org/x/sys/windows"
)

func (h Handle) queryFileSystem() (FileSystem, error) {
	handle := windows.Handle(h.file.Fd())
	if isRemote(handle) { // a server may call any file system NTFS
		return FileSystem{Renumbers: true}, nil
	}
	var name [windows.MAX_PATH + 1]uint16
	err := windows.GetVolumeInformationByHandle(handle, nil, 0, nil, nil, nil, &name[0], uint32(len(name)))
	if err != nil {
		return FileSystem{}, err
	}
	switch strings.ToUpper(windows.UTF16ToString(name[:])) {
	case "NTFS", "REFS":
		return FileSystem{FolderTimes: true, Local: true}, nil
	case "FAT", "FAT32", "EXFAT":
		return FileSystem{Local: true, Renumbers: true}, nil
	}
	return FileSystem{}, nil
}

// isRemote reports whether a file is on a network share. Its final path then starts so, even on a mapped drive.
func isRemote(handle windows.Handle) bool {
	path := make([]uint16, windows.MAX_LONG_PATH)
	_, err := windows.GetFinalPathNameByHandle(handle, &path[0], uint32(len(path)), 0)
	return err == nil && strings.HasPrefix(windows.UTF16ToString(path), `\\?\UNC\`)
}
