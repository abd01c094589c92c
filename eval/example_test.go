package eval_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/sigsearch/sigsearch/eval"
	"github.com/sigsearch/sigsearch/search"
)

func ExampleCompare() {
	dir, err := os.MkdirTemp("", "eval")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	for n := range 100 {
		text := fmt.Sprintf("Heron number %d stands in marsh%d.", n, n%10)
		if err := os.WriteFile(filepath.Join(dir, fmt.Sprint(n)), []byte(text), 0o600); err != nil {
			panic(err)
		}
	}

	report, err := eval.Compare(context.Background(), dir, eval.Options{
		Configure: func(s *search.Settings) { s.Engines, s.Width, s.Weight = []string{"inverted", "tree"}, 16, 2 },
		Queries:   []string{"herons marsh3", "marsh4 standing"},
	})
	if err != nil {
		panic(err)
	}
	for _, engine := range report.Engines {
		w := engine.Workloads[0]
		fmt.Printf("%s, %s: %d found, %d missed, false drops: %t\n",
			engine.Name, w.Name, w.TrueDrops, w.Missed, w.FalseDrops > 0)
	}
	// report.Write(os.Stdout, eval.HTML) would print all of it, with charts.

	// Output:
	// inverted, 2 words: 20 found, 0 missed, false drops: false
	// tree, 2 words: 20 found, 0 missed, false drops: true
}
