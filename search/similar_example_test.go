package search_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"testing/fstest"

	"github.com/sigsearch/sigsearch/search"
)

func ExampleIndex_Similar() {
	dir, err := os.MkdirTemp("", "similar")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	if err := os.CopyFS(dir, fstest.MapFS{
		"draft": {Data: []byte("Otters hold hands")},
		"final": {Data: []byte("Sea otters holding hands")},
		"other": {Data: []byte("Wash your hands")},
	}); err != nil {
		panic(err)
	}

	index, err := search.Open(dir, search.OpenOptions{})
	if err != nil {
		panic(err)
	}
	defer index.Close()
	neighbours, err := index.Similar(context.Background(), filepath.Join(dir, "draft"), search.SimilarOptions{Limit: 5})
	if err != nil {
		panic(err)
	}
	for _, n := range neighbours {
		fmt.Println(n.Similarity, n.Name)
	}
	// Output:
	// 0.75 final
	// 0.2 other
}
