package interrupt

import (
	"bytes"
	"cmp"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
)

var errStop = errors.New("stop")

// failAfter returns a check that passes so many times.
func failAfter(calls int) func() error {
	return func() error {
		if calls--; calls < 0 {
			return errStop
		}
		return nil
	}
}

func TestSort(t *testing.T) {
	numbers := rand.Perm(10 * stride)
	if err := Sort(failAfter(1), numbers, cmp.Compare); !errors.Is(err, errStop) || slices.IsSorted(numbers) {
		t.Errorf("a stopped sort went on, or gave %v", err)
	}
	err := Sort(t.Context().Err, numbers, cmp.Compare)
	if err != nil || !slices.IsSorted(numbers) || len(slices.Compact(numbers)) != 10*stride {
		t.Errorf("numbers are lost or out of order (%v)", err)
	}
}

func TestSeq(t *testing.T) {
	endless := func(yield func(int, error) bool) {
		for yield(0, nil) {
			continue
		}
	}
	var got []error
	for _, err := range Seq(failAfter(2), endless) {
		got = append(got, err)
	}
	if !slices.Equal(got, []error{nil, nil, errStop}) {
		t.Errorf("got %v", got)
	}
}

func TestWriterStopsInsideALargeWrite(t *testing.T) {
	var out bytes.Buffer
	n, err := Writer(failAfter(1), &out).Write(make([]byte, 1<<20))
	if !errors.Is(err, errStop) || n != out.Len() || n == 0 || n == 1<<20 {
		t.Errorf("wrote %d bytes, and gave %d, %v", out.Len(), n, err)
	}
}
