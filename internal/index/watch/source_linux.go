package watch

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"golang.org/x/sys/unix"
)

// inotify is the source on Linux. It does without fsnotify, which reports
// neither that a writer closed a file nor that a folder was unmounted.
type inotify struct {
	queue
	fd     int
	file   *os.File // the same, for a read that close can end
	closed chan struct{}

	mutex   sync.Mutex
	paths   map[int]string // by watch descriptor
	watches map[string]int
	reads   int    // begun so far
	lease   *lease // granted since the last of them
}

const (
	createMask = unix.IN_CREATE | unix.IN_MOVED_TO
	goneMask   = unix.IN_DELETE | unix.IN_DELETE_SELF | unix.IN_MOVED_FROM | unix.IN_MOVE_SELF | unix.IN_UNMOUNT
	watchMask  = createMask | goneMask | unix.IN_MODIFY | unix.IN_CLOSE_WRITE | unix.IN_ATTRIB | unix.IN_ONLYDIR
)

func newSource() (source, error) {
	fd, err := unix.InotifyInit1(unix.IN_CLOEXEC | unix.IN_NONBLOCK)
	if err != nil {
		return nil, fmt.Errorf("%w; close other watchers, or raise fs.inotify.max_user_instances", err)
	}
	s := &inotify{
		queue: newQueue(), fd: fd, file: os.NewFile(uintptr(fd), "inotify"), closed: make(chan struct{}),
		paths: map[int]string{}, watches: map[string]int{},
	}
	go func() { s.fail(s.read()) }()
	return s, nil
}

func (s *inotify) add(dir string) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	watch, err := unix.InotifyAddWatch(s.fd, dir, watchMask)
	if err != nil {
		return err
	}
	if other, ok := s.paths[watch]; ok && other != dir {
		return errMountedTwice
	}
	s.paths[watch], s.watches[dir] = dir, watch
	return nil
}

func (s *inotify) remove(dir string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if watch, ok := s.watches[dir]; ok {
		_, _ = unix.InotifyRmWatch(s.fd, uint32(watch)) // it may have gone with its folder
		delete(s.paths, watch)
		delete(s.watches, dir)
	}
}

func (s *inotify) close() {
	close(s.closed)
	s.endLease()
	_ = s.file.Close() // there is nothing to do about an error
}

func (s *inotify) leaseAfter(e event) *lease {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if e.read != s.reads {
		return nil
	}
	s.lease = newLease(s.fd)
	return s.lease
}

// endLease ends the lease, grants none for the events read so far, and returns the number of the next read.
func (s *inotify) endLease() int {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.lease.end()
	s.reads++
	return s.reads
}

// awaitEvents returns once the kernel has an event, and leaves it there.
func (s *inotify) awaitEvents() error {
	raw, err := s.file.SyscallConn()
	if err != nil {
		return err
	}
	return raw.Read(func(fd uintptr) bool {
		size, err := unix.IoctlGetInt(int(fd), unix.TIOCINQ) // the same request as FIONREAD
		return size != 0 || err != nil
	})
}

// read passes events on until some are lost or the source is closed. While
// nobody takes them they wait in the kernel, which reports an overflow.
func (s *inotify) read() error {
	// The offsets of the fields in a struct inotify_event, which the name follows.
	const watchAt, maskAt, lengthAt = 0, 4, 12
	buffer := make([]byte, 64<<10)
	for {
		if err := s.awaitEvents(); err != nil {
			return err
		}
		read := s.endLease()
		n, err := s.file.Read(buffer)
		if err != nil {
			return err
		}
		for rest := buffer[:n]; len(rest) > 0; {
			field := func(offset int) uint32 { return binary.NativeEndian.Uint32(rest[offset:]) }
			watch, mask, end := int(field(watchAt)), field(maskAt), unix.SizeofInotifyEvent+int(field(lengthAt))
			name := bytes.TrimRight(rest[unix.SizeofInotifyEvent:end], "\x00")
			if rest = rest[end:]; mask&unix.IN_Q_OVERFLOW != 0 {
				return errOverflow
			}
			s.mutex.Lock()
			dir, watched := s.paths[watch]
			s.mutex.Unlock()
			if !watched || mask&unix.IN_IGNORED != 0 {
				continue
			}
			e := event{path: filepath.Join(dir, string(name)), op: opOfMask(mask)}
			if len(rest) == 0 {
				e.read = read
			}
			select {
			case s.out <- e:
			case <-s.closed:
				return os.ErrClosed
			}
		}
	}
}

func opOfMask(mask uint32) op {
	switch {
	case mask&goneMask != 0:
		return opGone
	case mask&createMask != 0:
		return opCreate
	case mask&unix.IN_MODIFY != 0:
		return opWrite
	case mask&unix.IN_CLOSE_WRITE != 0:
		return opClose
	}
	return opAttrib
}
