// Sigsearch runs the search package for the benchmark. It only serves, as the
// sigsearch command builds the index.
package main

import (
	"context"
	"errors"
	"flag"
	"os"
	"time"

	"github.com/sigsearch/sigsearch/eval/peers/drivers/driver"
	"github.com/sigsearch/sigsearch/eval/peers/internal/workload"
	"github.com/sigsearch/sigsearch/search"
)

func main() { driver.Exit(run(os.Args[1:])) }

func run(args []string) error {
	bm25 := flag.Bool("bm25", false, "rank by BM25 alone")
	watched := flag.Bool("watched", false, "answer for the files as they are now, by asking a running watcher")
	if err := flag.CommandLine.Parse(args); err != nil {
		return err
	}
	if args = flag.Args(); len(args) != 3 || args[0] != "serve" {
		return errors.New("usage: [-bm25] [-watched] serve INDEX QUERIES")
	}
	index, err := search.Open(".", search.OpenOptions{IndexPath: args[1]})
	if err != nil {
		return err
	}
	defer index.Close()
	if !index.Exists() {
		return search.ErrNoIndex
	}
	s := searcher{index, search.Options{Detail: search.PathsOnly, Cached: !*watched}}
	if *bm25 {
		s.options.Rank = search.RankBM25
	}
	if *watched {
		if err := awaitWatcher(index); err != nil {
			return err
		}
	}
	return driver.Serve(s, args[2])
}

// awaitWatcher returns once a search relies on a watcher. Without one a search checks every file instead, and its
// time would be shown under the wrong conditions.
func awaitWatcher(index *search.Index) error {
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(100 * time.Millisecond) {
		results, err := index.Search(context.Background(), "word", search.Options{Limit: 1})
		if err != nil || results.Watched {
			return err
		}
	}
	return errors.New("no watcher answers for the index")
}

type searcher struct {
	index   *search.Index
	options search.Options
}

func (s searcher) Best(query workload.Query) ([]string, error) { return s.paths(query, driver.Top) }

func (s searcher) Count(query workload.Query) (int, error) {
	paths, err := s.paths(query, 0)
	return len(paths), err
}

func (s searcher) paths(query workload.Query, limit int) ([]string, error) {
	opts := s.options
	opts.Limit = limit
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
