//go:build unix

package main

import (
	"fmt"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
)

const everyOtter = "search --all --rank bm25 otter"

// manyOtters returns two shards whose answers are each many times a message, and more than a member holds ready.
func manyOtters() map[string]string {
	texts := map[string]string{}
	for i := range 40 {
		line := "an otter " + strings.Repeat("-", 300+i) + "\n"
		texts[fmt.Sprintf("%c/f%d", "ab"[i%2], i)] = strings.Repeat(line, 500)
	}
	return texts
}

// midQuery starts a search for everything, and leaves it waiting for its output to be read.
func (s *site) midQuery(flags string) *process {
	p := s.start(s.command(everyOtter + " --cluster URL " + flags))
	_, err := p.stdout.Peek(1)
	indextest.Must(s.t, err)
	return p
}

func (s *site) expectWhole(p *process) {
	s.t.Helper()
	want, _, _ := s.run(everyOtter)
	if got, status := p.wait(); status != 0 || got != want || len(want) < 4<<20 {
		s.t.Errorf("got %d of %d bytes, and the status %d: %s", len(got), len(want), status, &p.stderr)
	}
}

func (s *site) expectEnd(p *process, status int, text string) {
	s.t.Helper()
	if _, got := p.wait(); got != status || !strings.Contains(p.stderr.String(), text) {
		s.t.Errorf("the status is %d, want %d and %q: %s", got, status, text, &p.stderr)
	}
}

func TestMemberKilledInMidQuery(t *testing.T) {
	s := newSite(t, manyOtters())
	s.hub("")
	s.join("a")
	first := s.join("b")
	whole := s.midQuery("")
	replica := s.join("b")
	first.kill()
	s.expectWhole(whole)

	failing, partial := s.midQuery(""), s.midQuery("--partial")
	replica.kill()
	var both sync.WaitGroup
	both.Go(func() { s.expectEnd(failing, 2, "shard b: no member is running") })
	s.expectEnd(partial, 0, "partial, since it lacks shard b")
	both.Wait()
	s.expect("grep --cluster URL otter", 2, "shard b")
	s.expect("grep --cluster URL --partial -c otter", 0, "a/f0:500", "lacks shard b")
	s.expect("cluster status --cluster URL", 2, "none answers", "shard b does not answer")
	s.expect("cluster remove --cluster URL b", 0)
	s.expect("cluster remove --cluster URL b", 2, "no shard")
	s.expect("search --cluster URL -l otter", 0, "a/f0")
}

func TestHubKilledInMidQuery(t *testing.T) {
	s := newSite(t, manyOtters())
	hub := s.hub("")
	s.join("a")
	member := s.join("b")
	failing, surviving := s.midQuery(""), s.midQuery("")
	hub.kill()
	s.expect("search --cluster URL otter", 2, "the hub at "+s.url+" does not answer")
	s.expectEnd(failing, 2, "the hub at "+s.url+" does not answer")

	hub = s.hub("")
	s.expectWhole(surviving)
	hub.kill()
	hub = s.hub("--data STATE/empty") // the members put themselves on its roster
	s.soon("search --cluster URL -l otter a b", "b/f1")

	member.kill()
	hub.kill()
	s.hub("--data STATE/empty") // which it keeps
	s.expect("search --cluster URL otter", 2, "shard b")
}

func TestPausedMember(t *testing.T) {
	s := newSite(t, map[string]string{"a/f": "otter", "b/f": "otter", "c/f": "otter"})
	s.hub("")
	s.join("a")
	paused := s.join("b")
	paused.signal(syscall.SIGSTOP)
	s.join("c").signal(syscall.SIGSTOP)
	s.join("c")
	var all sync.WaitGroup
	all.Go(func() { s.expect("search --cluster URL otter", 2, "shard b: no member answers; see") })
	all.Go(func() { s.expect("search --cluster URL --partial -l otter", 0, "a/f\nc/f\n", "lacks shard b") })
	all.Go(func() { s.expect("search --cluster URL --timeout 700ms otter b", 2, "not finished after 700ms") })
	for range 3 {
		all.Go(func() { s.expect("grep --cluster URL otter c", 0, "c/f:otter") })
	}
	all.Wait()
	paused.signal(syscall.SIGCONT)
	s.expect("search --cluster URL -l otter", 0, "a/f\nb/f\nc/f\n")
}

func TestInterruptAndRemoveStopTheMembers(t *testing.T) {
	s := newSite(t, manyOtters())
	s.hub("")
	member, running := s.join("a"), s.midQuery("")
	s.expect("cluster status --cluster URL --json", 0, `"searches": 1`, `"files": 20`)
	running.signal(syscall.SIGINT)
	s.expectEnd(running, 130, "interrupted")
	s.expect("cluster status --cluster URL --json", 0, `"searches": 0`)
	s.expect("cluster remove --cluster URL a", 0)
	s.expectEnd(member, 0, "removed")
}
