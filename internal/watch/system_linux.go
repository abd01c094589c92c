package watch

import (
	"fmt"
	"net"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// canVouch holds where all of a watcher's events come through one queue, in
// order, so that a marker proves the earlier ones seen.
const canVouch = true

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

// isRemote reports whether files in dir can change without this kernel's knowledge.
func isRemote(dir string) bool {
	var system unix.Statfs_t
	if unix.Statfs(dir, &system) != nil {
		return false
	}
	switch uint32(system.Type) {
	case unix.NFS_SUPER_MAGIC, unix.CIFS_SUPER_MAGIC, unix.SMB_SUPER_MAGIC, unix.SMB2_SUPER_MAGIC, unix.FUSE_SUPER_MAGIC,
		unix.V9FS_MAGIC, unix.CEPH_SUPER_MAGIC, unix.AFS_SUPER_MAGIC, unix.OCFS2_SUPER_MAGIC:
		return true
	}
	return false
}
