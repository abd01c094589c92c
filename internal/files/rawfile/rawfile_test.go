package rawfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestEveryWayGivesOneInfo(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "file")
	if err := os.WriteFile(path, []byte("hello"), 0o600); err != nil {
		t.Fatal(err)
	}
	handle, dir := must(Open(path)), must(OpenDir(folder))
	defer handle.Close()
	defer dir.Close()
	info := must(Stat(path))
	byHandle, byFolder := must(handle.Stat()), must(dir.StatAt("file", false))
	if info.Size != 5 || info.Kind != Regular || info.Modified != must(os.Stat(path)).ModTime().UnixNano() ||
		info != byHandle || info != byFolder {
		t.Errorf("by path %+v, by handle %+v, by folder %+v", info, byHandle, byFolder)
	}
	if n := testing.AllocsPerRun(10, func() { must(dir.StatAt("file", false)) }); n > 0 && runtime.GOOS == "linux" {
		t.Errorf("StatAt allocates %v times", n)
	}
	buffer := make([]byte, 4)
	if n, err := handle.ReadAt(buffer, 3); string(buffer[:n]) != "lo" || !errors.Is(err, io.EOF) {
		t.Errorf("ReadAt gives %q, %v", buffer[:n], err)
	}
	if _, err := Open(filepath.Join(path, "below")); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a path through a file gives %v", err)
	}
}

func TestStamp(t *testing.T) {
	info := Info{Identity: Identity{Device: 1, Inode: 2}, Size: 3, Modified: 4, Changed: 5}
	// Indexes store stamps: with another function, every file in them would count as changed.
	if got, want := info.Stamp(), uint64(0xd0f58cb954ae92c3); got != want {
		t.Errorf("the stamp is %#x, want %#x", got, want)
	}
	seen := map[uint64]bool{info.Stamp(): true}
	for _, field := range []*int64{&info.Size, &info.Modified, &info.Changed} {
		*field++
		seen[info.Stamp()] = true
	}
	info.Inode++
	seen[info.Stamp()] = true
	info.Device++
	if len(seen) != 5 || !seen[info.Stamp()] {
		t.Error("the stamp should depend on size, times and inode, and not on the device")
	}
	info.NoInode = true
	before := info.Stamp()
	if info.Inode++; info.Stamp() != before {
		t.Error("the stamp depends on an inode number that does not last")
	}
}

// Windows refuses this unless the reader has allowed it.
func TestOpenFilesCanBeRenamedAndRemoved(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte("hello"), 0o600); err != nil {
		t.Fatal(err)
	}
	handle, file := must(Open(path)), must(OpenFile(path))
	defer handle.Close()
	defer file.Close()
	if text := must(ReadFile(path)); string(text) != "hello" {
		t.Errorf("ReadFile gives %q", text)
	}
	if err := errors.Join(os.Rename(path, path+".old"), os.Remove(path+".old")); err != nil {
		t.Fatal(err)
	}
	if text := must(io.ReadAll(file)); string(text) != "hello" {
		t.Errorf("the removed file holds %q", text)
	}
}
