package eval

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"

	"github.com/sigsearch/sigsearch/eval/internal/collection"
	"github.com/sigsearch/sigsearch/internal/cpu/interrupt"
	"github.com/sigsearch/sigsearch/internal/index/engines"
	"github.com/sigsearch/sigsearch/inverted"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/gtree"
	"github.com/sigsearch/sigsearch/signature"
)

// A filter is an engine's stored form, held in memory and ready to search.
type filter struct {
	Engine
	coding coding
	search searchFunc
}

// A coding says what can be predicted of a filter's false drops.
type coding int

const (
	exact      coding = iota // it has no false drops
	sharedCode               // the theory of superimposed coding predicts them
	ownCode                  // the engine has a code of its own, so there is no prediction
)

// A builder makes filters from a collection. It writes the rows that several engines share only once.
type builder struct {
	*collection.Collection
	rows     sigindex.Memory
	rowsTime time.Duration
}

func buildFilters(
	ctx context.Context, text *collection.Collection, t trial, progress progressRange,
) ([]*filter, error) {
	b := builder{Collection: text}
	started := time.Now()
	var rows bytes.Buffer
	if err := sigindex.WriteRows(interrupt.Writer(ctx.Err, &rows), text.Signatures); err != nil {
		return nil, err
	}
	b.rows, b.rowsTime = rows.Bytes(), time.Since(started)

	var filters []*filter
	for i, name := range t.settings.Engines {
		progress.step(i, len(t.settings.Engines)).doing("building " + name)(0)
		runtime.GC() // so that no engine pays for the garbage of the one before
		f, err := b.build(ctx, name, t)
		if err != nil {
			return nil, fmt.Errorf("engine %s: %w", name, err)
		}
		filters = append(filters, f)
	}
	return filters, nil
}

func (b builder) build(ctx context.Context, name string, t trial) (*filter, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	engine, _ := engines.Named(name)
	if engine.Organisation == nil {
		return b.inverted(ctx)
	}
	organisation := *engine.Organisation
	if withBits := gtree.WithBits(t.nodeBits); name == withBits.Name {
		organisation = withBits
	}
	f, err := b.organisation(ctx, organisation)
	if err == nil && organisation.New != nil && !t.inSweep {
		f.Updates, err = timeUpdates(ctx, organisation, b.Signatures)
	}
	return f, err
}

func (b builder) inverted(ctx context.Context) (*filter, error) {
	var stored, bare bytes.Buffer
	entries := interrupt.Seq(ctx.Err, b.Entries)
	started := time.Now()
	if err := inverted.Write(&stored, entries, len(b.Blocks), b.Files); err != nil {
		return nil, err
	}
	took := time.Since(started) + b.EntriesTime
	index, err := inverted.Open(sigindex.Memory(stored.Bytes()), len(b.Blocks), b.Files)
	if err != nil {
		return nil, err
	}
	err = inverted.Write(&bare, withoutCounts(entries), len(b.Blocks), b.Files)
	size, ranking := int64(stored.Len()), int64(stored.Len()-bare.Len())
	return &filter{
		Engine: Engine{Name: engines.Inverted, Bytes: size, RankingBytes: ranking, BuildSeconds: took.Seconds()},
		coding: exact,
		search: func(terms []string, drops signature.Signature) (sigindex.Work, error) {
			return sigindex.Work{}, index.Intersect(terms, drops)
		},
	}, err
}

// withoutCounts strips the entries to terms and blocks, which is all that a signature file knows.
func withoutCounts(entries inverted.Entries) inverted.Entries {
	return func(yield func(*inverted.Entry, error) bool) {
		for entry, err := range entries {
			if err == nil {
				entry = &inverted.Entry{
					Term: entry.Term, Blocks: entry.Blocks, Forms: []inverted.Form{{Word: entry.Term}},
				}
			}
			if !yield(entry, err) {
				return
			}
		}
	}
}

func (b builder) organisation(ctx context.Context, o sigindex.Organisation) (*filter, error) {
	var stored bytes.Buffer
	var entriesErr error
	source := sigindex.Source{Code: b.Layout.Code, Blocks: len(b.Blocks), Signatures: b.Signatures, Checkpoint: ctx.Err}
	source.Terms = func(yield func(uint64, []uint32) bool) {
		for entry, err := range b.Entries {
			if entriesErr = err; err != nil {
				return
			}
			if !b.Layout.Language.IsStop(string(entry.Term)) && !yield(signature.Hash(entry.Term), entry.Blocks) {
				return
			}
		}
	}
	started := time.Now()
	if err := o.Build(interrupt.Writer(ctx.Err, &stored), source); err != nil || entriesErr != nil {
		return nil, errors.Join(err, entriesErr)
	}
	took, size := time.Since(started), stored.Len()

	f := &filter{coding: sharedCode}
	var rows sigindex.Data
	switch o.Input {
	case sigindex.SharedRows:
		rows, took, size = b.rows, took+b.SignatureTime+b.rowsTime, size+len(b.rows)
	case sigindex.OwnCopy:
		took += b.SignatureTime
	case sigindex.Terms:
		f.coding, took = ownCode, took+b.EntriesTime
	}
	index, err := o.Open(sigindex.Memory(stored.Bytes()), rows)
	f.Engine = Engine{Name: o.Name, Bytes: int64(size), BuildSeconds: took.Seconds()}
	f.search = searchOf(index, b.Layout.Code, f.coding)
	return f, err
}

// A searchFunc sets in drops the blocks that may hold all the terms.
type searchFunc func(terms []string, drops signature.Signature) (sigindex.Work, error)

// searchOf returns a search that also codes the query. That is timed, because so is
// the inverted index's look-up in its dictionary.
func searchOf(index sigindex.Index, code signature.Code, c coding) searchFunc {
	q := sigindex.Query{Signature: signature.New(code.Width)}
	return func(terms []string, drops signature.Signature) (sigindex.Work, error) {
		clear(q.Signature)
		q.Terms = q.Terms[:0]
		for _, term := range terms {
			hash := signature.Hash([]byte(term))
			if q.Terms = append(q.Terms, hash); c == sharedCode {
				code.Add(q.Signature, hash)
			}
		}
		return index.Search(q, drops)
	}
}
