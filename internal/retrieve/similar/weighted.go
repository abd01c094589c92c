package similar

import (
	"bytes"
	"context"
	"iter"
	"slices"

	"github.com/sigsearch/sigsearch/internal/cpu/interrupt"
	"github.com/sigsearch/sigsearch/internal/cpu/parallel"
	"github.com/sigsearch/sigsearch/internal/cpu/portable"
	"github.com/sigsearch/sigsearch/inverted"
)

// weightUnit is the weight 1. Weights are integers, so that their sums do not depend on the order of the terms,
// and any split into segments gives the same answer.
const weightUnit = 1 << 12

// A weighting compares files by the tf-idf weights of their terms: (1 + ln count) × ln((N + 1) ÷ n), for a term
// that n of the N files with words have.
type weighting struct {
	files    int // N
	segments []indexedFiles

	// texts holds the files that had to be read, and numbers their terms and the query's.
	texts       collection
	queryCounts []uint32 // by those numbers
}

// rarity returns the weight of one occurrence of a term that so many files have. The query may have it alone.
func (w *weighting) rarity(files uint32) float64 {
	return weightUnit * portable.Log(float64(w.files+1)/float64(max(files, 1)))
}

func weight(count uint32, rarity float64) int {
	if count == 0 {
		return 0
	} else if count > 1 {
		rarity *= 1 + portable.Log(float64(count))
	}
	return 1 + int(rarity)
}

func (o *Overlap) addWeights(a, b int) { o.B, o.Shared = o.B+b*b, o.Shared+a*b }

// weightedOverlaps is [Files.overlaps] for terms with weights.
func (f *Files) weightedOverlaps(ctx context.Context, q Query) ([]Overlap, error) {
	var w weighting
	counts := make([][]uint32, f.count()) // of the terms of each file in w.texts
	err := f.eachTermSet(ctx, func(s indexedFiles) error {
		w.segments = append(w.segments, s)
		sizes, err := s.setSizes(ctx)
		for file := range s.inView.Bits() {
			w.files += int(min(sizes[file], 1))
		}
		return err
	}, func(number int, text termCounts) error {
		counts[number] = slices.Clone(text.counts)
		return w.texts.add(ctx, uint32(number), text.terms)
	})
	if err != nil {
		return nil, err
	}
	w.files += len(w.texts.sets)
	w.queryCounts = make([]uint32, len(w.texts.frequencies)+len(q))
	for term, count := range q {
		if w.queryCounts[w.texts.number([]byte(term))] = count; ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	all, err := w.indexedOverlaps(ctx, f.count())
	if err != nil {
		return nil, err
	}
	querySize, rarities := 0, make([]float64, len(w.texts.frequencies))
	for term, files := range w.texts.frequencies {
		rarities[term] = w.rarity(files)
		a := weight(w.queryCounts[term], rarities[term])
		querySize += a * a
	}
	err = parallel.Each(ctx, len(w.texts.sets), func(_, i int) error {
		s := w.texts.sets[i]
		for at, term := range s.terms {
			all[s.id].addWeights(weight(w.queryCounts[term], rarities[term]), weight(counts[s.id][at], rarities[term]))
		}
		return nil
	})
	for number := range all {
		all[number].A = querySize
	}
	return all, err
}

// indexedOverlaps sums the weights of the files in the segments, and adds those files to the frequencies of
// w.texts. The workers divide the terms by their first byte.
func (w *weighting) indexedOverlaps(ctx context.Context, files int) ([]Overlap, error) {
	sums := make([][]Overlap, parallel.Workers())
	for worker := range sums {
		sums[worker] = make([]Overlap, files)
	}
	err := parallel.EachOn(ctx, len(sums), 256, func(worker, initial int) error {
		return eachMergedPostings(ctx, w.segments, byte(initial), func(term []byte, p inverted.Postings) {
			frequency, queryCount := uint32(len(p.Files)), uint32(0)
			if number, known := w.texts.numbers[string(term)]; known {
				w.texts.frequencies[number] += frequency
				frequency, queryCount = w.texts.frequencies[number], w.queryCounts[number]
			}
			rarity := w.rarity(frequency)
			a := weight(queryCount, rarity)
			for i, file := range p.Files {
				sums[worker][file].addWeights(a, weight(p.Counts[i], rarity))
			}
		})
	})
	for _, part := range sums[1:] {
		for file, o := range part {
			sums[0][file].B += o.B
			sums[0][file].Shared += o.Shared
		}
	}
	return sums[0], err
}

// A termCursor goes through the terms of a segment in order.
type termCursor struct {
	indexedFiles
	term *inverted.Term // nil after the last
	next func() (*inverted.Term, error, bool)
}

// eachMergedPostings calls visit with each term that starts with a byte, and its postings in all the segments.
// Those hold the files that are in the view, as [Files] numbers them.
func eachMergedPostings(ctx context.Context, segments []indexedFiles, initial byte,
	visit func(term []byte, p inverted.Postings),
) (err error) {
	cursors := make([]termCursor, len(segments))
	for i, s := range segments {
		next, stop := iter.Pull2(interrupt.Seq(ctx.Err, s.index.Terms(string([]byte{initial}))))
		defer stop()
		cursors[i] = termCursor{indexedFiles: s, next: next}
		if cursors[i].term, err, _ = next(); err != nil {
			return err
		}
	}
	var least []byte
	var one, all inverted.Postings
	for {
		cursors = slices.DeleteFunc(cursors, func(c termCursor) bool { return c.term == nil })
		if len(cursors) == 0 {
			return nil
		}
		first := slices.MinFunc(cursors, func(a, b termCursor) int { return bytes.Compare(a.term.Text, b.term.Text) })
		least, all.Files, all.Counts = append(least[:0], first.term.Text...), all.Files[:0], all.Counts[:0]
		for i := range cursors {
			c := &cursors[i]
			if !bytes.Equal(c.term.Text, least) {
				continue
			}
			if err := c.term.ReadFiles(&one); err != nil {
				return err
			}
			for at, file := range one.Files {
				if c.inView.Has(int(file)) {
					all.Files, all.Counts = append(all.Files, uint32(c.first)+file), append(all.Counts, one.Counts[at])
				}
			}
			if c.term, err, _ = c.next(); err != nil {
				return err
			}
		}
		visit(least, all)
	}
}
