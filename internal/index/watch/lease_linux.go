package watch

import (
	"errors"
	"net"
	"os"
	"sync"

	"golang.org/x/sys/unix"
)

// A lease proves with one system call that an answer still holds, where asking again would wake several threads.
// It is three descriptors, and holds while none of them is ready. The nil lease never holds.
type lease struct {
	granted bool // by this process; otherwise it is a copy

	mutex sync.Mutex
	fds   []unix.PollFd // nil once it has ended
}

// The descriptors, in the order in which they are polled. The watcher revokes a lease before it takes an event from
// the queue, so an event that is no longer in the queue shows as a revocation.
const (
	queueFD   = iota // the watcher's inotify instance
	revokedFD        // an eventfd
	mountsFD         // the holder's own mount table
)

// leaseOf returns the lease that owns these descriptors.
func leaseOf(queue, revoked int, table *mountTable) *lease {
	return &lease{fds: []unix.PollFd{
		queueFD:   {Fd: int32(queue), Events: unix.POLLIN},
		revokedFD: {Fd: int32(revoked), Events: unix.POLLIN},
		mountsFD:  {Fd: int32(table.fd), Events: unix.POLLPRI},
	}}
}

// newLease returns a lease on an inotify instance, or nil if there are no descriptors to spare.
func newLease(inotify int) *lease {
	queue, queueErr := unix.FcntlInt(uintptr(inotify), unix.F_DUPFD_CLOEXEC, 0)
	revoked, revokedErr := unix.Eventfd(0, unix.EFD_CLOEXEC|unix.EFD_NONBLOCK)
	if queueErr == nil && revokedErr == nil {
		if table, err := openMountTable(); err == nil {
			l := leaseOf(queue, revoked, table)
			l.granted = true
			return l
		}
	}
	closeAll(queue, revoked) // that of a failed call is -1
	return nil
}

func closeAll(fds ...int) {
	for _, fd := range fds {
		_ = unix.Close(fd) // nothing was written
	}
}

// holds reports whether there has been no event and no mount since the lease was granted.
func (l *lease) holds() bool {
	if l == nil {
		return false
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	for l.fds != nil {
		if ready, err := unix.Poll(l.fds, 0); err == nil && ready == 0 {
			return true
		} else if !errors.Is(err, unix.EINTR) {
			l.release() // the mount table reports a change only once
		}
	}
	return false
}

// end closes the lease. If this process granted it, that also revokes the copies that others have.
func (l *lease) end() {
	if l != nil {
		l.mutex.Lock()
		defer l.mutex.Unlock()
		l.release()
	}
}

func (l *lease) release() {
	if l.fds != nil && l.granted {
		_, _ = unix.Write(int(l.fds[revokedFD].Fd), []byte{1, 7: 0}) // one write cannot overflow its counter
	}
	for _, fd := range l.fds {
		closeAll(int(fd.Fd))
	}
	l.fds = nil
}

// send writes an answer, with a copy of its lease if that is still open. Whoever has the queue could take events
// from it, so only a process of the watcher's own user gets the copy.
func (l *lease) send(conn *net.UnixConn, answer []byte) {
	if l != nil && isOwnUser(conn) {
		// The queue must not be closed meanwhile. The socket is new, so one byte never waits.
		l.mutex.Lock()
		if l.fds != nil {
			rights := unix.UnixRights(int(l.fds[queueFD].Fd), int(l.fds[revokedFD].Fd))
			n, _, _ := conn.WriteMsgUnix(answer[:1], rights, nil)
			answer = answer[max(n, 0):]
		}
		l.mutex.Unlock()
	}
	_, _ = conn.Write(answer) // fails only if the search has given up
}

func isOwnUser(conn *net.UnixConn) (own bool) {
	if raw, err := conn.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { // after an error, own stays false
			peer, err := unix.GetsockoptUcred(int(fd), unix.SOL_SOCKET, unix.SO_PEERCRED)
			own = err == nil && int(peer.Uid) == os.Geteuid()
		})
	}
	return own
}

// receivedFDs returns the descriptors in the control data of a message.
func receivedFDs(control []byte) (fds []int) {
	messages, _ := unix.ParseSocketControlMessage(control) // the kernel wrote them
	for i := range messages {
		rights, _ := unix.ParseUnixRights(&messages[i])
		fds = append(fds, rights...)
	}
	return fds
}
