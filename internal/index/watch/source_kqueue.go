//go:build darwin || dragonfly || freebsd || netbsd || openbsd

package watch

import "syscall"

func newSource() (source, error) {
	var limit syscall.Rlimit // Go has raised it as far as the system allows
	if err := syscall.Getrlimit(syscall.RLIMIT_NOFILE, &limit); err != nil {
		return nil, err
	}
	return newPortable(int(min(limit.Cur, 1<<30)))
}
