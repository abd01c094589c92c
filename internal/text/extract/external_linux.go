package extract

import "golang.org/x/sys/unix"

// limitMemory makes a process's allocations fail beyond so many bytes, and keeps it from dumping core if it crashes.
func limitMemory(pid int, bytes uint64) {
	// These fail only if the process has ended, or has a lower limit already.
	_ = unix.Prlimit(pid, unix.RLIMIT_DATA, &unix.Rlimit{Cur: bytes, Max: bytes}, nil)
	_ = unix.Prlimit(pid, unix.RLIMIT_CORE, &unix.Rlimit{}, nil)
}
