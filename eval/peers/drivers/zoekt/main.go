//go:build ignore

// Zoekt runs zoekt's library for the benchmark. It is built with zoekt.mod, and only when a run asks
// for zoekt, so that this module does not depend on it.
//
// It speaks the protocol of package driver for "serve INDEX QUERIES", with two differences: a line of
// QUERIES is a kind, a tab and a query in zoekt's syntax, and the answers are about every matching line.
package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/sourcegraph/zoekt"
	"github.com/sourcegraph/zoekt/query"
	"github.com/sourcegraph/zoekt/search"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(2)
	}
}

func run(args []string) error {
	if len(args) != 3 || args[0] != "serve" {
		return errors.New("usage: serve INDEX QUERIES")
	}
	queries, err := os.ReadFile(args[2])
	if err != nil {
		return err
	}
	searcher, err := search.NewDirectorySearcher(args[1])
	if err != nil {
		return err
	}
	defer searcher.Close()
	requests := bufio.NewScanner(os.Stdin)
	for requests.Scan() {
		var answer []string
		for line := range strings.Lines(string(queries)) {
			_, text, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "\t")
			started := time.Now()
			number, err := countLines(searcher, text)
			if err != nil {
				return fmt.Errorf("%s: %w", text, err)
			}
			if requests.Text() == "time" {
				number = time.Since(started).Nanoseconds()
			}
			answer = append(answer, strconv.FormatInt(number, 10))
		}
		fmt.Println(strings.Join(answer, " "))
	}
	return requests.Err()
}

func countLines(searcher zoekt.Searcher, text string) (lines int64, err error) {
	q, err := query.Parse(text)
	if err != nil {
		return 0, err
	}
	result, err := searcher.Search(context.Background(), query.Simplify(q), &zoekt.SearchOptions{})
	if err != nil {
		return 0, err
	}
	for _, file := range result.Files {
		lines += int64(len(file.LineMatches))
	}
	return lines, nil
}
