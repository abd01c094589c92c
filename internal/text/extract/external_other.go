//go:build !linux

package extract

// limitMemory does nothing here. On Linux it bounds the memory of a process.
func limitMemory(int, uint64) {}
