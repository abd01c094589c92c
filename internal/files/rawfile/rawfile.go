// Package rawfile opens, reads and examines files with as few system calls as the platform allows.
//
// An os.File costs allocations, a finaliser and an attempt to join the poller, which together
// outweigh the read of a small file. On Linux and macOS a Handle is a bare descriptor.
package rawfile

import (
	"errors"
	"io"
	"math/bits"
)

// ErrNotRegular is the cause of an error about a folder, pipe, socket or device where a file was expected.
var ErrNotRegular = errors.New("not a regular file")

// ReadFile returns the contents of a file, which it opens with [OpenFile].
func ReadFile(path string) ([]byte, error) {
	file, err := OpenFile(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(file)
}

// Kind is the type of a directory entry.
type Kind uint8

// The kinds. Unknown comes only from a listing, on file systems that store no types there.
const (
	Unknown Kind = iota
	Regular
	Directory
	Link
	Pipe
	Socket
	Device
)

// Identity tells one file from every other that exists at the same time.
type Identity struct{ Device, Inode uint64 }

// Info is what the file system records about a file. Times are in nanoseconds since 1970.
type Info struct {
	Identity
	Size     int64
	Modified int64
	Changed  int64 // of the last change of any kind; where that is not kept, Modified for a file and 0 for a folder
	Kind     Kind
	Linked   bool // the file has other hard links
	NoInode  bool // the inode number does not last: see [FileSystem.Renumbers]
}

// Stamp hashes all that a write or a replacement alters. It is never 0, and it is stored in
// indexes, so the function must not change. The device is left out: its number may differ after a restart.
// So is an inode number that may.
func (i Info) Stamp() uint64 {
	hash := Mix(0, uint64(i.Size))
	hash = Mix(hash, uint64(i.Modified))
	hash = Mix(hash, uint64(i.Changed))
	if i.NoInode {
		return max(hash, 1)
	}
	return max(Mix(hash, i.Inode), 1)
}

// Mix folds value into hash. With either argument fixed it is one-to-one in the other.
func Mix(hash, value uint64) uint64 {
	hash = (bits.RotateLeft64(hash, 23) ^ value ^ 0x9e3779b97f4a7c15) * 0xbf58476d1ce4e5b9
	hash = (hash ^ hash>>29) * 0x94d049bb133111eb
	return hash ^ hash>>32
}
