//go:build unix

package cli

import (
	"os"
	"syscall"
)

// replaceProcess turns this process into another program, which so gets its signals and its streams.
func replaceProcess(path string, args []string) error {
	return syscall.Exec(path, append([]string{path}, args...), os.Environ())
}
