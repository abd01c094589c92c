package walk

import (
	"io/fs"
	"path/filepath"
	"time"

	"github.com/sigsearch/sigsearch/internal/files/rawfile"
)

// Stamp is a stable hash of a file's size, times and inode. The zero Stamp equals no file's, and
// so stands for "do not trust".
type Stamp uint64

// File is a regular file as the file system describes it.
type File struct {
	Name    string // within its directory
	Stamp   Stamp
	Size    int64
	Changed int64 // ctime in nanoseconds since 1970, or mtime where there is none
	Linked  bool  // it has other hard links, through which it can change unseen by a watcher
	NoInode bool  // Stamp lacks the inode, so another file of the same size and times has the same
}

func fileOf(name string, info rawfile.Info) File {
	return File{
		Name: name, Stamp: Stamp(info.Stamp()), Size: info.Size, Changed: info.Changed,
		Linked: info.Linked, NoInode: info.NoInode,
	}
}

// File times come from a clock that moves in ticks, and some file systems round them further.
const (
	clockTick    = 20 * time.Millisecond
	coarsestTick = 2*time.Second + clockTick // FAT
)

// Unsettled returns how long after now the Stamp of a file that last changed at this time cannot be trusted:
// a second write within the same tick of the clock would leave it as it is. The result is 0 once
// that tick is over, and for a time far in the future, which no write now would repeat.
func Unsettled(changed int64, now time.Time) time.Duration {
	tick := clockTick
	if changed%int64(time.Second) == 0 {
		tick = coarsestTick
	}
	age := now.Sub(time.Unix(0, changed))
	if age >= tick || age < -coarsestTick {
		return 0
	}
	return tick - age
}

// Stat describes the regular file at path, following links, as [Walk] would.
func Stat(path string) (File, error) {
	info, err := rawfile.Stat(path)
	if err != nil {
		return File{}, err
	}
	if info.Kind != rawfile.Regular {
		return File{}, &fs.PathError{Op: "stat", Path: path, Err: rawfile.ErrNotRegular}
	}
	return fileOf(filepath.Base(path), info), nil
}
