package search_test

import (
	"context"
	"fmt"
	"os"

	"github.com/sigsearch/sigsearch/search"
)

func ExampleIndex_Grep() {
	dir := exampleFolder()
	defer os.RemoveAll(dir)
	index, err := search.Open(dir, search.OpenOptions{})
	check(err)
	defer index.Close()

	for line, err := range index.Grep(context.Background(), `barriers? \w+er`, search.GrepOptions{}, nil) {
		check(err)
		match := line.Matches[0]
		fmt.Printf("%s:%d:%s\n", line.Name, line.Number, line.Text[match.Start:match.End])
	}
	// Output: arm.txt:2:barriers order
}
