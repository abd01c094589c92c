package analyze_test

import (
	"fmt"

	"github.com/sigsearch/sigsearch/analyze"
)

func Example() {
	for token, word := range analyze.Words("The Café's load_configs") {
		term := analyze.English.Term(word)
		fmt.Println(token.Start, word, term, analyze.English.IsStop(term))
	}
	// Output:
	// 0 the the true
	// 4 cafe cafe false
	// 12 load load false
	// 17 configs config false
}
