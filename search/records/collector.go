package records

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"sort"

	"github.com/sigsearch/sigsearch/internal/cpu/interrupt"
	"github.com/sigsearch/sigsearch/sigindex/stree"
)

// pairSize is the bytes of a pair in a temporary file.
const pairSize = 16

// A collector merges the answers of the segments, and keeps the first k. Those that do not fit in memory go to a
// temporary file in sorted runs, which are merged as they are given. A neighbour is a pair whose A is 0.
type collector struct {
	file   *File
	metric stree.Metric
	k      int
	last   stree.Pair // no pair after this is among the answers

	pairs   []stree.Pair
	spill   *os.File
	runs    []int // the number of pairs in each run in spill
	pending int   // how many pairs are still to be added before last is brought up to date
}

// newCollector returns an empty collector, which the caller must close.
func (f *File) newCollector(l Limits) *collector {
	k, within := cmp.Or(l.K, defaultK), float64(stree.Unlimited)
	if l.Within != nil {
		k, within = cmp.Or(l.K, math.MaxInt), *l.Within
	}
	last := stree.Pair{A: math.MaxUint32, B: math.MaxUint32, Distance: within}
	return &collector{file: f, metric: l.Metric, k: k, last: last, pending: k}
}

func (c *collector) close() { removeTemp(c.spill) }

func comparePairs(a, b stree.Pair) int {
	if a.Distance != b.Distance {
		return cmp.Compare(a.Distance, b.Distance)
	}
	return cmp.Compare(uint64(a.A)<<32|uint64(a.B), uint64(b.A)<<32|uint64(b.B))
}

// treeK is k as an SG-tree takes it.
func (c *collector) treeK() int { return min(c.k, stree.Unlimited) }

// radius returns the greatest distance at which the records a and b, or later ones, could
// be among the answers, and whether there is any.
func (c *collector) radius(a, b int) (radius float64, possible bool) {
	if radius = c.last.Distance; comparePairs(c.last, stree.Pair{A: uint32(a), B: uint32(b), Distance: radius}) < 0 {
		radius = math.Nextafter(radius, -1) // they would lose a tie
	}
	return radius, radius >= 0
}

func (c *collector) add(ctx context.Context, p stree.Pair) error {
	if comparePairs(p, c.last) > 0 {
		return nil
	}
	c.pairs = append(c.pairs, p)
	if c.pending--; c.pending == 0 {
		// Finding the kth pair after every few new ones would cost more than the tighter radius saves.
		c.pending = 1 + c.k/4
		if err := c.each(ctx, func(p stree.Pair) error { c.last = p; return nil }); err != nil {
			return err
		}
	}
	if len(c.pairs) >= c.file.budget.answers {
		return c.writeRun(ctx)
	}
	return nil
}

func (c *collector) writeRun(ctx context.Context) (err error) {
	if c.spill == nil {
		c.spill, err = c.file.createTemp()
	}
	if err = cmp.Or(err, interrupt.Sort(ctx.Err, c.pairs, comparePairs)); err != nil {
		return err
	}
	w := bufio.NewWriterSize(c.spill, chunkSize)
	for _, p := range c.pairs {
		b := binary.LittleEndian.AppendUint64(w.AvailableBuffer(), uint64(p.A)<<32|uint64(p.B))
		_, _ = w.Write(binary.LittleEndian.AppendUint64(b, math.Float64bits(p.Distance))) // Flush reports the error
	}
	c.runs, c.pairs = append(c.runs, len(c.pairs)), c.pairs[:0]
	if err := w.Flush(); err != nil {
		return fmt.Errorf("the answers cannot be sorted on disk: %w; free some space, or ask for fewer", err)
	}
	return nil
}

// each calls visit with the answers, nearest first and ties by number.
func (c *collector) each(ctx context.Context, visit func(stree.Pair) error) error {
	if c.spill != nil {
		if err := c.writeRun(ctx); err != nil {
			return err
		}
		return c.merge(ctx, visit)
	}
	err := interrupt.Sort(ctx.Err, c.pairs, comparePairs)
	c.pairs = c.pairs[:min(len(c.pairs), c.k)]
	for i := 0; err == nil && i < len(c.pairs); i++ {
		err = cmp.Or(visit(c.pairs[i]), ctx.Err())
	}
	return err
}

// A cursor is the next pair of a run, and the rest of it.
type cursor struct {
	pair stree.Pair
	rest *bufio.Reader
}

func (c *collector) merge(ctx context.Context, visit func(stree.Pair) error) (err error) {
	var cursors []cursor // with the first pair last
	var b [pairSize]byte
	advance := func(run *bufio.Reader) error {
		if _, err := io.ReadFull(run, b[:]); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		numbers, distance := binary.LittleEndian.Uint64(b[:]), binary.LittleEndian.Uint64(b[8:])
		p := stree.Pair{A: uint32(numbers >> 32), B: uint32(numbers), Distance: math.Float64frombits(distance)}
		at := sort.Search(len(cursors), func(i int) bool { return comparePairs(cursors[i].pair, p) < 0 })
		cursors = slices.Insert(cursors, at, cursor{p, run})
		return ctx.Err()
	}
	for i, start := 0, int64(0); err == nil && i < len(c.runs); i++ {
		size := int64(c.runs[i]) * pairSize
		err, start = advance(bufio.NewReader(io.NewSectionReader(c.spill, start, size))), start+size
	}
	for given := 0; err == nil && given < c.k && len(cursors) > 0; given++ {
		first := cursors[len(cursors)-1]
		cursors = cursors[:len(cursors)-1]
		err = cmp.Or(visit(first.pair), advance(first.rest))
	}
	return err
}
