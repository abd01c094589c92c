package watch

import (
	"os"
	"sync"
	"time"
)

// A barrier makes searches wait until the watcher has seen every event from before they asked. It writes a mark to
// the marker file, and the event of that write ends the wait. Only one mark is on its way at a time; searches that
// ask meanwhile share the next. While the lease of the last answer holds, no mark is needed.
type barrier struct {
	mutex           sync.Mutex
	marker          *os.File // nil while its events would not arrive
	marked, waiting *batch
	last            reply
}

// A batch is the searches that share one mark.
type batch struct {
	done chan struct{}
	reply
}

func (b *batch) end(r reply) {
	if b != nil {
		b.reply = r
		close(b.done)
	}
}

// ask returns a reply whose answer covers every change made before the call, or is nil.
func (b *barrier) ask(timeout time.Duration) reply {
	b.mutex.Lock()
	last := b.last
	b.mutex.Unlock()
	if again := last.renew(); again.answer != nil {
		return again
	}
	own := b.join()
	timer := time.NewTimer(timeout)
	defer timer.Stop()
	select {
	case <-own.done:
		return own.reply
	case <-timer.C:
		return reply{}
	}
}

// join returns the batch of the next mark. One that is already written would not do: a file may have changed
// since.
func (b *barrier) join() *batch {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.waiting == nil {
		b.waiting = &batch{done: make(chan struct{})}
	}
	own := b.waiting
	if b.marked == nil {
		b.mark()
	}
	return own
}

// mark writes the mark of the waiting batch, if there is one.
func (b *barrier) mark() {
	if b.marked, b.waiting = b.waiting, nil; b.marked == nil {
		return
	}
	if _, err := b.marker.WriteAt([]byte{'\n'}, 0); err != nil { // also if marker is nil
		b.marked.end(reply{})
		b.marked = nil
	}
}

// sawMark answers the marked batch, as every earlier event has now been seen.
func (b *barrier) sawMark(answer *Answer, granted *lease) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.last = reply{answer, granted}
	b.marked.end(b.last)
	b.mark()
}

// endLease makes searches ask afresh.
func (b *barrier) endLease() {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.last.lease.end()
}

// reset ends every wait without an answer, and writes further marks to marker, which may be nil.
func (b *barrier) reset(marker *os.File) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.marked.end(reply{})
	b.waiting.end(reply{})
	b.last.lease.end()
	if b.marker != nil {
		_ = b.marker.Close() // its contents mean nothing
	}
	b.marker, b.marked, b.waiting = marker, nil, nil
}
