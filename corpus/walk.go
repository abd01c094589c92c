package corpus

import (
	"context"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/internal/rawfile"
)

// Walk calls visit for start and each directory under it.
func Walk(ctx context.Context, root, start string, opts Options, memory Memory, visit func(*Dir) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	dir := &Dir{}
	dir.reset(start)
	handle, err := rawfile.OpenDir(filepath.Join(root, start))
	if err != nil {
		dir.Err = err
		return visit(dir)
	}
	dir.Err = handle.List(make([]byte, 8192), func(name string, _ rawfile.Kind) {
		info, err := handle.StatAt(name, false)
		switch {
		case err != nil || name[0] == '.':
		case info.Kind == rawfile.Directory:
			dir.Subdirs = append(dir.Subdirs, name)
		case info.Kind == rawfile.Regular:
			dir.Files = append(dir.Files, fileOf(name, info))
		}
	})
	handle.Close()
	slices.Sort(dir.Subdirs)
	slices.SortFunc(dir.Files, func(a, b File) int { return strings.Compare(a.Name, b.Name) })
	subdirs := slices.Clone(dir.Subdirs)
	err = visit(dir)
	for _, name := range subdirs {
		if err == nil {
			err = Walk(ctx, root, path.Join(start, name), opts, memory, visit)
		}
	}
	return err
}
