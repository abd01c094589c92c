//go:build !(amd64 || arm64) || purego

package literal

func newVectorFinder(set) Finder { return nil }

func newRunFinder(r run) Finder { return &r }
