package watch

import (
	"context"
	"encoding/binary"
	"sync"

	"github.com/sigsearch/sigsearch/internal/files/rawfile"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/freshness"
	"github.com/sigsearch/sigsearch/internal/store"
)

// protocol is the version of an encoded answer.
const protocol = 2

// An Answer is a watcher's reply to a search: the directories in which the index may be out of date, as of some
// moment after the search asked. Searches that asked at the same time share one.
type Answer struct {
	state

	mutex   sync.Mutex
	checked *index.Snapshot
	view    *index.View // of everything in checked
}

// A state is what a watcher knows of its folder.
type state struct {
	generation        int
	ignoreHash        uint64
	root              rawfile.Identity
	namespace, mounts uint64 // the watcher's mount namespace, and the fingerprint of its mounts
	changes           changes
}

// A reply is an answer and its lease. Either may be nil.
type reply struct {
	answer *Answer
	lease  *lease
}

// renew returns the reply again if its lease holds, and otherwise none. The answer is a new one, without the
// freshness check that the old one has cached: hard links change without an event.
func (r reply) renew() reply {
	if !r.lease.holds() {
		return reply{}
	}
	return reply{&Answer{state: r.answer.state}, r.lease}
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
	a := &Answer{state: state{generation: d.Int(), ignoreHash: d.Uint64()}}
	a.root = rawfile.Identity{Device: d.Uint64(), Inode: d.Uint64()}
	a.namespace, a.mounts = d.Uint64(), d.Uint64()
	if a.changes = readChanges(&d); d.Failed() {
		return nil
	}
	return a
}
