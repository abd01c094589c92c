package watch

import (
	"encoding/binary"
	"io"
	"time"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/rawfile"
	"github.com/sigsearch/sigsearch/internal/store"
)

const (
	socketName = "watch.sock"
	protocol   = 1
	// patience is how long a search waits before it looks for itself.
	patience = 100 * time.Millisecond
)

// An Answer is a watcher's word that, as of some moment after it was asked,
// the index was current apart from certain changes.
type Answer struct {
	generation int
	root       rawfile.Identity
	settings   index.Settings // those that choose the files
	changes    changes
}

func (a *Answer) encode() []byte {
	data := store.AppendInt(store.AppendInt(nil, protocol), a.generation)
	data = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(data, a.root.Device), a.root.Inode)
	data = store.AppendInt(store.AppendInt(data, flag(a.settings.Hidden)), flag(a.settings.NoIgnore))
	return a.changes.append(data)
}

// Ask returns the answer of the index's watcher, or nil if there is none or it
// is slow, or cannot vouch for the files.
func Ask(l index.Location) *Answer {
	conn, err := dial(l.Dir)
	if err != nil {
		return nil
	}
	defer conn.Close()
	if conn.SetReadDeadline(time.Now().Add(patience)) != nil {
		return nil
	}
	data, err := io.ReadAll(conn)
	d := store.NewDecoder(data)
	if err != nil || d.Int() != protocol {
		return nil
	}
	a := &Answer{generation: d.Int(), root: rawfile.Identity{Device: d.Uint64(), Inode: d.Uint64()}}
	a.settings.Hidden, a.settings.NoIgnore, a.changes = d.Int() == 1, d.Int() == 1, readChanges(&d)
	if root, err := rawfile.Stat(l.Root); err != nil || d.Failed() || root.Identity != a.root {
		return nil
	}
	return a
}

// Quiet returns what the answer means for a snapshot that was current after it
// came, or nil if it means nothing.
func (a *Answer) Quiet(s *index.Snapshot) index.Quiet {
	if a == nil || s.Generation < a.generation || !a.settings.SameFiles(s.Settings) {
		return nil
	}
	return a.changes.quiet
}
