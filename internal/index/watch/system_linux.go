package watch

import (
	"fmt"
	"net"
	"os"
	"path/filepath"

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

func dial(dir string) (*net.UnixConn, error) {
	// Most searches have no watcher, and need not start the network poller.
	if err := unix.Access(filepath.Join(dir, socketName), unix.F_OK); err != nil {
		return nil, err
	}
	address, done := socketAddress(dir)
	defer done()
	return net.DialUnix("unix", nil, address)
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
