// Package parallel runs a loop on all the processors. Each worker is under a [store.Guard], so the loop may read
// mapped files.
package parallel

import (
	"context"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/sigsearch/sigsearch/internal/store"
)

// Workers returns how many goroutines Each uses at most.
func Workers() int { return runtime.GOMAXPROCS(0) }

// Each calls do for the numbers below n, and stops at the first error. Calls
// with the same worker do not overlap.
func Each(ctx context.Context, n int, do func(worker, i int) error) error {
	return EachOn(ctx, Workers(), n, do)
}

// EachOn is Each on a given number of workers, of which the caller is the first.
func EachOn(ctx context.Context, workers, n int, do func(worker, i int) error) error {
	var next atomic.Int64
	work := func(worker int) error {
		defer next.Store(int64(n)) // after an error the others stop too
		return store.Guard(func() error {
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				if err := ctx.Err(); err != nil {
					return err
				}
				if err := do(worker, i); err != nil {
					return err
				}
			}
			return nil
		})
	}
	var others errgroup.Group
	for worker := 1; worker < min(workers, n); worker++ {
		others.Go(func() error { return work(worker) })
	}
	err := work(0)
	if othersErr := others.Wait(); err == nil {
		err = othersErr
	}
	return err
}
