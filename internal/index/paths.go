package index

import (
	"path/filepath"
	"strings"
)

// A "path under the root" is relative to the indexed directory and has slashes on every system. The root's is "".

// Split returns the directory and the last name of a path under the root.
func Split(path string) (dir, name string) {
	slash := strings.LastIndexByte(path, '/')
	return path[:max(slash, 0)], path[slash+1:]
}

// Under reports whether a path under the root is dir or lies in it.
func Under(dir, path string) bool {
	rest, ok := strings.CutPrefix(path, dir)
	return ok && (dir == "" || rest == "" || rest[0] == '/')
}

// SlashedDir returns the path of a directory with slashes, and with one at its end.
func SlashedDir(dir string) string { return strings.TrimSuffix(filepath.ToSlash(dir), "/") + "/" }

// ComparePaths orders paths name by name, as a sorted walk would meet them.
func ComparePaths(a, b string) int {
	for i := range min(len(a), len(b)) {
		switch {
		case a[i] == b[i]:
		case a[i] == '/' || a[i] < b[i] && b[i] != '/':
			return -1
		default:
			return 1
		}
	}
	return len(a) - len(b)
}
