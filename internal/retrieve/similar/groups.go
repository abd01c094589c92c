package similar

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	"github.com/sigsearch/sigsearch/internal/index"
)

// Groups returns the names of the files that the pairs of [Files.Duplicates] connect, directly or through
// others. Each group is sorted. The largest comes first, and ties go by the first name.
//
// The pairs are never held, so ten thousand copies of a file take no more memory than any other files.
func (f *Files) Groups(ctx context.Context, threshold float64) (groups [][]string, err error) {
	c, err := f.collect(ctx)
	if err != nil {
		return nil, err
	}
	linked := make(forest, len(c.sets))
	if _, _, err := c.join(ctx, threshold, linked); err != nil {
		return nil, err
	}
	byRoot := make([][]string, len(c.sets))
	for i, s := range c.sets {
		root := linked.root(uint32(i))
		byRoot[root] = append(byRoot[root], f.name(int(s.id)))
	}
	groups = slices.DeleteFunc(byRoot, func(names []string) bool { return len(names) < 2 })
	for _, names := range groups {
		slices.SortFunc(names, index.ComparePaths)
	}
	slices.SortFunc(groups, func(a, b []string) int { return cmp.Or(len(b)-len(a), index.ComparePaths(a[0], b[0])) })
	return groups, nil
}

// A forest is a union-find structure that is safe for concurrent use. It holds each node's parent + 1,
// or 0 for a root. A parent is always less than its child, so there is never a cycle.
type forest []atomic.Uint32

func (f forest) root(node uint32) uint32 {
	for parent := f[node].Load(); parent != 0; parent = f[node].Load() {
		if grandparent := f[parent-1].Load(); grandparent != 0 {
			f[node].Store(grandparent) // shortens the path for next time
		}
		node = parent - 1
	}
	return node
}

func (f forest) union(a, b uint32) {
	for {
		if a, b = f.root(a), f.root(b); a == b || f[max(a, b)].CompareAndSwap(0, min(a, b)+1) {
			return
		}
	}
}
