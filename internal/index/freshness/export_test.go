package freshness

import (
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index"
)

// StaleInChangedRoot returns those of the root's files that would be read again if its entries had changed.
func StaleInChangedRoot(s *index.Snapshot, files []walk.File) (names []string) {
	c := newChecker(s, nil)
	c.indexed, _ = s.Catalog()
	for _, file := range c.compare("", 0, files) {
		names = append(names, file.Path)
	}
	return names
}
