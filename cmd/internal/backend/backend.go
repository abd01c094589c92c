// Package backend is where the answers of a long-running command come from. The HTTP server and the MCP server
// each work on a [Backend], and so need not know whether that is one folder, all of a user's, or a cluster.
package backend

import (
	"context"
	"iter"

	"github.com/sigsearch/sigsearch/search"
)

// A Backend answers for a set of files, and is safe for concurrent use.
//
// It knows each file by a name with slashes, which is the Name of its results, and what Options.Under, Read and
// Similar take. Names may come from anyone: that of a file that no search would read gives [io/fs.ErrNotExist].
// Callers leave Options.Paths empty.
type Backend interface {
	// Run keeps the answers current until ctx ends; then it returns nil. It calls ready once, when the first
	// index is built. The other methods answer before that too, but may have to read every file.
	Run(ctx context.Context, ready func()) error
	// Health returns nil if Run is doing its work, and otherwise why not, without naming a file.
	Health(ctx context.Context) error
	// Close releases the backend after Run has returned.
	Close() error

	// Read returns lines of a file's decoded text. [ReadLines] does that for an index.
	Read(ctx context.Context, want LineRange) (*Excerpt, error)
	// Similar returns the files that are most like the one with a name.
	Similar(ctx context.Context, name string, opts search.SimilarOptions) ([]search.Neighbour, error)

	// These do what the methods of [search.Index] do. The Status of several folders has their sums, and no Root.

	Stream(ctx context.Context, query string, opts search.Options, sum *search.Summary) iter.Seq2[search.File, error]
	Grep(
		ctx context.Context, pattern string, opts search.GrepOptions, sum *search.GrepSummary,
	) iter.Seq2[search.GrepLine, error]
	Suggest(ctx context.Context, word string) (string, error)
	Status(ctx context.Context) (*search.Status, error)
}

// failing returns a stream that holds only an error.
func failing[T any](err error) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		var none T
		yield(none, err)
	}
}
