package walk_test

import (
	"fmt"
	"log"

	"github.com/sigsearch/sigsearch/internal/files/walk"
)

func ExampleGlobs() {
	globs, err := walk.CompileGlobs([]string{"*.{c,h}", "!./vendor"})
	if err != nil {
		log.Fatal(err)
	}
	selected := globs.In(".").Keeps
	fmt.Println(selected("src/main.c"), selected("src/main.o"), selected("vendor/zlib/zlib.h"))
	// Output: true false false
}
