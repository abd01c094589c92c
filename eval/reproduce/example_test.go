package reproduce_test

import (
	"context"
	"fmt"
	"log"

	"github.com/sigsearch/sigsearch/eval/reproduce"
)

func Example() {
	experiments, err := reproduce.Select([]string{"space"})
	if err != nil {
		log.Fatal(err)
	}
	result, err := experiments[0].Run(context.Background(), reproduce.Options{Seed: 1, Scale: 0.1})
	if err != nil {
		log.Fatal(err)
	}
	// result.Text() has every finding, and the tables behind them.
	finding := result.Findings[0]
	fmt.Println(finding.Claim)
	fmt.Println(finding.Verdict)

	// Output:
	// The tree takes about half the space of the file (read as at most 55%)
	// holds only when F is 128, 256 or 1536
}
