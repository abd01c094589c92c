//go:build !linux

package watch

import (
	"errors"
	"net"

	"github.com/sigsearch/sigsearch/internal/index"
)

// eventsInOrder is false where events of different folders may overtake each other.
const eventsInOrder = false

func exchange(string, bool, func()) ([]byte, *lease) { return nil, nil }

// No lease is granted where searches do not rely on the watcher.
type lease struct{}

func (*lease) holds() bool { return false }

func (*lease) end() {}

func (*lease) send(*net.UnixConn, []byte) {}

func listen(string) (*net.UnixListener, error) { return nil, errors.ErrUnsupported }

func isRemote(string, uint64) bool { return false }

// Mounts matter only to a watcher that searches rely on.
type mountTable struct{}

func openMountTable() (*mountTable, error) { return &mountTable{}, nil }

func (*mountTable) changed() bool { return false }

func (*mountTable) close() {}

func mountNamespace() uint64 { return 0 }

func readMounts(index.Location) (mounts, error) { return mounts{}, nil }
