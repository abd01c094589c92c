// Package interrupt lets sorts, sequences and writes be stopped. Each calls a check
// function now and then, usually the Err method of a context, and ends with its error.
package interrupt

import (
	"io"
	"iter"
	"slices"
)

// stride is how many small steps are taken between two checks.
const stride = 1 << 12

// Sort is [slices.SortFunc], except that it ends early, with s in no particular
// order, once check returns an error.
func Sort[T any](check func() error, s []T, compare func(a, b T) int) (err error) {
	type stop struct{}
	defer func() {
		if cause := recover(); cause != nil && cause != (stop{}) {
			panic(cause)
		}
	}()
	steps := 0
	slices.SortFunc(s, func(a, b T) int {
		if steps++; steps%stride == 0 {
			if err = check(); err != nil {
				panic(stop{}) // the only way out of the sort
			}
		}
		return compare(a, b)
	})
	return nil
}

// Seq yields what seq does, and ends with check's error once there is one.
func Seq[T any](check func() error, seq iter.Seq2[T, error]) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for value, err := range seq {
			if err == nil {
				err = check()
			}
			if !yield(value, err) || err != nil {
				return
			}
		}
	}
}

// Writer returns a writer that calls check before each write, and in the middle of a
// large one, and fails with its error.
func Writer(check func() error, w io.Writer) io.Writer { return writer{check, w} }

type writer struct {
	check func() error
	w     io.Writer
}

func (w writer) Write(p []byte) (written int, err error) {
	const largest = 1 << 18
	for err == nil && written < len(p) {
		if err = w.check(); err == nil {
			var n int
			n, err = w.w.Write(p[written:min(written+largest, len(p))])
			written += n
		}
	}
	return written, err
}
