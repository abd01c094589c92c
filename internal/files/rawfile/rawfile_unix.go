//go:build unix

package rawfile

import (
	"errors"
	"io"
	"io/fs"
	"os"

	"golang.org/x/sys/unix"
)

// Handle is a file open for reading.
type Handle struct{ fd int }

// Open opens path, following links. It never waits, even where a pipe has taken the file's place.
func Open(path string) (Handle, error) {
	fd, err := open(path, unix.O_NONBLOCK|unix.O_NOCTTY)
	return Handle{fd}, err
}

// OpenFile is [os.Open], less the attempt to join the poller. On Windows it also lets others delete or rename the
// file meanwhile.
func OpenFile(path string) (*os.File, error) {
	fd, err := open(path, 0)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(fd), path), nil
}

func open(path string, flags int) (int, error) {
	for {
		fd, err := unix.Open(path, unix.O_RDONLY|unix.O_CLOEXEC|flags, 0)
		if err == nil {
			return fd, nil
		}
		if !errors.Is(err, unix.EINTR) {
			return -1, pathError("open", path, err)
		}
	}
}

// pathError wraps err. A path that now leads through a file counts as one that does not exist.
func pathError(op, path string, err error) error {
	if errors.Is(err, unix.ENOTDIR) {
		err = unix.ENOENT
	}
	return &fs.PathError{Op: op, Path: path, Err: err}
}

// ReadAt implements io.ReaderAt.
func (h Handle) ReadAt(p []byte, offset int64) (int, error) {
	done := 0
	for done < len(p) {
		n, err := unix.Pread(h.fd, p[done:], offset+int64(done))
		switch {
		case err == nil && n == 0:
			return done, io.EOF
		case err == nil:
			done += n
		case !errors.Is(err, unix.EINTR):
			return done, err
		}
	}
	return done, nil
}

// ReadOnce is a single read, which may give less than p holds. At the end of the file it gives 0 and no error.
func (h Handle) ReadOnce(p []byte, offset int64) (int, error) {
	for {
		if n, err := unix.Pread(h.fd, p, offset); !errors.Is(err, unix.EINTR) {
			return max(n, 0), err
		}
	}
}

// Stat describes the open file.
func (h Handle) Stat() (Info, error) {
	var stat unix.Stat_t
	for {
		if err := unix.Fstat(h.fd, &stat); err == nil || !errors.Is(err, unix.EINTR) {
			info := infoOf(&stat)
			info.NoInode = err == nil && h.renumbers(info.Device)
			return info, err
		}
	}
}

// Close closes the file. It must be called once only.
func (h Handle) Close() error { return unix.Close(h.fd) }

// Stat describes the file at path, following links.
func Stat(path string) (Info, error) {
	return Dir{Handle{unix.AT_FDCWD}}.StatAt(path, true)
}

// Dir is an open directory.
type Dir struct{ Handle }

// OpenDir opens the directory at path, following links.
func OpenDir(path string) (Dir, error) {
	fd, err := open(path, unix.O_DIRECTORY)
	return Dir{Handle{fd}}, err
}

// StatAt describes an entry of the directory.
func (d Dir) StatAt(name string, follow bool) (Info, error) {
	flags := unix.AT_SYMLINK_NOFOLLOW
	if follow {
		flags = 0
	}
	var stat unix.Stat_t
	for {
		err := fstatat(d.fd, name, &stat, flags)
		if err == nil {
			info := infoOf(&stat)
			if system, ok := cachedFileSystem(info.Device); ok {
				info.NoInode = system.Renumbers
			} else if info.Kind == Regular || info.Kind == Directory {
				info.NoInode = d.renumbersAt(name)
			}
			return info, nil
		}
		if !errors.Is(err, unix.EINTR) {
			return Info{}, pathError("stat", name, err)
		}
	}
}

// renumbersAt is [FileSystem.Renumbers] for an entry on a device not met before, such as a mount point.
func (d Dir) renumbersAt(name string) bool {
	fd, err := unix.Openat(d.fd, name, statOnly|unix.O_CLOEXEC, 0)
	if err != nil {
		return false
	}
	entry := Handle{fd}
	defer entry.Close()
	info, _ := entry.Stat()
	return info.NoInode
}

func infoOf(stat *unix.Stat_t) Info {
	return Info{
		Identity: Identity{Device: uint64(stat.Dev), Inode: stat.Ino}, //nolint:unconvert // signed on macOS
		Size:     stat.Size,
		Modified: stat.Mtim.Nano(),
		Changed:  stat.Ctim.Nano(),
		Kind:     kindOf(uint32(stat.Mode)), //nolint:unconvert // 16 bits on macOS
		Linked:   stat.Nlink > 1,
	}
}

func kindOf(mode uint32) Kind {
	switch mode & unix.S_IFMT {
	case 0:
		return Unknown
	case unix.S_IFREG:
		return Regular
	case unix.S_IFDIR:
		return Directory
	case unix.S_IFLNK:
		return Link
	case unix.S_IFIFO:
		return Pipe
	case unix.S_IFSOCK:
		return Socket
	}
	return Device
}
