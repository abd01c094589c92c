package watch

import (
	"errors"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/fsnotify/fsnotify"
)

// portable is the source on systems other than Linux.
//
// fsnotify's Add and Remove can wait for its goroutine, which waits until its
// events and errors are taken. So a goroutine here always takes them.
//
// With kqueue, fsnotify opens every entry of a watched folder, also those that
// appear later. Searches and updates need descriptors too, so no folder is added
// beyond half of the limit, and the source fails at three quarters.
type portable struct {
	queue
	watcher *fsnotify.Watcher
	closing sync.Once
	limit   int // on the descriptors of the process; 0 if watches need none

	mutex sync.Mutex
	costs map[string]int // descriptors, by watched folder
	used  int
}

func newPortable(descriptorLimit int) (source, error) {
	watcher, err := fsnotify.NewWatcher()
	if err != nil {
		return nil, err
	}
	s := &portable{queue: newQueue(), watcher: watcher, limit: descriptorLimit, costs: map[string]int{}}
	go s.forward()
	return s, nil
}

func (s *portable) add(dir string) error {
	if err := s.reserve(dir); err != nil {
		return err
	}
	err := s.watcher.Add(dir)
	if err != nil {
		s.remove(dir) // some entries may be open
	}
	return err
}

func (s *portable) reserve(dir string) error {
	if s.limit == 0 {
		return nil
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	cost := 1 + len(entries)
	if s.used+cost > s.limit/2 {
		return errDescriptors
	}
	s.costs[dir] += cost
	s.used += cost
	return nil
}

// count records an entry that came or went, and reports whether enough descriptors are left.
func (s *portable) count(path string, change int) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if dir := filepath.Dir(path); s.costs[dir] > 0 && s.costs[dir]+change > 0 {
		s.costs[dir] += change
		s.used += change
	}
	return s.used <= s.limit/4*3
}

func (s *portable) remove(dir string) {
	_ = s.watcher.Remove(dir) // it may have gone with its folder
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.used -= s.costs[dir]
	delete(s.costs, dir)
}

// close waits only briefly: on Windows, Close may never return if an error is being sent.
func (s *portable) close() {
	s.closing.Do(func() {
		closed := make(chan struct{})
		go func() {
			defer close(closed)
			_ = s.watcher.Close() // there is nothing to do about an error
		}()
		select {
		case <-closed:
		case <-time.After(time.Second):
		}
	})
}

func (s *portable) leaseAfter(event) *lease { return nil }

func (s *portable) forward() {
	for {
		select {
		case e, open := <-s.watcher.Events:
			if !open {
				s.fail(fsnotify.ErrClosed)
				return
			}
			s.send(e)
		case err, open := <-s.watcher.Errors:
			switch {
			case !open:
				s.fail(fsnotify.ErrClosed)
				return
			case errors.Is(err, fsnotify.ErrEventOverflow):
				s.fail(errOverflow)
			default:
				s.fail(err)
			}
		}
	}
}

func (s *portable) send(e fsnotify.Event) {
	op, change := opAttrib, 0
	switch {
	case e.Has(fsnotify.Remove | fsnotify.Rename):
		op, change = opGone, -1
	case e.Has(fsnotify.Create):
		op, change = opCreate, 1
	case e.Op == fsnotify.Write:
		op = opWrite
	}
	if !s.count(e.Name, change) {
		s.fail(errDescriptors)
		s.close() // now, before it opens more
	}
	select {
	case s.out <- event{path: e.Name, op: op}:
	default:
		s.fail(errOverflow)
	}
}
