//go:build !linux

package rawfile

// FlushMapped does nothing here. On Linux it makes the next write through a memory mapping change a file's times.
func FlushMapped(string) {}
