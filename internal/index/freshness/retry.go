package freshness

import (
	"os/exec"
	"strings"

	"github.com/sigsearch/sigsearch/internal/index/segment"
)

// isWorthRetrying reports whether more of an unchanged file may be read than when it was indexed. last is the Note
// of its last entry. A mailbox or archive is costly to read, so one that lacked a program waits until that is there.
func (c *checker) isWorthRetrying(last segment.Note) bool {
	if last.Programs == "" || last.Retry {
		return last.Retry
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	found, known := c.installed[last.Programs]
	if !known {
		for program := range strings.FieldsSeq(last.Programs) {
			_, err := exec.LookPath(program)
			found = found || err == nil
		}
		if c.installed == nil {
			c.installed = map[string]bool{}
		}
		c.installed[last.Programs] = found
	}
	return found
}
