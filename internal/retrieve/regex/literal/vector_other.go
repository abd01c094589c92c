//go:build !amd64 || purego

package literal

func newVectorFinder(set) Finder { return nil }
