// Package vfs is the file-system interface through which every index file is written, so that tests can fail any
// operation or simulate a power cut at any moment.
package vfs

import (
	"errors"
	"io"
	"os"
	"runtime"
	"syscall"
	"time"
)

// FS changes files. A file's bytes are durable after its Sync; a name that was
// made, renamed or removed is durable after SyncDir of its folder.
type FS interface {
	Create(path string) (File, error)
	Rename(from, to string) error
	Remove(path string) error
	SyncDir(path string) error
}

// A File is being written from start to end.
type File interface {
	io.WriteCloser
	Sync() error
}

// OS is the real file system.
type OS struct{}

// Create makes a new file that only its owner can read. An old one is removed
// first, never truncated, as a reader may have it mapped.
func (OS) Create(path string) (File, error) {
	_ = os.Remove(path) // if an old file stays, OpenFile fails
	return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
}

// Rename replaces a file in one step.
func (OS) Rename(from, to string) error {
	err := os.Rename(from, to)
	// Windows refuses for the moment in which a reader has the old file open.
	for wait := time.Millisecond; err != nil && runtime.GOOS == "windows" && wait < time.Second; wait *= 2 {
		time.Sleep(wait)
		err = os.Rename(from, to)
	}
	return err
}

// Remove deletes a file.
func (OS) Remove(path string) error { return os.Remove(path) }

// SyncDir makes a folder's names durable, where the system has a way to.
func (OS) SyncDir(path string) error {
	if runtime.GOOS == "windows" {
		return nil
	}
	dir, err := os.Open(path)
	if err != nil {
		return err
	}
	defer dir.Close()
	if err := dir.Sync(); err != nil && !errors.Is(err, errors.ErrUnsupported) && !errors.Is(err, syscall.EINVAL) {
		return err
	}
	return nil
}
