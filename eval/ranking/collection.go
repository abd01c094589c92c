package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/sigsearch/sigsearch/search"
)

// depth is how many results of a query are scored, as in TREC.
const depth = 1000

// A quality is how well a collection was ranked: means over its judged queries.
type quality struct {
	queries                    int
	meanAveragePrecision, nDCG float64
}

// evaluate indexes a collection as a folder of files, with the default settings,
// and scores the ranking of each judged query.
func evaluate(ctx context.Context, collection string, rank search.Ranking) (q quality, err error) {
	judged, err := readJudgements(filepath.Join(collection, "qrels.txt"))
	if err != nil {
		return q, err
	}
	queries, err := os.ReadFile(filepath.Join(collection, "queries.tsv"))
	if err != nil {
		return q, err
	}
	dir, err := os.MkdirTemp("", "ranking")
	if err != nil {
		return q, err
	}
	defer os.RemoveAll(dir)
	index, err := indexDocuments(ctx, filepath.Join(collection, "docs.jsonl"), dir)
	if err != nil {
		return q, err
	}
	defer index.Close()
	opts := search.Options{Any: true, Limit: depth, Detail: search.PathsOnly, Cached: true, Rank: rank}
	for line := range strings.Lines(string(queries)) {
		id, text, _ := strings.Cut(line, "\t")
		if len(judged[id]) == 0 {
			continue
		}
		results, err := index.Search(ctx, text, opts)
		if err != nil {
			return q, fmt.Errorf("query %s: %w", id, err)
		}
		var ranked []string
		for _, file := range results.Files {
			ranked = append(ranked, file.Name)
		}
		q.queries++
		q.meanAveragePrecision += judged[id].averagePrecision(ranked)
		q.nDCG += judged[id].nDCG(ranked, 10)
	}
	if q.queries == 0 {
		return q, fmt.Errorf("%s has no judged query: check that queries.tsv and qrels.txt use the same ids",
			collection)
	}
	return quality{q.queries, q.meanAveragePrecision / float64(q.queries), q.nDCG / float64(q.queries)}, nil
}

// indexDocuments writes each document of the JSON lines at path to a file in dir, and indexes dir.
func indexDocuments(ctx context.Context, path, dir string) (*search.Index, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	for documents := json.NewDecoder(file); documents.More(); {
		var document struct{ ID, Text string }
		if err := documents.Decode(&document); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		if !filepath.IsLocal(document.ID) {
			return nil, fmt.Errorf("%s: the id %q cannot name a file", path, document.ID)
		}
		if err := os.WriteFile(filepath.Join(dir, document.ID), []byte(document.Text), 0o600); err != nil {
			return nil, err
		}
	}
	if _, err := search.Update(ctx, dir, search.UpdateOptions{}); err != nil {
		return nil, err
	}
	return search.Open(dir, search.OpenOptions{})
}

// readJudgements reads a qrels file, and returns the grades by query id.
func readJudgements(path string) (map[string]grades, error) {
	data, err := os.ReadFile(path)
	judged := map[string]grades{}
	for line := range strings.Lines(string(data)) {
		var query, round, document string
		var grade int
		if n, err := fmt.Sscan(line, &query, &round, &document, &grade); n > 0 && err != nil {
			return nil, fmt.Errorf("%s: %q is not `query 0 document grade`", path, line)
		}
		if grade > 0 {
			if judged[query] == nil {
				judged[query] = grades{}
			}
			judged[query][document] = grade
		}
	}
	return judged, err
}
