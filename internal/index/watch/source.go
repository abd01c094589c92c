package watch

import "errors"

// A source reports the changes in the folders that were added to it, but not
// in their subfolders. No method waits for its channels to be read.
type source interface {
	add(dir string) error
	remove(dir string)
	close()
	events() <-chan event
	// failed yields an error when events were lost. The source is then of no further use.
	failed() <-chan error
	// leaseAfter returns a lease that holds until the event after e. It returns nil if that has come already, or if
	// the source cannot tell.
	leaseAfter(e event) *lease
}

// An event is a change to the file or folder with this absolute path.
type event struct {
	path string
	op   op
	read int // if it was the last that a read from the kernel gave, the number of that read, from 1
}

type op uint8

const (
	opWrite  op = iota
	opClose     // by a writer, which is the only sign of a write through a memory mapping
	opAttrib    // permissions, times or links
	opCreate    // or moved here
	opGone      // removed, moved away or unmounted
)

var (
	errOverflow    = errors.New("too many changes at once to follow")
	errDescriptors = errors.New("this system needs a descriptor for each watched file, and too few are left " +
		"(raise ulimit -n, and kern.maxfilesperproc)")
)

// A queue is the channels of a source.
type queue struct {
	out     chan event
	failure chan error
}

func newQueue() queue {
	const length = 4096
	return queue{make(chan event, length), make(chan error, 1)}
}

func (q queue) events() <-chan event { return q.out }

func (q queue) failed() <-chan error { return q.failure }

func (q queue) fail(err error) {
	select {
	case q.failure <- err:
	default: // one is enough
	}
}
