package watch

import (
	"context"
	"encoding/binary"
	"errors"
	"net"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/sigsearch/sigsearch/internal/files/rawfile"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/freshness"
	"github.com/sigsearch/sigsearch/internal/store"
)

const (
	socketName = "watch.sock"
	protocol   = 2
	// askTimeout is how long a search waits for an answer before it checks every file itself.
	askTimeout = 100 * time.Millisecond
	// localAskTimeout is the same for a watcher in the search's own process. That is only slow when the process is
	// overloaded, and searches that gave up would add to the load.
	localAskTimeout = 2 * time.Second
)

// An Answer is a watcher's reply to a search: the directories in which the index may be out of date, as of some
// moment after the search asked. Searches that asked at the same time share one.
type Answer struct {
	generation        int
	ignoreHash        uint64
	root              rawfile.Identity
	namespace, mounts uint64 // the watcher's mount namespace, and the fingerprint of its mounts
	changes           changes

	mutex   sync.Mutex
	checked *index.Snapshot
	view    *index.View // of everything in checked
}

// Ask returns the answer of the index's watcher. It returns nil if there is no watcher, if it is slow, or if it
// may have missed a change.
func Ask(l index.Location) *Answer { return ask(l, func() {}) }

// AskAndOpen returns the answer of [Ask], and a snapshot from open that was current after that came. While a watcher
// in another process works on its answer, the index is opened.
func AskAndOpen(l index.Location, open func() (*index.Snapshot, error)) (s *index.Snapshot, a *Answer, err error) {
	a = ask(l, func() { s, _ = open() }) // after an error, the call below reports it
	if s != nil {
		if s.Unchanged() {
			return s, a, nil
		}
		s.Close()
	}
	s, err = open()
	return s, a, err
}

// ask is Ask. If it has to wait for another process, it calls meanwhile first.
func ask(l index.Location, meanwhile func()) *Answer {
	var a *Answer
	if local, ok := running.Load(l.Dir); ok {
		a = local.(*watcher).barrier.ask(localAskTimeout)
	} else if a = decodeAnswer(exchange(l.Dir, meanwhile)); a != nil && !a.seesSameMounts(l) {
		return nil
	}
	if a == nil {
		return nil
	}
	if root, err := rawfile.Stat(l.Root); err != nil || root.Identity != a.root {
		return nil
	}
	return a
}

// Unchanged returns the test for the directories that a freshness check of s can pass over. s must have been
// current after the answer came. It returns nil if a is nil or does not apply: a snapshot made under other ignore
// rules may hold folders that are not watched.
func (a *Answer) Unchanged(s *index.Snapshot) freshness.Unchanged {
	if a == nil || s.Generation < a.generation || s.Manifest.IgnoreHash != a.ignoreHash {
		return nil
	}
	return a.changes.unchanged
}

// View runs the freshness check of a scope, with the help of the answer. a may be nil. Searches that share an
// answer share one check too, since it starts after all of them have asked.
func (a *Answer) View(ctx context.Context, s *index.Snapshot, scope index.Scope) (*index.View, error) {
	unchanged := a.Unchanged(s)
	if unchanged == nil || !scope.IsEverything() {
		return freshness.Check(ctx, s, scope, unchanged)
	}
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if a.checked != s {
		view, err := freshness.Check(ctx, s, scope, unchanged)
		if err != nil {
			return nil, err
		}
		a.checked, a.view = s, view
	}
	return a.view, nil
}

func (a *Answer) encode() []byte {
	data := store.AppendInt(store.AppendInt(nil, protocol), a.generation)
	for _, n := range [...]uint64{a.ignoreHash, a.root.Device, a.root.Inode, a.namespace, a.mounts} {
		data = binary.LittleEndian.AppendUint64(data, n)
	}
	return a.changes.append(data)
}

func decodeAnswer(data []byte) *Answer {
	d := store.NewDecoder(data)
	if d.Int() != protocol {
		return nil
	}
	a := &Answer{generation: d.Int(), ignoreHash: d.Uint64()}
	a.root = rawfile.Identity{Device: d.Uint64(), Inode: d.Uint64()}
	a.namespace, a.mounts = d.Uint64(), d.Uint64()
	if a.changes = readChanges(&d); d.Failed() {
		return nil
	}
	return a
}

// AskSocket asks the watcher of the index folder dir through its socket, and returns nil if no answer comes.
func AskSocket(dir string) *Answer { return decodeAnswer(exchange(dir, func() {})) }

// open listens on the socket for the searches of other processes, until stop is called.
func (b *barrier) open(dir string) (stop func(), err error) {
	socket := filepath.Join(dir, socketName)
	_ = os.Remove(socket) // left by a watcher that died
	listener, err := listen(dir)
	if err == nil {
		go b.accept(listener)
	}
	own, _ := os.Lstat(socket)
	return func() {
		if listener == nil {
			return
		}
		// In a folder that was removed and made again, the socket may be another watcher's.
		if now, err := os.Lstat(socket); err == nil && os.SameFile(own, now) {
			_ = os.Remove(socket)
		}
		_ = listener.Close()
	}, err
}

func (b *barrier) accept(listener net.Listener) {
	for {
		conn, err := listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil { // out of descriptors, say
			time.Sleep(askTimeout)
			continue
		}
		go func() {
			defer conn.Close()
			answer := b.ask(askTimeout)
			if answer != nil && conn.SetWriteDeadline(time.Now().Add(askTimeout)) == nil {
				_, _ = conn.Write(answer.encode()) // fails only if the search has given up
			}
		}()
	}
}
