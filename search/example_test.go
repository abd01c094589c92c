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
	return folderWith(map[string]string{
		"arm.txt":   "On ARM:\nMemory barriers order the writes.\n",
		"intel.txt": "x86 seldom needs a memory barrier.\n",
	})
}

// folderWith returns a temporary folder with some texts in it, by name.
func folderWith(texts map[string]string) string {
	dir, err := os.MkdirTemp("", "example")
	check(err)
	for name, text := range texts {
		check(os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644))
	}
	return dir
}

// openExample indexes a temporary folder with some texts in it. Calling done removes it.
func openExample(texts map[string]string) (index *search.Index, done func()) {
	dir := folderWith(texts)
	_, err := search.Update(context.Background(), dir, search.UpdateOptions{})
	check(err)
	index, err = search.Open(dir, search.OpenOptions{})
	check(err)
	return index, func() {
		check(index.Close())
		check(os.RemoveAll(dir))
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
