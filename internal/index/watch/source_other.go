//go:build !(linux || darwin || dragonfly || freebsd || netbsd || openbsd)

package watch

func newSource() (source, error) { return newPortable(0) }
