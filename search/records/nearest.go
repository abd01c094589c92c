package records

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/sigsearch/sigsearch/sigindex/stree"
	"github.com/sigsearch/sigsearch/signature"
)

// defaultK is the number of answers when nothing limits them.
const defaultK = 10

// Limits say which records count as near. The zero value asks for the ten nearest by Hamming distance.
type Limits struct {
	Metric stree.Metric
	K      int      // the most answers; 0 means 10 or, if Within is set, all
	Within *float64 // the greatest distance, if it is not nil
}

func (l Limits) validate() error {
	switch {
	case l.Metric < stree.Hamming || l.Metric > stree.Cosine:
		return fmt.Errorf("there is no metric %d: choose stree.Hamming, Jaccard or Cosine", l.Metric)
	case l.K < 0 || l.Within != nil && (*l.Within < 0 || math.IsNaN(*l.Within)):
		return errors.New("the limits K and Within must be 0 or more")
	}
	return nil
}

// A Target is what [File.Nearest] measures distances from: some records, which are left out of the answer,
// and some lists of items, each item written as a condition without wildcards.
type Target struct {
	Records   []int
	Items     [][]string
	Aggregate stree.Aggregate // of the distances from several
}

// NearStats counts what [File.Nearest] or [File.Pairs] did.
type NearStats struct {
	stree.Stats
	Records int // in the file that was searched
}

func (s *NearStats) add(work stree.Stats) {
	s.Pages += work.Pages
	s.Entries += work.Entries
	s.Sets += work.Sets
	s.Refined += work.Refined
}

// Nearest calls visit with the records nearest to a target, nearest first and
// ties by number.
func (f *File) Nearest(ctx context.Context, target Target, l Limits,
	visit func(r Record, distance float64) error,
) (stats NearStats, err error) {
	if err := l.validate(); err != nil {
		return stats, err
	} else if len(target.Records)+len(target.Items) == 0 {
		return stats, errors.New("the target is empty: give it Records or Items")
	}
	err = f.withSets(ctx, func(ix *index) error {
		stats = NearStats{Records: ix.records()}
		sets, err := f.targetSets(ctx, ix, target)
		if err != nil {
			return fmt.Errorf("%s: %w", f.name, err)
		}
		best := f.newCollector(l)
		defer best.close()
		err = ix.eachSetSegment(ctx, func(p *setSegment) error {
			radius, possible := best.radius(0, p.first)
			if !possible {
				return nil
			}
			q, err := p.query(sets, target, l.Metric)
			if err != nil {
				return err
			}
			neighbours, work, err := p.tree.Nearest(q, best.treeK(), radius)
			stats.add(work)
			for i := 0; err == nil && i < len(neighbours); i++ {
				err = best.add(ctx, stree.Pair{B: uint32(p.first) + neighbours[i].ID, Distance: neighbours[i].Distance})
			}
			return err
		})
		if err != nil {
			return err
		}
		var distance float64
		numbers := func(yield func(int) error) error {
			return best.each(ctx, func(p stree.Pair) error {
				distance = p.Distance
				return yield(int(p.B))
			})
		}
		return f.readRecords(ctx, ix, numbers, func(r Record) error { return visit(r, distance) })
	})
	return stats, err
}

// query returns what to ask the segment's tree for the records near some sets of distinct items.
func (p *setSegment) query(sets [][]string, target Target, metric stree.Metric) (stree.Query, error) {
	q, numbered := stree.Query{Metric: metric, Aggregate: target.Aggregate}, make([][]uint32, len(sets))
	for i, items := range sets {
		for j, item := range items {
			number, found, err := p.dictionary.find([]byte(item))
			if err != nil {
				return q, err
			} else if !found {
				number = uint32(p.items + j) // it still counts in every distance
			}
			numbered[i] = append(numbered[i], number)
		}
		slices.Sort(numbered[i])
		s := stree.Set{Signature: signature.New(p.width()), Size: len(items)}
		p.code(s.Signature, numbered[i])
		q.Sets = append(q.Sets, s)
	}
	for _, number := range target.Records {
		if id := number - 1 - p.first; id >= 0 && id < p.sets.len() {
			q.Exclude = append(q.Exclude, uint32(id))
		}
	}
	if !p.exact() {
		q.Shared = func(set int, record uint32) (int, error) { return p.shared(numbered[set], record) }
	}
	return q, nil
}

// targetSets returns the distinct items of each part of a target.
func (f *File) targetSets(ctx context.Context, ix *index, target Target) ([][]string, error) {
	var sets [][]string
	size := 0
	for _, number := range target.Records {
		if number < 1 || number > ix.records() {
			return nil, fmt.Errorf("there is no record %d: it has %d, counted from 1", number, ix.records())
		}
		items, err := ix.itemsOf(number - 1)
		if err != nil {
			return nil, err
		}
		for _, item := range items {
			size += len(item) + 32
		}
		if sets = append(sets, items); size > f.budget.recordSize {
			return nil, f.budget.exceeded("the records to compare with are too large")
		}
	}
	for _, texts := range target.Items {
		items, err := f.parseItems(ctx, ix, texts)
		if err != nil {
			return nil, err
		}
		sets = append(sets, items)
	}
	return sets, nil
}

// itemsOf returns the items of a record, which counts from 0.
func (ix *index) itemsOf(record int) ([]string, error) {
	defer ix.file.Release()
	p, err := ix.setSegment(ix.segmentOf(record))
	if err != nil {
		return nil, err
	}
	set, err := p.set(nil, uint32(record-p.first))
	items := make([]string, len(set))
	for i, number := range set {
		item, itemErr := p.dictionary.at(number)
		items[i], err = string(item), cmp.Or(err, itemErr)
	}
	return items, err
}

// parseItems returns the distinct items that some texts stand for.
func (f *File) parseItems(ctx context.Context, ix *index, texts []string) (items []string, err error) {
	if ix.records() == 0 {
		return nil, nil
	}
	for _, text := range texts {
		c, err := ix.parseCondition(ctx, text)
		ignores := func(path string) bool { return c.path != "" && matchesPath(path+".**", c.path) }
		switch {
		case err != nil:
			return nil, err
		case !c.literal:
			return nil, fmt.Errorf("%q is not one item: name a single field, without wildcards", text)
		case slices.ContainsFunc(ix.Ignored, ignores):
			continue
		case !ix.Format.isJSON():
			c.number = c.text
		}
		// It is taken as written if some record has it so, and else as a JSON number.
		written, item, found := appendItem(nil, c.path, c.text), []byte(nil), false
		for _, item = range [][]byte{written, appendItem(nil, c.path, c.number)} {
			if found, err = ix.has(ctx, item); err != nil {
				return nil, err
			} else if found {
				break
			}
		}
		if items = append(items, string(item)); !found {
			f.note(fmt.Sprintf("no record has the item %q", written))
		}
	}
	slices.Sort(items)
	return slices.Compact(items), nil
}

// has reports whether any record has an item.
func (ix *index) has(ctx context.Context, item []byte) (found bool, err error) {
	err = ix.eachSegment(ctx, func(segment int) (err error) {
		if !found {
			_, found, err = ix.dictionary(segment).find(item)
		}
		return err
	})
	return found, err
}
