// Bleve runs bleve for the benchmark. Package driver describes its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"sync/atomic"
	"unicode"

	"github.com/blevesearch/bleve/v2"
	"github.com/blevesearch/bleve/v2/analysis"
	"github.com/blevesearch/bleve/v2/analysis/token/lowercase"
	"github.com/blevesearch/bleve/v2/analysis/token/porter"
	"github.com/blevesearch/bleve/v2/analysis/tokenizer/character"
	"github.com/blevesearch/bleve/v2/index/scorch"
	"github.com/blevesearch/bleve/v2/index/scorch/mergeplan"
	"github.com/blevesearch/bleve/v2/mapping"
	"github.com/blevesearch/bleve/v2/registry"
	"github.com/blevesearch/bleve/v2/search/query"
	"golang.org/x/sync/errgroup"

	"github.com/sigsearch/sigsearch/eval/peers/drivers/driver"
	"github.com/sigsearch/sigsearch/eval/peers/internal/workload"
)

const (
	field      = "body"
	analyzer   = "words"
	batchBytes = 8 << 20
)

func main() { driver.Exit(run(os.Args[1:])) }

func run(args []string) error {
	if err := registry.RegisterAnalyzer(analyzer, newAnalyzer); err != nil {
		return err
	}
	switch {
	case len(args) == 1 && args[0] == "version":
		return printVersion()
	case len(args) == 3 && args[0] == "index":
		return build(args[1], args[2])
	case len(args) == 2 && args[0] == "merge":
		return merge(args[1])
	case len(args) == 3 && args[0] == "serve":
		index, err := bleve.OpenUsing(args[1], map[string]any{"read_only": true})
		if err != nil {
			return err
		}
		defer index.Close()
		return driver.Serve(searcher{index}, args[2])
	}
	return errors.New("usage: version | index INDEX LIST | merge INDEX | serve INDEX QUERIES")
}

func printVersion() error {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range info.Deps {
			if module.Path == "github.com/blevesearch/bleve/v2" {
				fmt.Println(strings.TrimPrefix(module.Version, "v"))
				return nil
			}
		}
	}
	return errors.New("built without module information")
}

// newAnalyzer reads words as the other systems do: runs of letters and digits, stemmed, stop words included.
func newAnalyzer(map[string]any, *registry.Cache) (analysis.Analyzer, error) {
	inWord := func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }
	return &analysis.DefaultAnalyzer{
		Tokenizer:    character.NewCharacterTokenizer(inWord),
		TokenFilters: []analysis.TokenFilter{lowercase.NewLowerCaseFilter(), porter.NewPorterStemmer()},
	}, nil
}

// leanMapping keeps only what ranking and phrases need.
func leanMapping() mapping.IndexMapping {
	body := bleve.NewTextFieldMapping()
	body.Store, body.IncludeInAll, body.DocValues = false, false, false
	document := bleve.NewDocumentStaticMapping()
	document.AddFieldMappingsAt(field, body)
	m := bleve.NewIndexMapping()
	m.DefaultMapping, m.DefaultField, m.DefaultAnalyzer, m.ScoringModel = document, field, analyzer, "bm25"
	return m
}

func build(dir, listFile string) error {
	list, err := os.ReadFile(listFile)
	if err != nil {
		return err
	}
	names := strings.Split(strings.TrimSuffix(string(list), "\x00"), "\x00")
	index, err := bleve.New(dir, leanMapping())
	if err != nil {
		return err
	}
	var taken atomic.Int64
	var workers errgroup.Group
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() error { return addBatches(index, names, &taken) })
	}
	return errors.Join(workers.Wait(), index.Close())
}

func addBatches(index bleve.Index, names []string, taken *atomic.Int64) error {
	batch, size := index.NewBatch(), 0
	for {
		i := int(taken.Add(1)) - 1
		if i >= len(names) {
			return index.Batch(batch)
		}
		text, err := os.ReadFile(names[i])
		if err != nil {
			return err
		}
		if err := batch.Index(names[i], map[string]string{field: string(text)}); err != nil {
			return err
		}
		if size += len(text); size >= batchBytes {
			if err := index.Batch(batch); err != nil {
				return err
			}
			batch, size = index.NewBatch(), 0
		}
	}
}

func merge(dir string) error {
	index, err := bleve.Open(dir)
	if err != nil {
		return err
	}
	return errors.Join(mergeAll(index), index.Close())
}

func mergeAll(index bleve.Index) error {
	inner, err := index.Advanced()
	if err != nil {
		return err
	}
	segments, ok := inner.(*scorch.Scorch)
	if !ok {
		return errors.New("the index is not of the type scorch")
	}
	plan := mergeplan.SingleSegmentMergePlanOptions
	plan.SegmentsPerMergeTask = 1 << 10 // the default of ten would need several rounds
	return segments.ForceMerge(context.Background(), &plan)
}

type searcher struct{ index bleve.Index }

func (s searcher) Best(q workload.Query) ([]string, error) {
	result, err := s.index.Search(bleve.NewSearchRequestOptions(parse(q), driver.Top, 0, false))
	if err != nil {
		return nil, err
	}
	paths := make([]string, len(result.Hits))
	for i, hit := range result.Hits {
		paths[i] = hit.ID
	}
	return paths, nil
}

func (s searcher) Count(q workload.Query) (int, error) {
	result, err := s.index.Search(bleve.NewSearchRequestOptions(parse(q), 0, 0, false))
	if err != nil {
		return 0, err
	}
	return int(result.Total), nil
}

func parse(q workload.Query) query.Query {
	if q.Kind == workload.Phrase || q.Kind == workload.Hard {
		return bleve.NewMatchPhraseQuery(q.Words)
	}
	match := bleve.NewMatchQuery(q.Words)
	if q.Kind == workload.And {
		match.SetOperator(query.MatchQueryOperatorAnd)
	}
	return match
}
