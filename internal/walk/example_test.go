package walk_test

import (
	"fmt"
	"log"

	"github.com/sigsearch/sigsearch/internal/walk"
)

func ExampleGlobs() {
	globs, err := walk.CompileGlobs([]string{"*.{c,h}", "!./vendor"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(globs.Match("src/main.c"), globs.Match("src/main.o"), globs.Match("vendor/zlib/zlib.h"))
	// Output: true false false
}
