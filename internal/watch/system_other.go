//go:build !linux

package watch

import (
	"errors"
	"net"
)

// canVouch is false where events of different folders may overtake each other.
const canVouch = false

func dial(string) (*net.UnixConn, error) { return nil, errors.ErrUnsupported }

func listen(string) (*net.UnixListener, error) { return nil, errors.ErrUnsupported }

func isRemote(string) bool { return false }
