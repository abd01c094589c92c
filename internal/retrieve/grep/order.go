package grep

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"github.com/sigsearch/sigsearch/internal/files/rawfile"
)

// An Order is that of the files in each folder that was named. The paths themselves keep the order given.
type Order struct {
	By      SortKey
	Reverse bool
}

// A SortKey is what the entries of each directory are sorted by.
type SortKey int

// The keys.
const (
	Unsorted SortKey = iota
	ByName
	ByModified
)

// sort puts the files of one folder in the order of a depth-first walk.
func (o Order) sort(files []File) {
	if o.By == Unsorted {
		return
	}
	times := map[string]int64{}
	modified := func(f *folder, name string) int64 {
		if _, known := times[name]; !known {
			info, _ := rawfile.Stat((&File{folder: f, name: name}).location()) // what has gone comes first
			times[name] = info.Modified
		}
		return times[name]
	}
	slices.SortFunc(files, func(a, b File) (order int) {
		left, right := firstDifference(a.name, b.name)
		if o.By == ByModified {
			order = cmp.Compare(modified(a.folder, left), modified(b.folder, right))
		}
		if order = cmp.Or(order, strings.Compare(left, right)); o.Reverse {
			return -order
		}
		return order
	})
}

// firstDifference cuts two paths after the first element in which they differ.
func firstDifference(a, b string) (_, _ string) {
	same := 0
	for same < min(len(a), len(b)) && a[same] == b[same] {
		same++
	}
	cut := func(path string) string {
		if slash := strings.IndexByte(path[same:], '/'); slash >= 0 {
			return path[:same+slash]
		}
		return path
	}
	return cut(a), cut(b)
}

// turns lets one worker at a time flush its sink, and a batch with a place only after those before it.
type turns struct {
	mutex     sync.Mutex
	changed   sync.Cond
	taken     bool
	cancelled bool
	next      int          // the first place that has not ended
	ended     map[int]bool // later places that have
}

func (t *turns) init() { t.changed.L, t.next, t.ended = &t.mutex, 1, map[int]bool{} }

// take waits for the turn of a batch, and reports false if the search ends first.
func (t *turns) take(place int) bool {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for !t.cancelled && (t.taken || place > t.next) {
		t.changed.Wait()
	}
	t.taken = true
	return !t.cancelled
}

// end marks a batch as done, whether or not it has taken a turn.
func (t *turns) end(place int, hasTurn bool) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.taken = t.taken && !hasTurn
	for t.ended[place] = true; t.ended[t.next]; t.next++ {
		delete(t.ended, t.next)
	}
	t.changed.Broadcast()
}

func (t *turns) cancel() {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.cancelled = true
	t.changed.Broadcast()
}
