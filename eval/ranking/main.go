// Command ranking measures how well `search --any` ranks judged collections.
//
//	go run ./eval/ranking COLLECTION...
//
// A collection is a folder with docs.jsonl ({"id", "text"} a line), queries.tsv
// (id, tab, text) and qrels.txt in TREC's format.
package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
)

func main() {
	if len(os.Args) < 2 {
		fail(fmt.Errorf("name the folders of one or more collections"))
	}
	fmt.Println("| Collection | Queries | MAP | nDCG@10 |\n|---|---|---|---|")
	for _, dir := range os.Args[1:] {
		q, err := evaluate(context.Background(), dir)
		if err != nil {
			fail(err)
		}
		fmt.Printf("| %s | %d | %.4f | %.4f |\n", filepath.Base(dir), q.queries, q.meanAveragePrecision, q.nDCG)
	}
}

func fail(err error) {
	fmt.Fprintln(os.Stderr, "ranking:", err)
	os.Exit(2)
}
