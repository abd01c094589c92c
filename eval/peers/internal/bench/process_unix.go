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

// settle keeps earlier work out of the next command's figures. It flushes pending
// writes, and resets this process's peak memory, which on Linux a child inherits.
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
