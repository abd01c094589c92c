package reproduce

import (
	"fmt"
	"math"

	"github.com/sigsearch/sigsearch/eval/internal/document"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/gtree"
	"github.com/sigsearch/sigsearch/sigindex/sequential"
	"github.com/sigsearch/sigsearch/sigindex/tree"
	"github.com/sigsearch/sigsearch/signature"
)

const queryWeight = "the query's weight"

// plainLoop is the scan as the papers knew it, without vector instructions.
type plainLoop struct{ signature.File }

func (p plainLoop) Search(q sigindex.Query, drops signature.Signature) (sigindex.Work, error) {
	query := q.Signature[0] // these files are one word wide
	for i, row := range p.Words {
		if row&query == query {
			drops.Set(i)
		}
	}
	return sigindex.Work{SignaturesChecked: len(p.Words)}, nil
}

func treeAgainstScan(r *runner) error {
	const width = 64
	n, queries := r.size(102_400), r.queries(200)
	r.Method = fmt.Sprintf("%s random signatures with %d of %d bits set, and %d random queries of each weight l. "+
		"The trees are balanced. The scan is the engine sequential, which compares eight signatures in a step; "+
		"the loop compares one at a time.",
		termtext.Number(n), width/2, width, queries)
	file := r.randomSignatures(n, width, width/2)
	indexes, err := allStored(file, sequential.Organisation(), tree.Organisation(), gtree.Organisation())
	if err != nil {
		return err
	}
	table := document.NewTable(1, "l", "Tree compares", "N/2^l", "N(1−l/2F)^log₂N", "gtree compares", "Scan µs",
		"Loop µs", "Tree µs", "gtree µs")
	var fewer, overBound, overLoop, overScan series
	for _, weight := range []int{2, 4, 8, 16, 24, 32, 48} {
		if err := r.step(fmt.Sprint("weight ", weight)); err != nil {
			return err
		}
		costs, err := r.containment(n, r.randomSignatures(queries, width, weight), append(indexes, plainLoop{file})...)
		if err != nil {
			return err
		}
		scan, binary, general, loop := costs[0], costs[1], costs[2], costs[3]
		bound := float64(n) * signature.BestLeafShare(float64(weight), n)
		balanced := float64(n) * signature.LeafShare(width, float64(weight), n)
		table.Add(fmt.Sprint(weight), whole(binary.compared), whole(bound), whole(balanced), whole(general.compared),
			figure(scan.micros), figure(loop.micros), figure(binary.micros), figure(general.micros))
		at := settingOf(queryWeight, weight)
		fewer.add(at, ratio(scan.compared, binary.compared))
		overBound.add(at, ratio(binary.compared, bound))
		overScan.add(at, ratio(scan.micros, binary.micros))
		overLoop.add(at, ratio(loop.micros, binary.micros))
	}
	r.tables = append(r.tables, table)
	r.judge("The tree beats the scan by an order of magnitude, in signatures compared",
		fewer, atLeast(10), "the scan compares %s as many", times)
	r.judge("It does so in time, against the loop", overLoop, atLeast(10), "the loop takes %s as long", times)
	r.judge("It does so in time, against the scan", overScan, atLeast(10), "the scan takes %s as long", times)
	r.judge("The tree compares at most N/2^l signatures", overBound, atMost(1), "it compares %s that many", times)
	return nil
}

func treeSpace(r *runner) error {
	n := r.size(102_400)
	r.Method = fmt.Sprintf("The stored tree over %s half-full signatures of each width F, beside the paper's "+
		"formula 9 for its own layout. This one spends 32 bits on each node, leaves included, and has no pointers.",
		termtext.Number(n))
	table := document.NewTable(1, "F", "File", "Tree", "Tree ÷ file", "Formula ÷ file")
	var measured, predicted series
	for _, width := range []int{64, 128, 256, 1536} {
		if err := r.step(fmt.Sprint("width ", width)); err != nil {
			return err
		}
		_, size, err := stored(tree.Organisation(), r.randomSignatures(n, width, width/2))
		if err != nil {
			return err
		}
		fileBits, formula := float64(n*width), float64(n)*math.Log2(float64(width))
		for level := 0; 1<<level <= n; level++ {
			formula += 2 * math.Exp2(float64(level)) * float64(level+1)
		}
		table.Add(fmt.Sprint(width), termtext.Bytes(int64(n*width/8)), termtext.Bytes(int64(size)),
			percent(8*float64(size)/fileBits), percent(formula/fileBits))
		measured.add(settingOf("F", width), 8*float64(size)/fileBits)
		predicted.add(settingOf("F", width), formula/fileBits)
	}
	r.tables = append(r.tables, table)
	r.judge("The tree takes about half the space of the file (read as at most 55%)",
		measured, atMost(0.55), "it takes %s", percent)
	r.judge("The paper's formula gives as much", predicted, atMost(0.55), "it gives %s", percent)
	return nil
}
