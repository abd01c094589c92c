package corpus_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"
	"testing/fstest"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/corpus"
)

func Example() {
	root, err := os.MkdirTemp("", "corpus")
	if err == nil {
		err = os.CopyFS(root, fstest.MapFS{
			".ignore":   {Data: []byte("*.log\n")},
			"build.log": {Data: []byte("ignored\n")},
			"menu.html": {Data: []byte("<h1>Caf&eacute; <b>noir</b></h1>")},
			"note.txt":  {Data: []byte("d\xe9j\xe0 vu\n")},
		})
	}
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(root)

	ctx := context.Background()
	entries, err := corpus.List(ctx, root, corpus.Options{})
	if err != nil {
		fmt.Println(err)
	}
	reader := corpus.NewReader(corpus.Options{})
	for _, entry := range entries {
		document, err := reader.Open(ctx, entry.Path)
		if err != nil {
			fmt.Println(err)
			continue
		}
		fmt.Printf("%s (%s): %s", document.File.Name, document.Encoding, document.Head())
		document.Close()
	}
	// Output:
	// menu.html (utf-8): Café noir
	// note.txt (windows-1252): déjà vu
}

func ExampleBlocker() {
	const text = "The cat sat on the mat, and the dog ran home."
	blocker := corpus.NewBlocker(analyze.English, 3)
	err := blocker.Cut(strings.NewReader(text), int64(len(text)), func(block *corpus.Block) error {
		fmt.Printf("%q has %d terms\n", text[block.Start:block.End], len(block.Terms))
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// "The cat sat on the mat, and the " has 3 terms
	// "dog ran home." has 3 terms
}
