package watch

import (
	"os"
	"sync"
	"time"
)

// A desk is where searches wait for the watcher to catch up. At most one mark
// is on its way at a time, so each event of the marker file ends one round.
type desk struct {
	mutex           sync.Mutex
	marker          *os.File // nil while its events would not arrive
	marked, waiting *round
}

// A round is the searches that share one mark.
type round struct {
	done   chan struct{}
	answer *Answer
}

func (r *round) end(answer *Answer) {
	if r != nil {
		r.answer = answer
		close(r.done)
	}
}

// ask returns an answer that covers every change made before the call, or nil.
func (d *desk) ask(patience time.Duration) *Answer {
	r := d.join()
	timer := time.NewTimer(patience)
	defer timer.Stop()
	select {
	case <-r.done:
		return r.answer
	case <-timer.C:
		return nil
	}
}

// join never gives a round whose mark is written: a file may have changed since.
func (d *desk) join() *round {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.waiting == nil {
		d.waiting = &round{done: make(chan struct{})}
	}
	r := d.waiting
	if d.marked == nil {
		d.mark()
	}
	return r
}

func (d *desk) mark() {
	if d.marked, d.waiting = d.waiting, nil; d.marked == nil {
		return
	}
	if _, err := d.marker.WriteAt([]byte{'\n'}, 0); err != nil { // as it is for a nil file
		d.marked.end(nil)
		d.marked = nil
	}
}

// sawMark ends the marked round, as every earlier event has now been seen.
func (d *desk) sawMark(answer *Answer) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.marked.end(answer)
	d.mark()
}

// use sends away all who wait, and writes further marks to marker, which may be nil.
func (d *desk) use(marker *os.File) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.marked.end(nil)
	d.waiting.end(nil)
	if d.marker != nil {
		_ = d.marker.Close() // its contents mean nothing
	}
	d.marker, d.marked, d.waiting = marker, nil, nil
}
