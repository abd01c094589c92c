//go:build unix

package store

import "golang.org/x/sys/unix"

func release(mapping []byte) { _ = unix.Madvise(mapping, unix.MADV_DONTNEED) } // only advice
