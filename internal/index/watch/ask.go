package watch

import (
	"context"
	"encoding/binary"
	"errors"
	"io"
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
	// patience is how long a search waits before it looks for itself.
	patience = 100 * time.Millisecond
	// A watcher in the search's own process is only slow when that is overloaded,
	// and searches that gave up on it would add to the load.
	localPatience = 2 * time.Second
)

// An Answer is a watcher's word that, as of some moment after it was asked,
// the index was current apart from certain changes. Searches that asked at the
// same time share one.
type Answer struct {
	generation        int
	reach             uint64
	root              rawfile.Identity
	namespace, mounts uint64 // the watcher's mount namespace, and the fingerprint of its mounts
	changes           changes

	mutex    sync.Mutex
	lookedAt *index.Snapshot
	view     *index.View // of everything in lookedAt
}

// Ask returns the answer of the index's watcher, or nil if there is none or it
// is slow, or cannot vouch for the files.
func Ask(l index.Location) *Answer {
	var a *Answer
	if local, ok := running.Load(l.Dir); ok {
		a = local.(*watcher).desk.ask(localPatience)
	} else if a = askSocket(l.Dir); a != nil && !a.seesSameMounts(l) {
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

// Quiet returns what the answer means for a snapshot that was current after it
// came, or nil if it means nothing. A snapshot made under other ignore rules
// may hold folders that the watcher has not met.
func (a *Answer) Quiet(s *index.Snapshot) freshness.Unchanged {
	if a == nil || s.Generation < a.generation || s.Manifest.IgnoreHash != a.reach {
		return nil
	}
	return a.changes.quiet
}

// Look returns the view of a scope as it is now. a may be nil. Searches that share
// an answer share their look too, since it starts after all of them have asked.
func (a *Answer) Look(ctx context.Context, s *index.Snapshot, scope index.Scope) (*index.View, error) {
	quiet := a.Quiet(s)
	if quiet == nil || !scope.IsEverything() {
		return freshness.Check(ctx, s, scope, quiet)
	}
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if a.lookedAt != s {
		view, err := freshness.Check(ctx, s, scope, quiet)
		if err != nil {
			return nil, err
		}
		a.lookedAt, a.view = s, view
	}
	return a.view, nil
}

func (a *Answer) encode() []byte {
	data := store.AppendInt(store.AppendInt(nil, protocol), a.generation)
	for _, n := range [...]uint64{a.reach, a.root.Device, a.root.Inode, a.namespace, a.mounts} {
		data = binary.LittleEndian.AppendUint64(data, n)
	}
	return a.changes.append(data)
}

func decodeAnswer(data []byte) *Answer {
	d := store.NewDecoder(data)
	if d.Int() != protocol {
		return nil
	}
	a := &Answer{generation: d.Int(), reach: d.Uint64(), root: rawfile.Identity{Device: d.Uint64(), Inode: d.Uint64()}}
	a.namespace, a.mounts = d.Uint64(), d.Uint64()
	if a.changes = readChanges(&d); d.Failed() {
		return nil
	}
	return a
}

func askSocket(dir string) *Answer {
	conn, err := dial(dir)
	if err != nil {
		return nil
	}
	defer conn.Close()
	if conn.SetReadDeadline(time.Now().Add(patience)) != nil {
		return nil
	}
	data, err := io.ReadAll(conn)
	if err != nil {
		return nil
	}
	return decodeAnswer(data)
}

// open lets the searches of other processes reach the desk, until stop.
func (d *desk) open(dir string) (stop func(), err error) {
	socket := filepath.Join(dir, socketName)
	_ = os.Remove(socket) // a dead watcher's
	listener, err := listen(dir)
	if err == nil {
		go d.accept(listener)
	}
	own, _ := os.Lstat(socket)
	return func() {
		if listener == nil {
			return
		}
		// In a folder that was removed and made again, it may be another's.
		if now, err := os.Lstat(socket); err == nil && os.SameFile(own, now) {
			_ = os.Remove(socket)
		}
		_ = listener.Close()
	}, err
}

func (d *desk) accept(listener net.Listener) {
	for {
		conn, err := listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil { // out of descriptors, say
			time.Sleep(patience)
			continue
		}
		go func() {
			defer conn.Close()
			if answer := d.ask(patience); answer != nil && conn.SetWriteDeadline(time.Now().Add(patience)) == nil {
				_, _ = conn.Write(answer.encode()) // one who has given up needs no answer
			}
		}()
	}
}
