//go:build !(amd64 || arm64) || purego

package bitset

func moveVector(Marks, Set) bool { return false }
