package watch

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"time"
)

const markerPrefix = "marker-"

// A round is the searches that wait for one marker.
type round struct {
	marker  string
	started time.Time
	askers  []net.Conn
}

func (r *round) dismiss() {
	for _, conn := range r.askers {
		_ = conn.Close()
	}
	*r = round{}
}

// listen takes the place of any dead watcher, and passes on who connects.
func (w *watcher) listen() (stop func(), err error) {
	entries, _ := os.ReadDir(w.Dir) // leftovers do no harm if they stay
	for _, entry := range entries {
		if entry.Name() == socketName || strings.HasPrefix(entry.Name(), markerPrefix) {
			_ = os.Remove(filepath.Join(w.Dir, entry.Name()))
		}
	}
	listener, err := listen(w.Dir)
	if err != nil {
		return nil, err
	}
	stopped := make(chan struct{})
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				select {
				case <-stopped:
					return
				case <-time.After(patience): // out of descriptors, say
					continue
				}
			}
			select {
			case w.askers <- conn:
			case <-stopped:
				_ = conn.Close()
			}
		}
	}()
	return func() {
		close(stopped)
		_ = listener.Close()
		_ = os.Remove(filepath.Join(w.Dir, socketName))
		w.marked.dismiss()
		w.waiting.dismiss()
	}, nil
}

// ask queues a search. It cannot join a round whose marker is already written,
// as a file may have changed since.
func (w *watcher) ask(conn net.Conn) {
	w.waiting.askers = append(w.waiting.askers, conn)
	if w.marked.marker == "" || time.Since(w.marked.started) > patience {
		w.startRound()
	}
}

func (w *watcher) startRound() {
	w.marked.dismiss()
	if len(w.waiting.askers) == 0 {
		return
	}
	w.markers++
	w.marked, w.waiting = w.waiting, round{}
	w.marked.marker, w.marked.started = filepath.Join(w.Dir, fmt.Sprint(markerPrefix, w.markers)), time.Now()
	if !w.vouches() || os.WriteFile(w.marked.marker, nil, 0o600) != nil {
		w.marked.dismiss()
		return
	}
	_ = os.Remove(w.marked.marker) // its creation is in the queue
}

func (w *watcher) vouches() bool { return w.answer != nil && w.blind == "" }

// sawMarker answers the round, as every earlier event has now been seen.
func (w *watcher) sawMarker() {
	if w.vouches() {
		w.answer.changes = w.pending.with(w.updating)
		data, askers := w.answer.encode(), w.marked.askers
		w.marked.askers = nil
		go func() { // an asker who does not read must not hold up the events
			for _, conn := range askers {
				_ = conn.SetWriteDeadline(time.Now().Add(patience))
				_, _ = conn.Write(data)
				_ = conn.Close()
			}
		}()
	}
	w.startRound()
}
