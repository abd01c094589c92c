// Package search is the front door of sigsearch: it indexes a directory, and
// searches it with stems, phrases and BM25 ranking.
//
//	search.Update(ctx, dir, search.UpdateOptions{})
//	index, _ := search.Open(dir, search.OpenOptions{})
//	defer index.Close()
//	results, _ := index.Search(ctx, `"memory barrier" -x86`, search.Options{Limit: 10})
//
// The index is only a filter. A search first looks for files that have changed
// since the last [Update] and reads those directly, and it verifies in the real
// text whatever the index cannot settle. So the answer is that of reading every
// file as it is now, whichever engine filters, and even with no index at all.
//
// docs/search.md describes the query language.
package search

import (
	"fmt"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/writer"
	"github.com/sigsearch/sigsearch/internal/store"
)

// Errors to test for with [errors.Is].
var (
	// ErrCorrupt means that the index is damaged. [Update] repairs it.
	ErrCorrupt = store.ErrCorrupt
	// ErrTooNew means that a later release wrote the index.
	ErrTooNew = store.ErrTooNew
	// ErrLocked means that another writer, or another watcher, is at work.
	ErrLocked = writer.ErrLocked
	// ErrNoIndex means that the call needs an index, and there is none.
	ErrNoIndex = index.ErrNone
)

// A QueryError is a fault in what was asked: in the query or in its [Options].
type QueryError struct {
	Column  int // in characters from 1, or 0 if it is at no one place in the query
	Message string
}

func (e *QueryError) Error() string { return e.Message }

func queryErrorf(format string, args ...any) error {
	return &QueryError{Message: fmt.Sprintf(format, args...)}
}
