package rawfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"unsafe"

	"golang.org/x/sys/windows"
)

// Handle is a file open for reading.
type Handle struct{ file *os.File }

// Open opens path, following links.
func Open(path string) (Handle, error) {
	file, err := OpenFile(path)
	return Handle{file}, err
}

// OpenFile is [os.Open], but lets others delete or rename the file meanwhile, as an editor does to save it.
func OpenFile(path string) (*os.File, error) { return open("open", path, windows.GENERIC_READ) }

func open(op, path string, access uint32) (*os.File, error) {
	name, err := windows.UTF16PtrFromString(longPath(path))
	if err != nil {
		return nil, &fs.PathError{Op: op, Path: path, Err: err}
	}
	const everyShare = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE | windows.FILE_SHARE_DELETE
	const foldersToo = windows.FILE_FLAG_BACKUP_SEMANTICS
	handle, err := windows.CreateFile(name, access, everyShare, nil, windows.OPEN_EXISTING, foldersToo, 0)
	if err != nil {
		return nil, &fs.PathError{Op: op, Path: path, Err: err}
	}
	return os.NewFile(uintptr(handle), path), nil
}

// ReadAt implements io.ReaderAt.
func (h Handle) ReadAt(p []byte, offset int64) (int, error) { return h.file.ReadAt(p, offset) }

// ReadOnce may give less than p holds. At the end of the file it gives 0 and no error.
func (h Handle) ReadOnce(p []byte, offset int64) (int, error) {
	n, err := h.ReadAt(p, offset)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return n, err
}

// Close closes the file. It must be called once only.
func (h Handle) Close() error { return h.file.Close() }

// basicInfo is FILE_BASIC_INFO, the only record that has the time of the last change.
type basicInfo struct {
	created, accessed, written, changed int64
	attributes, _                       uint32
}

// Stat describes the open file.
func (h Handle) Stat() (Info, error) {
	handle := windows.Handle(h.file.Fd())
	if kind, err := windows.GetFileType(handle); err != nil || kind != windows.FILE_TYPE_DISK {
		return Info{Kind: Device}, err
	}
	var stat windows.ByHandleFileInformation
	if err := windows.GetFileInformationByHandle(handle, &stat); err != nil {
		return Info{}, err
	}
	info := Info{
		Identity: Identity{
			Device: uint64(stat.VolumeSerialNumber),
			Inode:  uint64(stat.FileIndexHigh)<<32 | uint64(stat.FileIndexLow),
		},
		Size:     int64(stat.FileSizeHigh)<<32 | int64(stat.FileSizeLow),
		Modified: stat.LastWriteTime.Nanoseconds(),
		Changed:  stat.LastWriteTime.Nanoseconds(),
		Kind:     Regular,
		Linked:   stat.NumberOfLinks > 1,
	}
	info.NoInode = h.renumbers(info.Device)
	if stat.FileAttributes&windows.FILE_ATTRIBUTE_DIRECTORY != 0 {
		info.Kind = Directory
	}
	var basic basicInfo
	buffer, size := (*byte)(unsafe.Pointer(&basic)), uint32(unsafe.Sizeof(basic))
	err := windows.GetFileInformationByHandleEx(handle, windows.FileBasicInfo, buffer, size)
	if err == nil && basic.changed != 0 {
		changed := windows.Filetime{LowDateTime: uint32(basic.changed), HighDateTime: uint32(basic.changed >> 32)}
		info.Changed = changed.Nanoseconds()
	} else if info.Kind == Directory {
		info.Changed = 0
	}
	return info, nil
}

// Stat describes the file at path, following links.
func Stat(path string) (Info, error) {
	file, err := open("stat", path, windows.FILE_READ_ATTRIBUTES)
	if err != nil {
		return Info{}, err
	}
	defer file.Close()
	return Handle{file}.Stat()
}

// longPath lifts the limit of 260 characters on paths that come near it.
func longPath(path string) string {
	absolute, err := filepath.Abs(path)
	switch {
	case err != nil || len(absolute) < 248 || absolute[:4] == `\\?\`:
		return path
	case absolute[:2] == `\\`:
		return `\\?\UNC` + absolute[1:]
	}
	return `\\?\` + absolute
}

// Dir is an open directory.
type Dir struct{ Handle }

// OpenDir opens the directory at path, following links.
func OpenDir(path string) (Dir, error) {
	handle, err := Open(path)
	return Dir{handle}, err
}

// StatAt describes an entry of the directory.
func (d Dir) StatAt(name string, follow bool) (Info, error) {
	path := filepath.Join(d.file.Name(), name)
	if !follow {
		stat, err := os.Lstat(path)
		if err != nil {
			return Info{}, err
		}
		if isLink(path, stat.Mode()) {
			return Info{Kind: Link}, nil
		}
	}
	return Stat(path)
}

// isLink counts junctions, which package os calls irregular as it does files kept in the cloud.
func isLink(path string, mode fs.FileMode) bool {
	if mode&fs.ModeIrregular != 0 {
		_, err := os.Readlink(path)
		return err == nil
	}
	return mode&fs.ModeSymlink != 0
}

// List calls found for each entry but . and .., in no order. It may be called once for a Dir.
func (d Dir) List(_ []byte, found func(name string, kind Kind)) error {
	for {
		names, err := d.file.Readdirnames(1024)
		for _, name := range names {
			found(name, Unknown)
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
	}
}
