package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/cmd/internal/backend"
	"github.com/sigsearch/sigsearch/cmd/internal/cluster"
	"github.com/sigsearch/sigsearch/internal/retrieve/grep"
)

// searchCluster is search for --cluster.
func (s *searchRun) searchCluster(client cluster.Client) error {
	s.cluster, s.opts.Paths = client, s.paths
	s.flags.hyperlinks = "never" // a file of the same name here would be another file
	err := s.conclude(nil)
	isWord := func(path string) bool { return !strings.Contains(path, "/") }
	if errors.Is(err, fs.ErrNotExist) && slices.ContainsFunc(s.paths, isWord) {
		return fmt.Errorf("%w; if it is a word, put the whole query in quotes", err)
	}
	return err
}

// grepCluster is grep.Run for --cluster.
func (f *grepFlags) grepCluster(cmd *cobra.Command, patterns []string) (grep.Report, error) {
	job := &cluster.Grep{
		Patterns: patterns, Syntax: f.pattern, Search: &f.search, Print: &f.print, IgnoreFiles: f.ignoreTexts,
	}
	if f.search.KnownTypes != nil {
		job.Types = f.search.KnownTypes()
	}
	if slices.Contains(f.search.Paths, stdinPath) {
		return grep.Report{}, errors.New("a cluster cannot search standard input: leave out - or --cluster")
	}
	report, missing, err := f.client.PrintGrep(cmd.Context(), job)
	if err == nil {
		noteMissing(cmd.ErrOrStderr(), missing)
	}
	return report, err
}

// open returns the backend of serve or mcp for --cluster, and what to call it.
func (f *clusterFlags) open(cmd *cobra.Command, args []string) (backend.Backend, string, error) {
	if len(args) > 0 {
		return nil, "", errors.New("--cluster takes no folder: give one or the other")
	}
	f.Notice = func(message string) { note(cmd.ErrOrStderr(), message) }
	client, err := f.dial(cmd)
	return client, "the cluster", err
}
