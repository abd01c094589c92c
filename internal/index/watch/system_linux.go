package watch

import (
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"github.com/sigsearch/sigsearch/internal/files/rawfile"
)

// eventsInOrder is true where all of a watcher's events come through one queue, in order. Only then does the event
// of a mark prove that the earlier ones have been seen, so that searches can rely on the watcher.
const eventsInOrder = true

// socketAddress gets round the limit on the length of a socket's path.
func socketAddress(dir string) (address *net.UnixAddr, done func()) {
	const longest = 107
	path, done := filepath.Join(dir, socketName), func() {}
	if len(path) > longest {
		if folder, err := os.Open(dir); err == nil {
			path, done = fmt.Sprintf("/proc/self/fd/%d/%s", folder.Fd(), socketName), func() { _ = folder.Close() }
		}
	}
	return &net.UnixAddr{Name: path, Net: "unix"}, done
}

// exchange connects to the watcher's socket, which is the question, calls meanwhile, and returns the answer or nil.
// It returns a lease too, if one is wanted and the watcher grants it. It uses a bare descriptor: starting Go's
// network poller would take as long as the exchange.
func exchange(dir string, wantLease bool, meanwhile func()) (answer []byte, granted *lease) {
	if unix.Access(filepath.Join(dir, socketName), unix.F_OK) != nil {
		return nil, nil
	}
	var table *mountTable
	if wantLease {
		table, _ = openMountTable() // before the question, so that it tells of any mount since
	}
	answer, fds := askThroughSocket(dir, table != nil, meanwhile)
	if answer != nil && len(fds) == mountsFD {
		return answer, leaseOf(fds[queueFD], fds[revokedFD], table)
	}
	if closeAll(fds...); table != nil {
		table.close()
	}
	return answer, nil
}

// askThroughSocket returns the answer or nil, and if wanted the descriptors that came with it.
func askThroughSocket(dir string, wantFDs bool, meanwhile func()) (answer []byte, fds []int) {
	fd, err := unix.Socket(unix.AF_UNIX, unix.SOCK_STREAM|unix.SOCK_CLOEXEC|unix.SOCK_NONBLOCK, 0)
	if err != nil {
		return nil, nil
	}
	defer unix.Close(fd)
	address, done := socketAddress(dir)
	err = unix.Connect(fd, &unix.SockaddrUnix{Name: address.Name})
	if done(); err != nil {
		return nil, nil
	}
	meanwhile()
	var control []byte // without it, the kernel discards the descriptors
	if wantFDs {
		control = make([]byte, unix.CmsgSpace(4*mountsFD))
	}
	for deadline := time.Now().Add(askTimeout); ; {
		answer = slices.Grow(answer, 128)
		n, controlSize, _, _, err := unix.Recvmsg(fd, answer[len(answer):cap(answer)], control, unix.MSG_CMSG_CLOEXEC)
		switch {
		case err == nil && n == 0:
			return answer, fds
		case err == nil:
			answer, fds = answer[:len(answer)+n], append(fds, receivedFDs(control[:controlSize])...)
		case !errors.Is(err, unix.EAGAIN) || time.Now().After(deadline):
			return nil, fds
		default: // however the wait ends, the next read tells
			wait := int(max(time.Until(deadline), 0).Milliseconds()) + 1
			_, _ = unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}, wait)
		}
	}
}

func listen(dir string) (*net.UnixListener, error) {
	address, done := socketAddress(dir)
	defer done()
	listener, err := net.ListenUnix("unix", address)
	if err == nil {
		listener.SetUnlinkOnClose(false) // the address may not outlive this call
	}
	return listener, err
}

// isRemote reports whether files in dir, which is on this device, can change without an event.
func isRemote(dir string, device uint64) bool {
	handle, err := rawfile.OpenDir(dir)
	if err != nil {
		return !isAbsent(err)
	}
	defer handle.Close()
	system := handle.FileSystem(device)
	if system.Overlay {
		// A write to a layer raises no event here. But a container cannot write to the layers of its own root.
		root, err := identify("/")
		return err != nil || root.Device != device
	}
	return !system.Local
}
