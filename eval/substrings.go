package eval

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/sigsearch/sigsearch/eval/internal/document"
	"github.com/sigsearch/sigsearch/eval/internal/stats"
	"github.com/sigsearch/sigsearch/eval/internal/substring"
	"github.com/sigsearch/sigsearch/internal/index/ngram"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/signature"
)

// Substrings compares the n-gram signatures that grep uses with an inverted index of the same n-grams, in roaring
// bitmaps, over the same pieces of the plain text files. Of a large folder it takes a sample.
type Substrings struct {
	Files   int              `json:"files"`
	Bytes   int64            `json:"bytes"`
	Pieces  int              `json:"pieces"`
	Indexes []SubstringIndex `json:"indexes"` // "signatures", then "roaring"
}

// A SubstringIndex is what was measured of one index of n-grams.
type SubstringIndex struct {
	Name         string              `json:"name"`
	Bytes        int64               `json:"bytes"`
	BuildSeconds float64             `json:"build_seconds"`
	Workloads    []SubstringWorkload `json:"workloads"`
}

// A SubstringWorkload is what an index did with strings of one length. Counts are of pieces, summed over the
// queries, and times are medians.
type SubstringWorkload struct {
	Length     int `json:"length"` // in characters
	Queries    int `json:"queries"`
	TrueDrops  int `json:"true_drops"`
	FalseDrops int `json:"false_drops"`
	Missed     int `json:"missed"`
	// PredictedFalseDrops is nil for the inverted index. Its false drops are the pieces that have all the n-grams
	// but not the string, and those of the signatures include them.
	PredictedFalseDrops *float64 `json:"predicted_false_drops"`
	Filter              float64  `json:"filter_us"`
	Total               float64  `json:"total_us"` // with a search of the candidates in memory
}

const (
	// These bound the memory and the time: the text is held, and searched whole for each query.
	maxSubstringText    = 128 << 20
	maxSubstringQueries = 50
)

// A substringBench holds the two indexes.
type substringBench struct {
	signatures *substring.Signatures
	inverted   *substring.Inverted
}

// measureSubstrings returns nil if there is no plain text.
func (c *comparison) measureSubstrings(ctx context.Context, t trial, progress func(float64)) (*Substrings, error) {
	progress(0)
	texts, err := substring.Load(ctx, t.listing.Files, t.settings.Corpus(), maxSubstringText)
	if err != nil || len(texts) == 0 {
		return nil, err
	}
	var b substringBench
	started := time.Now()
	if b.signatures, err = substring.NewSignatures(ctx, texts); err != nil {
		return nil, err
	}
	between := time.Now()
	if b.inverted, err = substring.NewInverted(ctx, b.signatures.Pieces); err != nil {
		return nil, err
	}
	result := &Substrings{Files: len(texts), Pieces: len(b.signatures.Pieces), Indexes: []SubstringIndex{
		{Name: "signatures", Bytes: int64(b.signatures.Bytes), BuildSeconds: between.Sub(started).Seconds()},
		{Name: "roaring", Bytes: int64(b.inverted.Bytes()), BuildSeconds: time.Since(between).Seconds()},
	}}
	for _, text := range texts {
		result.Bytes += int64(len(text))
	}
	runtime.GC() // now, and not during a timing
	lengths := []int{ngram.N, 6, 10, 16}
	for i, length := range lengths {
		progress(float64(1+i) / float64(1+len(lengths)))
		literals := substring.Draw(b.signatures.Pieces, length, min(c.Samples, maxSubstringQueries), c.Seed)
		workloads, err := b.run(ctx, literals)
		if err != nil {
			return nil, err
		}
		for j, w := range workloads {
			if w.Length = length; w.Queries > 0 {
				result.Indexes[j].Workloads = append(result.Indexes[j].Workloads, w)
			}
		}
	}
	return result, nil
}

