//go:build !(amd64 || arm64) || purego

package bitslice

func andVector(_, _ []uint64, _ *pass) (done int, alive bool) { return 0, false }
