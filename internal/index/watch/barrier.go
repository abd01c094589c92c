package watch

import (
	"os"
	"sync"
	"time"
)

// A barrier makes searches wait until the watcher has seen every event from before they asked. It writes a mark to
// the marker file, and the event of that write ends the wait. Only one mark is on its way at a time; searches that
// ask meanwhile share the next.
type barrier struct {
	mutex           sync.Mutex
	marker          *os.File // nil while its events would not arrive
	marked, waiting *batch
}

// A batch is the searches that share one mark.
type batch struct {
	done   chan struct{}
	answer *Answer
}

func (b *batch) end(answer *Answer) {
	if b != nil {
		b.answer = answer
		close(b.done)
	}
}

// ask returns an answer that covers every change made before the call, or nil.
func (b *barrier) ask(timeout time.Duration) *Answer {
	own := b.join()
	timer := time.NewTimer(timeout)
	defer timer.Stop()
	select {
	case <-own.done:
		return own.answer
	case <-timer.C:
		return nil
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
		b.marked.end(nil)
		b.marked = nil
	}
}

// sawMark answers the marked batch, as every earlier event has now been seen.
func (b *barrier) sawMark(answer *Answer) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.marked.end(answer)
	b.mark()
}

// reset ends every wait without an answer, and writes further marks to marker, which may be nil.
func (b *barrier) reset(marker *os.File) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.marked.end(nil)
	b.waiting.end(nil)
	if b.marker != nil {
		_ = b.marker.Close() // its contents mean nothing
	}
	b.marker, b.marked, b.waiting = marker, nil, nil
}
