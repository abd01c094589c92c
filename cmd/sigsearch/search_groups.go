package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/search"
)

// A group is the paths that one index covers, or that none does.
type group struct {
	index *search.Index
	paths []string
}

type groups []group

func openGroups(cmd *cobra.Command, flags *searchFlags, query string, paths []string) (all groups, err error) {
	for i := range max(len(paths), 1) {
		path := dirOf(paths[i:])
		opened, err := flags.index.open(path)
		if err != nil && path == "-" {
			err = errors.New(noStandardInput)
		}
		if errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(path, `/\.`) {
			err = fmt.Errorf("%w, or quote the whole query: '%s %s'", err, query, strings.Join(paths[:i+1], " "))
		}
		if err != nil {
			return all, err
		}
		at := slices.IndexFunc(all, func(g group) bool {
			return g.index.Root() == opened.Root() || !flags.update && !g.index.Exists() && !opened.Exists()
		})
		if at >= 0 {
			_ = opened.Close() // it has opened nothing yet
			all[at].paths = append(all[at].paths, path)
			continue
		}
		if flags.update {
			if opened, err = updateAndReopen(cmd, flags.index, opened, path); err != nil {
				return all, err
			}
		}
		all = append(all, group{opened, slices.Clone(paths[i:min(i+1, len(paths))])})
	}
	return all, nil
}

// updateAndReopen opens the index again, as a new one may be in the user's cache.
func updateAndReopen(cmd *cobra.Command, where indexFlag, opened *search.Index, path string) (*search.Index, error) {
	defer opened.Close()
	limitMemory(defaultMemory)
	if _, err := update(cmd, opened.Root(), search.UpdateOptions{IndexPath: where.path()}); err != nil {
		return nil, err
	}
	return where.open(path)
}

func (all groups) close() {
	for _, g := range all {
		_ = g.index.Close()
	}
}

// stream searches the groups as one. Each scores by its own files.
func (all groups) stream(ctx context.Context, query string, opts search.Options, summary *search.Summary) iter.Seq2[search.File, error] {
	if len(all) == 1 {
		opts.Paths = all[0].paths
		return all[0].index.Stream(ctx, query, opts, summary)
	}
	return func(yield func(search.File, error) bool) {
		var files []search.File
		for i, g := range all {
			opts.Paths = g.paths
			results, err := g.index.Search(ctx, query, opts)
			if err != nil {
				yield(search.File{}, err)
				return
			}
			if files = append(files, results.Files...); i == 0 {
				*summary = results.Summary
			} else {
				addSummary(summary, results.Summary)
			}
		}
		byPath := func(a, b search.File) int { return index.ComparePaths(a.Path, b.Path) }
		slices.SortFunc(files, func(a, b search.File) int { return cmp.Or(cmp.Compare(b.Score, a.Score), byPath(a, b)) })
		if opts.Limit > 0 && len(files) > opts.Limit {
			files, summary.More = files[:opts.Limit], true
		}
		if opts.SortByPath {
			slices.SortFunc(files, byPath)
		}
		for _, file := range files {
			if !yield(file, nil) {
				return
			}
		}
	}
}

func addSummary(sum *search.Summary, s search.Summary) {
	sum.More, sum.Indexed, sum.Watched = sum.More || s.More, sum.Indexed && s.Indexed, sum.Watched && s.Watched
	sum.Searched, sum.SearchedBytes = sum.Searched+s.Searched, sum.SearchedBytes+s.SearchedBytes
	sum.Unindexed, sum.UnindexedBytes = sum.Unindexed+s.Unindexed, sum.UnindexedBytes+s.UnindexedBytes
	sum.Skipped = append(sum.Skipped, s.Skipped...)
	sum.Absent = slices.DeleteFunc(sum.Absent, func(word string) bool { return !slices.Contains(s.Absent, word) })
	f := &sum.Filter
	f.Blocks, f.Candidates = f.Blocks+s.Filter.Blocks, f.Candidates+s.Filter.Candidates
	f.Verified, f.FalseDrops = f.Verified+s.Filter.Verified, f.FalseDrops+s.Filter.FalseDrops
	f.SignaturesChecked, f.NodesVisited = f.SignaturesChecked+s.Filter.SignaturesChecked, f.NodesVisited+s.Filter.NodesVisited
}
