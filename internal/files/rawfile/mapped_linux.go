package rawfile

import (
	"errors"

	"golang.org/x/sys/unix"
)

// FlushMapped makes the next write to a file through a memory mapping change the file's times, where it can.
//
// Linux sets them only when a clean page becomes dirty. Further writes to that page leave no trace until
// it has been written to the disk, so this starts that, unless no program has the file open for writing.
func FlushMapped(path string) {
	h, err := Open(path)
	if err != nil {
		return
	}
	defer h.Close()
	info, err := h.Stat()
	if err != nil || info.Kind != Regular {
		return
	}
	system, _ := cachedFileSystem(info.Device)
	if !system.Local && !system.Overlay { // a lease would be a request to the server
		return
	}
	switch err := h.tryLease(); {
	case err == nil:
	case !system.Overlay:
		_ = unix.SyncFileRange(h.fd, 0, 0, unix.SYNC_FILE_RANGE_WAIT_BEFORE|unix.SYNC_FILE_RANGE_WRITE)
	case errors.Is(err, unix.EAGAIN): // overlayfs passes only this slower call on to its layers
		_ = unix.Fdatasync(h.fd)
	}
}

// tryLease takes a read lease and gives it back. That fails with EAGAIN if the file is open or
// mapped for writing, and with EACCES if it is another user's.
func (h Handle) tryLease() error {
	fd := uintptr(h.fd)
	// A writer that comes in between raises a signal. Unlike the usual SIGIO, this one ends no process.
	if _, err := unix.FcntlInt(fd, unix.F_SETSIG, int(unix.SIGURG)); err != nil {
		return err
	}
	if _, err := unix.FcntlInt(fd, unix.F_SETLEASE, unix.F_RDLCK); err != nil {
		return err
	}
	_, err := unix.FcntlInt(fd, unix.F_SETLEASE, unix.F_UNLCK)
	return err
}
