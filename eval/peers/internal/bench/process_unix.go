//go:build unix

package bench

import (
	"os"
	"runtime"
	"runtime/debug"
	"syscall"

	"golang.org/x/sys/unix"
)

const programSuffix = ""

// settle keeps what came before out of the next command's figures: writes that
// are not yet on disk, and this process's peak memory, which on Linux is where a
// child's starts.
func settle() {
	unix.Sync()
	debug.FreeOSMemory()
	if runtime.GOOS == "linux" {
		_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) // failing, small peaks are overstated
	}
}

func peakMemory(state *os.ProcessState) float64 {
	peak := float64(state.SysUsage().(*syscall.Rusage).Maxrss)
	if runtime.GOOS == "darwin" {
		return peak
	}
	return peak * 1024
}
