package search_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/sigsearch/sigsearch/search"
)

func Example() {
	dir := exampleFolder()
	defer os.RemoveAll(dir)

	ctx := context.Background()
	_, err := search.Update(ctx, dir, search.UpdateOptions{})
	check(err)
	index, err := search.Open(dir, search.OpenOptions{})
	check(err)
	defer index.Close()
	results, err := index.Search(ctx, `"memory barrier" -x86`, search.Options{Limit: 10})
	check(err)
	for _, file := range results.Files {
		fmt.Printf("%s:%d:%s\n", file.Name, file.Lines[0].Number, file.Lines[0].Text)
	}
	// Output: arm.txt:2:Memory barriers order the writes.
}

func exampleFolder() string {
	dir, err := os.MkdirTemp("", "example")
	check(err)
	check(os.WriteFile(filepath.Join(dir, "arm.txt"), []byte("On ARM:\nMemory barriers order the writes.\n"), 0o644))
	check(os.WriteFile(filepath.Join(dir, "intel.txt"), []byte("x86 seldom needs a memory barrier.\n"), 0o644))
	return dir
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
