package cli

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/cmd/internal/suggest"
	"github.com/sigsearch/sigsearch/search"
)

// openPaths opens an index at each path, or at the current folder if there is
// none. It goes on past a path that cannot be opened, and returns why in failures.
func (s *searchRun) openPaths() (failures []error) {
	advised := false
	for i := range max(len(s.paths), 1) {
		path, where := dirOf(s.paths[i:]), search.OpenOptions{IndexPath: s.flags.index.path()}
		if path == stdinPath {
			path, where = s.stdinCopy, search.OpenOptions{}
		}
		opened, err := search.Open(path, where)
		if err == nil && len(s.paths) > 1 {
			err = checkListable(path)
		}
		switch {
		case err == nil:
			s.indexes = append(s.indexes, opened)
			if path != s.stdinCopy {
				s.indexable = append(s.indexable, opened)
			}
		case !suggest.IsStrayWord(path):
			failures = append(failures, err)
		case !advised || filepath.Ext(path) != "": // one note serves all the words
			advised = true
			advice := fmt.Sprintf("%v, or quote the whole query: %s", err, typedSearch(s.cmd).Quoted())
			failures = append(failures, advisedError(advice))
		}
	}
	return failures
}

// checkListable reports an unreadable folder early, so that the other paths are still searched.
func checkListable(path string) error {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return err
	}
	folder, err := os.Open(path)
	if err != nil {
		return fmt.Errorf("%w; check the path and its permissions", err)
	}
	return folder.Close()
}

// updatePaths updates the index of each path that can be opened, or makes one.
func updatePaths(cmd *cobra.Command, where indexFlag, paths []string) error {
	limitMemory(defaultMemory)
	updated := map[string]bool{}
	for i := range max(len(paths), 1) {
		opened, err := where.open(dirOf(paths[i:]))
		if err != nil || updated[opened.Root()] || dirOf(paths[i:]) == stdinPath {
			continue // the search reports it
		}
		if _, err := update(cmd, opened.Root(), search.UpdateOptions{IndexPath: where.path()}); err != nil {
			return err
		}
		updated[opened.Root()] = true
	}
	return nil
}