// run puts some strings to the signatures and to the inverted index.
func (b substringBench) run(ctx context.Context, literals []string) (workloads [2]SubstringWorkload, err error) {
	var filters, totals [2][]float64
	predicted := 0.0
	for _, literal := range literals {
		// Searching every piece gives the truth, and the time to verify each candidate.
		matches, times := signature.New(len(b.signatures.Pieces)), make([]time.Duration, len(b.signatures.Pieces))
		for piece, text := range b.signatures.Pieces {
			started := time.Now()
			if bytes.Contains(text, []byte(literal)) {
				matches.Set(piece)
			}
			times[piece] = time.Since(started)
		}
		expected, err := b.predict(literal, matches)
		if predicted += expected; cmp.Or(err, ctx.Err()) != nil {
			return workloads, cmp.Or(err, ctx.Err())
		}
		searchInverted := func() ([]uint32, error) { return b.inverted.Search(literal) }
		for i, search := range []func() ([]uint32, error){b.signatures.Prepare(ctx, literal), searchInverted} {
			drops, filter, err := fastestOf(search)
			if err != nil {
				return workloads, err
			}
			total := filter
			for _, piece := range drops {
				total += times[piece]
			}
			workloads[i].count(drops, matches)
			filters[i], totals[i] = append(filters[i], 1e6*filter.Seconds()), append(totals[i], 1e6*total.Seconds())
		}
	}
	for i := range workloads {
		workloads[i].Filter, workloads[i].Total = stats.Quantile(filters[i], 0.5), stats.Quantile(totals[i], 0.5)
	}
	workloads[0].PredictedFalseDrops = &predicted
	return workloads, nil
}

func (w *SubstringWorkload) count(drops []uint32, matches signature.Signature) {
	found := len(filtered(drops, func(piece uint32) bool { return matches.Has(int(piece)) }))
	w.Queries++
	w.TrueDrops += found
	w.FalseDrops += len(drops) - found
	w.Missed += matches.Weight() - found
}

// fastestOf runs a search a few times, and returns its least time.
func fastestOf(search func() ([]uint32, error)) (drops []uint32, least time.Duration, err error) {
	var times [3]time.Duration
	for i := 0; i < len(times) && err == nil; i++ {
		started := time.Now()
		drops, err = search()
		times[i] = time.Since(started)
	}
	return drops, slices.Min(times[:]), err
}

// predict returns the expected false drops of the signatures. It takes each piece with its own width and number of
// n-grams, and with those of the string that it lacks.
func (b substringBench) predict(literal string, matches signature.Signature) (drops float64, err error) {
	lists, err := b.inverted.Lists(literal)
	for piece, width := range b.signatures.Widths {
		if matches.Has(piece) {
			continue
		}
		lacking := 0
		for _, list := range lists {
			if !list.Contains(uint32(piece)) {
				lacking++
			}
		}
		density := signature.Code{Width: width, Weight: 1}.ExpectedWeight(b.inverted.Distinct[piece]) / float64(width)
		drops += math.Pow(density, float64(lacking))
	}
	return drops, err
}

func (s *Substrings) missed() (pieces int) {
	if s == nil {
		return 0
	}
	for _, index := range s.Indexes {
		for _, w := range index.Workloads {
			pieces += w.Missed
		}
	}
	return pieces
}

func (s *Substrings) section() document.Section {
	if s == nil {
		return document.Section{}
	}
	sizes := document.NewTable(1, "index", "size", "of text", "build ms")
	drops := document.NewTable(2, "index", "length", "matches", "false drops", "predicted", "filter µs", "total µs")
	for _, index := range s.Indexes {
		share := shareOfText(index.Bytes, Corpus{Bytes: s.Bytes})
		sizes.Add(index.Name, termtext.Bytes(index.Bytes), share, figure(1000*index.BuildSeconds))
		label := index.Name
		for _, w := range index.Workloads {
			predicted := none
			if w.PredictedFalseDrops != nil {
				predicted = figure(stats.Ratio(*w.PredictedFalseDrops, float64(w.Queries)))
			}
			drops.Add(label, fmt.Sprint(w.Length), figure(stats.Ratio(w.TrueDrops+w.Missed, w.Queries)),
				figure(stats.Ratio(w.FalseDrops, w.Queries)), predicted, figure(w.Filter), figure(w.Total))
			label = ""
		}
	}
	text := fmt.Sprintf("The signatures that grep uses, beside an inverted index in roaring bitmaps. Both hold the "+
		"%d-grams of the same %s: %s of plain text in %s. The queries are strings of each length, drawn from the "+
		"text. Counts are mean pieces for one query, and times are medians. Total adds a search of the candidates in "+
		"memory. An inverted index has false drops too: the pieces with all the n-grams, but not the string.",
		ngram.N, termtext.Count(s.Pieces, "piece"), termtext.Bytes(s.Bytes), termtext.Count(s.Files, "file"))
	return document.Section{Title: "Substrings", Paragraphs: []string{text}, Tables: []document.Table{sizes, drops}}
}
