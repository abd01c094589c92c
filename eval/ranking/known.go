package main

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/sigsearch/sigsearch/search"
)

// knownItems holds, for each query, the paths of the right files.
type knownItems map[string][]string

// A task is a folder, and the way to find known items in it.
type task struct {
	name, dir string
	anyWord   bool // the queries are plain language
	items     func(dir string) (knownItems, error)
}

// A result is means over a task's queries.
type result struct {
	rank       search.Ranking
	queries    int
	reciprocal float64 // of the rank of the first right file among the best ten
	first      float64 // how often that file came first
}

// evaluate indexes the folder, with the index kept outside it, and measures each ranking.
func (t task) evaluate(ctx context.Context) (results []result, err error) {
	items, err := t.items(t.dir)
	if err != nil {
		return nil, err
	}
	if len(items) == 0 {
		return nil, fmt.Errorf("%s has no %s: check that it is the right folder", t.dir, t.name)
	}
	scratch, err := os.MkdirTemp("", "ranking")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	indexPath := filepath.Join(scratch, "index")
	if _, err := search.Update(ctx, t.dir, search.UpdateOptions{IndexPath: indexPath}); err != nil {
		return nil, err
	}
	index, err := search.Open(t.dir, search.OpenOptions{IndexPath: indexPath})
	if err != nil {
		return nil, err
	}
	defer index.Close()
	for _, rank := range []search.Ranking{search.RankBM25, search.RankAbout} {
		r, err := items.measure(ctx, index, search.Options{Any: t.anyWord, Rank: rank})
		if err != nil {
			return nil, err
		}
		results = append(results, r)
	}
	return results, nil
}

func (items knownItems) measure(ctx context.Context, index *search.Index, opts search.Options) (result, error) {
	r := result{rank: opts.Rank, queries: len(items)}
	opts.Limit, opts.Detail, opts.Cached = 10, search.PathsOnly, true
	for _, query := range slices.Sorted(maps.Keys(items)) {
		found, err := index.Search(ctx, query, opts)
		if err != nil {
			return r, fmt.Errorf("query %q: %w", query, err)
		}
		isRight := func(f search.File) bool { return slices.Contains(items[query], f.Name) }
		place := 1 + slices.IndexFunc(found.Files, isRight)
		if place > 0 {
			r.reciprocal += 1 / float64(place*len(items))
		}
		if place == 1 {
			r.first += 1 / float64(len(items))
		}
	}
	return r, nil
}
