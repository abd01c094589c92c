package corpus_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"testing/fstest"

	"github.com/sigsearch/sigsearch/corpus"
)

func ExampleWalk() {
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
	err = corpus.Walk(ctx, root, "", corpus.Options{}, nil, func(dir *corpus.Dir) error {
		reader := corpus.NewReader(corpus.Options{})
		for _, file := range dir.Files {
			document, err := reader.Open(ctx, filepath.Join(root, dir.Path, file.Name))
			if err != nil {
				return err
			}
			fmt.Printf("%s (%s): %s", file.Name, document.Encoding, document.Head())
			document.Close()
		}
		return nil
	})
	if err != nil {
		fmt.Println(err)
	}
	// Output:
	// menu.html (utf-8): Café noir
	// note.txt (windows-1252): déjà vu
}

func ExampleGlobs() {
	globs, err := corpus.CompileGlobs([]string{"*.{c,h}", "!./vendor"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(globs.Match("src/main.c"), globs.Match("src/main.o"), globs.Match("vendor/zlib/zlib.h"))
	// Output: true false false
}
