package ngram_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"regexp/syntax"

	"github.com/sigsearch/sigsearch/internal/index/ngram"
	"github.com/sigsearch/sigsearch/sigindex"
)

func Example() {
	ctx, texts := context.Background(), []string{"a grey heron", "a green finch", "Gray's warbler"}
	var builder ngram.Builder
	for i, text := range texts {
		builder.Begin(uint32(i))
		builder.Add([]byte(text))
		builder.End()
	}
	var stored bytes.Buffer
	if err := builder.Flush(ctx, &stored); err != nil {
		log.Fatal(err)
	}

	index, err := ngram.Open(sigindex.Memory(stored.Bytes()), len(texts))
	if err != nil {
		log.Fatal(err)
	}
	pattern, _ := syntax.Parse(`(?i)gr[ae]y`, syntax.Perl)
	query := ngram.NewQuery(pattern)
	drops, err := index.Search(ctx, query)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(query)
	for _, piece := range drops {
		fmt.Println(texts[piece.Document][piece.Start:piece.End])
	}
	// Output:
	// ("gray" | "grey")
	// a grey heron
	// Gray's warbler
}
