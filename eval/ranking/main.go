// Command ranking measures how well searches rank files.
//
//	go run ./eval/ranking [-rank bm25] COLLECTION...
//	go run ./eval/ranking [-links DIR] [-maintainers DIR] [-go DIR [-seed N]]
//
// A collection is a folder with docs.jsonl ({"id", "text"} a line), queries.tsv
// (id, tab, text) and qrels.txt in TREC's format.
//
// The second form searches for known items, whose right answers come from the
// folder itself, under each ranking.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"

	"github.com/sigsearch/sigsearch/search"
)

func main() {
	if err := run(context.Background()); err != nil {
		fmt.Fprintln(os.Stderr, "ranking:", err)
		os.Exit(2)
	}
}

func run(ctx context.Context) error {
	rank := flag.String("rank", string(search.RankAbout), "the ranking of collections: about or bm25")
	links := flag.String("links", "", "search this `folder` of Sphinx sources for the texts of its links")
	maintainers := flag.String("maintainers", "", "search this Linux `tree` for the entries of MAINTAINERS")
	source := flag.String("go", "", "search this `folder` of Go source for 300 of its exported names")
	seed := flag.Uint64("seed", 1, "which names are drawn")
	if flag.Parse(); flag.NArg() == 0 && *links+*maintainers+*source == "" {
		return errors.New("name the folders of one or more collections, or give -links, -maintainers or -go")
	}
	if err := printCollections(ctx, flag.Args(), search.Ranking(*rank)); err != nil {
		return err
	}
	drawNames := func(dir string) (knownItems, error) { return nameItems(dir, *seed) }
	return printKnownItems(ctx, []task{
		{name: "links", dir: *links, anyWord: true, items: linkItems},
		{name: "maintainers", dir: *maintainers, anyWord: true, items: maintainerItems},
		{name: "exported names", dir: *source, items: drawNames},
	})
}

func printCollections(ctx context.Context, dirs []string, rank search.Ranking) error {
	for i, dir := range dirs {
		q, err := evaluate(ctx, dir, rank)
		if err != nil {
			return err
		}
		if i == 0 {
			fmt.Println("| Collection | Queries | MAP | nDCG@10 |\n|---|---|---|---|")
		}
		fmt.Printf("| %s | %d | %.4f | %.4f |\n", filepath.Base(dir), q.queries, q.meanAveragePrecision, q.nDCG)
	}
	return nil
}

func printKnownItems(ctx context.Context, tasks []task) error {
	header := "| Known items | Queries | Ranking | Mean reciprocal rank | Right file first |\n|---|---|---|---|---|\n"
	for _, t := range tasks {
		if t.dir == "" {
			continue
		}
		results, err := t.evaluate(ctx)
		if err != nil {
			return err
		}
		for _, r := range results {
			fmt.Print(header)
			fmt.Printf("| %s | %d | %s | %.3f | %.0f%% |\n", t.name, r.queries, r.rank, r.reciprocal, 100*r.first)
			header = ""
		}
	}
	return nil
}
