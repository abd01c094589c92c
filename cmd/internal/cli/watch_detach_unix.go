//go:build unix

package cli

import (
	"os"
	"os/exec"
	"strconv"
	"syscall"
)

// startDetached starts a process in a session of its own, which the end of a terminal does not reach.
func startDetached(child *exec.Cmd) error {
	// A descriptor that this process inherited may be a pipe or a lock, whose other users would wait for the child.
	open, _ := os.ReadDir("/dev/fd") // where that is missing, they stay open
	for _, entry := range open {
		if fd, err := strconv.Atoi(entry.Name()); err == nil && fd > syscall.Stderr {
			syscall.CloseOnExec(fd)
		}
	}
	child.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	return child.Start()
}
