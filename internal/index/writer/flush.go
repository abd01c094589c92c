package writer

import (
	"context"
	"path/filepath"
	"time"

	"github.com/sigsearch/sigsearch/internal/cpu/parallel"
	"github.com/sigsearch/sigsearch/internal/files/rawfile"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index"
)

// longestDirty is far longer than the kernel leaves a page dirty, which is about 30 seconds by default.
const longestDirty = 15 * time.Minute

// flushMapped writes back the dirty pages of recently changed files that an update is about to read. A write
// through a memory mapping changes a file's stamp only if the page was clean.
func flushMapped(ctx context.Context, root string, files []index.StaleFile) error {
	since := time.Now().Add(-longestDirty).UnixNano()
	return parallel.Each(ctx, len(files), func(_, i int) error {
		file := files[i]
		if file.Changed < since {
			return nil
		}
		// A write in the clock tick of the last one would dirty a page and keep the stamp.
		if wait := walk.Unsettled(file.Changed, time.Now()); wait > 0 {
			select {
			case <-time.After(wait):
			case <-ctx.Done():
				return ctx.Err()
			}
		}
		rawfile.FlushMapped(filepath.Join(root, filepath.FromSlash(file.Path)))
		return nil
	})
}
