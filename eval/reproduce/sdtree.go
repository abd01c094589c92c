package reproduce

import (
	"errors"
	"fmt"
	"slices"

	"github.com/sigsearch/sigsearch/eval/internal/document"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/sdtree"
	"github.com/sigsearch/sigsearch/sigindex/tree"
	"github.com/sigsearch/sigsearch/signature"
)

func sdTree(r *runner) error {
	few, many, queries := max(100, r.size(1000)), r.size(102_400), r.queries(200)
	r.Method = fmt.Sprintf("Random signatures, given as width/weight. The paper has 12 bits and does not say how "+
		"many signatures: here %s, and %s of 64 bits. Each of %d queries has half the bits of one signature. "+
		"The search timed is the one that loses nothing; recall is that of the paper's single look-up.",
		termtext.Number(few), termtext.Number(many), queries)
	table := document.NewTable(1, "File", "Matches", "Recall", "SD compares", "Tree compares", "SD µs", "Tree µs",
		"SD insert µs", "Tree insert µs")
	organisations := []sigindex.Organisation{sdtree.Organisation(), tree.Organisation()}
	var recalls, searching, inserting series
	for _, c := range []struct{ n, width, weight int }{
		{few, 12, 2}, {few, 12, 4}, {few, 12, 5}, {few, 12, 6}, {few, 12, 12}, {many, 64, 16}, {many, 64, 32},
	} {
		name := fmt.Sprintf("%d/%d", c.width, c.weight)
		if err := r.step(name); err != nil {
			return err
		}
		file := r.randomSignatures(c.n, c.width, c.weight)
		asked := r.halves(file, queries)
		indexes, err := allStored(file, organisations...)
		if err != nil {
			return err
		}
		costs, searchErr := r.containment(c.n, asked, indexes...)
		found, lookUpErr := singleLookUp(indexes[0].(*sdtree.Index), c.n, asked)
		builds, buildErr := r.timeEach(len(organisations), 1, func(i, _ int) error {
			index, err := organisations[i].New(c.width)
			if err != nil {
				return err
			}
			return insertAll(index, file)
		})
		if err := errors.Join(searchErr, lookUpErr, buildErr); err != nil {
			return err
		}
		sd, binary, at := costs[0], costs[1], settingOf("the file", name)
		table.Add(name, figure(sd.drops), percent(found/sd.drops), whole(sd.compared), whole(binary.compared),
			figure(sd.micros), figure(binary.micros), figure(builds[0][0]/float64(c.n)),
			figure(builds[1][0]/float64(c.n)))
		recalls.add(at, found/sd.drops)
		searching.add(at, ratio(sd.micros, binary.micros))
		inserting.add(at, ratio(builds[0][0], builds[1][0]))
	}
	r.tables = append(r.tables, table)
	r.judge("One look-up finds all the matches", recalls, atLeast(1-1e-9), "it finds %s", percent)
	r.judge("The SD-tree searches faster than the signature tree", searching, below(1), "it takes %s as long", times)
	r.judge("It inserts faster", inserting, below(1), "it takes %s as long", times)
	return nil
}

// halves returns n queries that each have half the bits of some signature, and so a match.
func (r *runner) halves(file signature.File, n int) signature.File {
	queries := signature.NewFile(file.Width, n)
	for q := range n {
		bits := slices.Collect(file.At(r.rng.IntN(file.Len())).Bits())
		for _, i := range r.rng.Perm(len(bits))[:(len(bits)+1)/2] {
			queries.At(q).Set(bits[i])
		}
	}
	return queries
}

// singleLookUp returns the mean number of matches that the paper's rule finds.
func singleLookUp(index *sdtree.Index, n int, queries signature.File) (float64, error) {
	total := 0
	for q := range queries.Len() {
		found := signature.New(n)
		if _, err := index.EqualPrefix(sigindex.Query{Signature: queries.At(q)}, found); err != nil {
			return 0, err
		}
		total += found.Weight()
	}
	return float64(total) / float64(queries.Len()), nil
}
