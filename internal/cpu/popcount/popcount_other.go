//go:build !(amd64 || arm64) || purego

package popcount

func vectorOverlaps(_ []uint32, _, _ []uint64) bool { return false }
