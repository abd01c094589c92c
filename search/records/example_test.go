package records_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/sigsearch/sigsearch/search/records"
)

const people = `name,city,field
Ada,London,mathematics
Emmy,Erlangen,mathematics
Rosalind,London,chemistry
Augustus,London,mathematics
`

func Example() {
	ctx := context.Background()
	// records.Open takes the path of a file instead.
	file, err := records.Read(ctx, "people", strings.NewReader(people), records.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer file.Close()

	_, err = file.Find(ctx, []string{"city=London", "field=chemistry"}, func(r records.Record) error {
		fmt.Printf("record %d: %s\n", r.Number, r.Text())
		return nil
	})
	if err != nil {
		fmt.Println(err)
	}

	ada := records.Target{Records: []int{1}}
	_, err = file.Nearest(ctx, ada, records.Limits{K: 1}, func(r records.Record, distance float64) error {
		fmt.Printf("nearest to Ada, at distance %v: %s\n", distance, r.Text())
		return nil
	})
	if err != nil {
		fmt.Println(err)
	}
	// Output:
	// record 3: Rosalind,London,chemistry
	// nearest to Ada, at distance 2: Augustus,London,mathematics
}

func ExampleFile_Pairs() {
	ctx := context.Background()
	opts := records.Options{Dialect: records.Dialect{Format: records.CSV}, Ignore: []string{"name"}}
	file, err := records.Read(ctx, "people", strings.NewReader(people), opts)
	if err != nil {
		log.Fatal(err)
	}
	defer file.Close()

	_, err = file.Pairs(ctx, nil, records.Limits{K: 1}, func(a, b int, distance float64) error {
		fmt.Printf("records %d and %d are at distance %v\n", a, b, distance)
		return nil
	})
	if err != nil {
		fmt.Println(err)
	}
	// Output: records 1 and 4 are at distance 0
}
