package rawfile

import (
	"maps"
	"sync/atomic"
)

// FileSystem says what a file system can be relied on for. The zero value describes an unknown one.
type FileSystem struct {
	// FolderTimes is set if a folder's times change whenever an entry is added, removed or renamed.
	FolderTimes bool
	// Local is set if files change only through this mount or a bind mount of it, so that the kernel can report it.
	Local bool
	// Renumbers is set if a file may get another inode number at the next mount, or when it leaves the cache.
	Renumbers bool
	// Overlay is set for Linux's overlayfs, which shows the files of other folders.
	Overlay bool
}

// fileSystems holds those met so far, by device. Every stat reads it, so it is replaced and never changed.
var fileSystems atomic.Pointer[map[uint64]FileSystem]

func cachedFileSystem(device uint64) (system FileSystem, ok bool) {
	if known := fileSystems.Load(); known != nil {
		system, ok = (*known)[device]
	}
	return system, ok
}

// FileSystem describes the file system of an open file, whose device is given. It always asks the
// system, because a device's number passes to another file system after an unmount.
func (h Handle) FileSystem(device uint64) FileSystem {
	system, err := h.queryFileSystem()
	if err != nil {
		return FileSystem{}
	}
	for {
		old, next := fileSystems.Load(), map[uint64]FileSystem{}
		if cached, ok := cachedFileSystem(device); ok && cached == system {
			return system
		}
		if old != nil {
			maps.Copy(next, *old)
		}
		if next[device] = system; fileSystems.CompareAndSwap(old, &next) {
			return system
		}
	}
}

// renumbers is [FileSystem.Renumbers] for an open file. It asks the system once for each device.
func (h Handle) renumbers(device uint64) bool {
	system, ok := cachedFileSystem(device)
	if !ok {
		system = h.FileSystem(device)
	}
	return system.Renumbers
}
