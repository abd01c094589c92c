// Package driver is the common part of the programs that run a search library
// for the benchmark. Each library has a process of its own, so that none pays
// for another's heap. A driver starts in the corpus, and takes one command:
//
//	version              print the library's version
//	index INDEX LIST     index the files whose names LIST holds, each ended by a zero byte
//	merge INDEX          merge the index into one segment
//	serve INDEX QUERIES  answer requests about the lines "kind<TAB>words" of QUERIES
//
// A request is a line on standard input. Its answer is a line with a number for
// each query: after "time" the nanoseconds from the query's words to the paths of
// the ten best files, and after "count" how many files match.
package driver

import (
	"bufio"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/sigsearch/sigsearch/eval/peers/internal/workload"
)

// Top is the number of files that a timed query asks for.
const Top = 10

// A Searcher is an open index.
type Searcher interface {
	Best(workload.Query) (paths []string, err error)
	Count(workload.Query) (files int, err error)
}

// Serve answers requests until standard input ends.
func Serve(searcher Searcher, queryFile string) error {
	queries, err := workload.ReadQueries(queryFile)
	if err != nil {
		return err
	}
	requests := bufio.NewScanner(os.Stdin)
	for requests.Scan() {
		answer := make([]string, len(queries))
		for i, query := range queries {
			number, err := measure(searcher, requests.Text(), query)
			if err != nil {
				return fmt.Errorf("%s %q: %w", query.Kind, query.Words, err)
			}
			answer[i] = strconv.FormatInt(number, 10)
		}
		fmt.Println(strings.Join(answer, " "))
	}
	return requests.Err()
}

func measure(searcher Searcher, request string, query workload.Query) (int64, error) {
	if request == "count" {
		files, err := searcher.Count(query)
		return int64(files), err
	}
	started := time.Now()
	_, err := searcher.Best(query)
	return time.Since(started).Nanoseconds(), err
}

// Exit ends the driver.
func Exit(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(2)
	}
}
