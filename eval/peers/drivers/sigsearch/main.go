// Sigsearch runs the search package for the benchmark. It only serves, as the
// sigsearch command builds the index.
package main

import (
	"context"
	"errors"
	"os"

	"github.com/sigsearch/sigsearch/eval/peers/drivers/driver"
	"github.com/sigsearch/sigsearch/eval/peers/internal/workload"
	"github.com/sigsearch/sigsearch/search"
)

func main() { driver.Exit(run(os.Args[1:])) }

func run(args []string) error {
	if len(args) != 4 || args[0] != "serve" {
		return errors.New("usage: serve INDEX QUERIES RANKING")
	}
	index, err := search.Open(".", search.OpenOptions{IndexPath: args[1]})
	if err != nil {
		return err
	}
	defer index.Close()
	if !index.Exists() {
		return search.ErrNoIndex
	}
	return driver.Serve(searcher{index, search.Ranking(args[3])}, args[2])
}

type searcher struct {
	index *search.Index
	rank  search.Ranking
}

func (s searcher) Best(query workload.Query) ([]string, error) { return s.paths(query, driver.Top) }

func (s searcher) Count(query workload.Query) (int, error) {
	paths, err := s.paths(query, 0)
	return len(paths), err
}

func (s searcher) paths(query workload.Query, limit int) ([]string, error) {
	opts := search.Options{Limit: limit, Detail: search.PathsOnly, Cached: true, Rank: s.rank}
	results, err := s.index.Search(context.Background(), query.Text(), opts)
	if err != nil {
		return nil, err
	}
	paths := make([]string, len(results.Files))
	for i, file := range results.Files {
		paths[i] = file.Path
	}
	return paths, nil
}
