package eval

import (
	"context"
	"math"
	"slices"

	"github.com/sigsearch/sigsearch/eval/internal/collection"
	"github.com/sigsearch/sigsearch/internal/cpu/interrupt"
	"github.com/sigsearch/sigsearch/signature"
)

// An oracle knows the right answer to a query, and what theory expects of the
// signatures.
type oracle struct {
	truth  *collection.Truth
	code   signature.Code
	leaves int // distinct signatures

	termCounts []int       // the distinct numbers of terms that blocks have
	countIndex []int32     // for each block, an index into termCounts
	rates      [][]float64 // predicted, by the number of query words that a block lacks, then as termCounts
	held       []uint16    // for each block, how many of the query's terms it holds
}

// An expectation is a query's true matches, and what theory predicts for it.
type expectation struct {
	matches    signature.Signature
	others     int     // blocks that do not match
	falseDrops float64 // predicted
	// The predicted shares of a tree's leaves.
	leafShare, bestLeafShare float64
}

func newOracle(ctx context.Context, text *collection.Collection, truth *collection.Truth) *oracle {
	o := &oracle{truth: truth, code: text.Layout.Code, held: make([]uint16, len(text.Blocks))}
	o.leaves = countDistinct(ctx, text.Signatures)
	places := map[int]int32{}
	for i, block := range text.Blocks {
		terms := int(block.Terms)
		if text.Layout.Triplets {
			terms = equivalentTerms(o.code, text.Signatures.At(i).Weight())
		}
		if _, ok := places[terms]; !ok {
			places[terms], o.termCounts = int32(len(o.termCounts)), append(o.termCounts, terms)
		}
		o.countIndex = append(o.countIndex, places[terms])
	}
	return o
}

// equivalentTerms returns how many terms would set as many bits as a block's
// terms and letter triplets do.
func equivalentTerms(code signature.Code, weight int) int {
	if code.Weight == code.Width {
		return min(weight, 1)
	}
	width := float64(code.Width)
	clearBits := max(width-float64(weight), 0.01)
	return int(math.Round(math.Log(clearBits/width) / math.Log(1-float64(code.Weight)/width)))
}

func countDistinct(ctx context.Context, file signature.File) int {
	rows := make([]signature.Signature, file.Len())
	for i := range rows {
		rows[i] = file.At(i)
	}
	_ = interrupt.Sort(ctx.Err, rows, slices.Compare) // the first query returns ctx's error
	return len(slices.CompactFunc(rows, slices.Equal))
}

// expect predicts each block from its own number of terms, and from how many of
// the query's it lacks: a word that a block holds cannot keep it out.
func (o *oracle) expect(terms []string) expectation {
	clear(o.held)
	query := signature.New(o.code.Width)
	for _, term := range terms {
		o.code.Add(query, signature.Hash([]byte(term)))
		for _, block := range o.truth.BlocksOf[term] {
			o.held[block]++
		}
	}
	for len(o.rates) <= len(terms) {
		rates := make([]float64, len(o.termCounts))
		for i, count := range o.termCounts {
			rates[i] = o.code.FalseDropRate(count, len(o.rates))
		}
		o.rates = append(o.rates, rates)
	}
	weight := float64(query.Weight())
	e := expectation{
		matches:       signature.New(len(o.held)),
		leafShare:     signature.LeafShare(o.code.Width, weight, o.leaves),
		bestLeafShare: signature.BestLeafShare(weight, o.leaves),
	}
	for block := range o.truth.Known.Bits() {
		if lacking := len(terms) - int(o.held[block]); lacking == 0 {
			e.matches.Set(block)
		} else {
			e.others++
			e.falseDrops += o.rates[lacking][o.countIndex[block]]
		}
	}
	return e
}
