package cli

import (
	"io/fs"

	"golang.org/x/sys/unix"
)

// pipeHasData reports whether bytes are waiting in the pipe on standard input.
func pipeHasData(fs.FileInfo) bool {
	waiting, err := unix.IoctlGetInt(unix.Stdin, unix.TIOCINQ)
	return err == nil && waiting > 0
}
