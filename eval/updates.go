package eval

import (
	"context"
	"fmt"
	"time"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/signature"
)

// maxUpdatedBlocks bounds the run's time where insertion is slow.
const maxUpdatedBlocks = 20_000

// timeUpdates inserts blocks one by one, timing the later half, and then deletes
// an evenly spread tenth of them.
func timeUpdates(ctx context.Context, o sigindex.Organisation, all signature.File) (*Updates, error) {
	dynamic, err := o.New(all.Width)
	if err != nil {
		return nil, err
	}
	blocks := min(all.Len(), maxUpdatedBlocks)
	mean := func(first, end, stride int, update func(uint32, signature.Signature) error) float64 {
		started, n := time.Now(), 0
		for i := first; i < end && err == nil; i += stride {
			evenlySpread := all.At(int(int64(i) * int64(all.Len()) / int64(blocks)))
			if err = update(uint32(i), evenlySpread); err == nil && n%256 == 0 {
				err = ctx.Err()
			}
			n++
		}
		return microseconds(time.Since(started) / time.Duration(max(n, 1)))
	}
	remove := func(block uint32, s signature.Signature) error {
		found, err := dynamic.Delete(block, s)
		if err == nil && !found {
			err = fmt.Errorf("block %d was inserted but could not be deleted", block)
		}
		return err
	}
	mean(0, blocks/2, 1, dynamic.Insert)
	insertTime := mean(blocks/2, blocks, 1, dynamic.Insert)
	deleteTime := mean(0, blocks, 10, remove)
	return &Updates{Blocks: blocks, Insert: insertTime, Delete: deleteTime}, err
}

func microseconds(d time.Duration) float64 { return float64(d) / float64(time.Microsecond) }
