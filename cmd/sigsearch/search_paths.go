package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/search"
)

// openPaths opens an index at each path, or at the current folder if there is
// none. It goes on past a path that cannot be opened, and returns why in failures.
func openPaths(flags *searchFlags, query string, paths []string) (all search.Indexes, failures []error) {
	for i := range max(len(paths), 1) {
		path := dirOf(paths[i:])
		opened, err := flags.index.open(path)
		switch {
		case err == nil && len(paths) > 1:
			err = checkListable(path)
		case err != nil && path == "-":
			err = errors.New(noStandardInput)
		case errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(path, `/\.`):
			err = fmt.Errorf("%w, or quote the whole query: '%s %s'", err, query, strings.Join(paths[:i+1], " "))
		}
		if err != nil {
			failures = append(failures, err)
			continue
		}
		all = append(all, opened)
	}
	return all, failures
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
		if err != nil || updated[opened.Root()] {
			continue // the search reports it
		}
		if _, err := update(cmd, opened.Root(), search.UpdateOptions{IndexPath: where.path()}); err != nil {
			return err
		}
		updated[opened.Root()] = true
	}
	return nil
}
