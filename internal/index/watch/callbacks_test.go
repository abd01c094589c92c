package watch

import (
	"strings"
	"testing"
)

func TestBlockedCallbackBlocksNoCaller(t *testing.T) {
	var notices string
	c := startCallbacks(func(message string) { notices += message })
	blocked, resume := make(chan struct{}), make(chan struct{})
	c.post(func() {
		close(blocked)
		<-resume
	})
	<-blocked
	var progress, calls int
	for i := range 1000 {
		c.postProgress(func() { progress += i })
	}
	for range callbackBacklog + 6 {
		c.post(func() { calls++ })
	}
	close(resume)
	c.finish()
	if progress != 999 || calls != callbackBacklog-1 || !strings.HasPrefix(notices, "7 reports were left out") {
		t.Errorf("progress %d, %d calls, and the notices %q", progress, calls, notices)
	}
}
