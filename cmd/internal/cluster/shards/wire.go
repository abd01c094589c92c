// Package shards answers from several folders, each served by a member on its own machine, as one index would.
//
// A ranked search takes two round trips. The members plan the query, and send their statistics. The client sends
// back the sum, each member ranks and verifies under that, and the client merges their files. A member keeps its
// plan and its view of the files between the two, so both are about the same files. See [retrieve.Shard].
//
// The client opens a stream with one request. The member writes items to it, the last of which has End set.
package shards

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"sync"

	"github.com/fxamacker/cbor/v2"

	"github.com/sigsearch/sigsearch/cmd/internal/backend"
	"github.com/sigsearch/sigsearch/cmd/internal/cluster"
	"github.com/sigsearch/sigsearch/cmd/internal/printer"
	"github.com/sigsearch/sigsearch/internal/retrieve"
	"github.com/sigsearch/sigsearch/internal/retrieve/grep"
	"github.com/sigsearch/sigsearch/internal/retrieve/rank"
	"github.com/sigsearch/sigsearch/search"
)

// A request has one field set. Every name starts with that of its shard, except in a Status.
type request struct {
	Search    *searchRequest     `cbor:",omitempty"`
	Grep      *grepRequest       `cbor:",omitempty"`
	PrintGrep *printRequest      `cbor:",omitempty"`
	Read      *backend.LineRange `cbor:",omitempty"`
	Suggest   *string            `cbor:",omitempty"`
	Status    bool               `cbor:",omitempty"`
	Describe  bool               `cbor:",omitempty"`
}

// A searchRequest is followed by the sum of the statistics, and then by each round.
type searchRequest struct {
	Query   string
	Options search.Options
}

type grepRequest struct {
	Pattern string
	Options search.GrepOptions
	Target  target
}

type printRequest struct {
	Grep   cluster.Grep
	Target target
}

// An item is one message of a member.
type item struct {
	End   bool     `cbor:",omitempty"`
	Error *failure `cbor:",omitempty"`

	// A search gives its Statistics, the Files of each round, and at the End its Summary.
	Statistics *rank.Statistics `cbor:",omitempty"`
	File       *rankedFile      `cbor:",omitempty"`
	Surveyed   bool             `cbor:",omitempty"` // ends a round that was a survey
	More       bool             `cbor:",omitempty"` // that round left out a match
	Summary    *search.Summary  `cbor:",omitempty"`

	// MidFile says that the next item of a grep continues the same file.
	MidFile     bool                `cbor:",omitempty"`
	Lines       []search.GrepLine   `cbor:",omitempty"`
	GrepSummary *search.GrepSummary `cbor:",omitempty"`
	Output      *printer.GrepOutput `cbor:",omitempty"`
	Faults      []*grep.FileError   `cbor:",omitempty"`
	Report      *grepReport         `cbor:",omitempty"`

	Excerpt    *backend.Excerpt `cbor:",omitempty"`
	Suggestion string           `cbor:",omitempty"`
	Status     *search.Status   `cbor:",omitempty"`
	Member     *cluster.Member  `cbor:",omitempty"`
}

// A rankedFile is a search.File that the client decodes only if it is among the best. A survey has just the score.
type rankedFile struct {
	_     struct{} `cbor:",toarray"`
	Score float64
	Data  []byte
}

type grepReport struct {
	Files, FilesRead, BytesRead, Indexed int64
	Plan                                 []string
	IndexError                           string
	Totals                               printer.GrepTotals
}

// A failure is a member's error, with as much of its type as the client's callers test for.
type failure struct {
	Message   string
	Mistake   bool // a search.QueryError
	Column    int
	NotServed bool
}

func newFailure(err error) *failure {
	f := &failure{Message: err.Error()}
	if mistake, ok := errors.AsType[*search.QueryError](err); ok {
		f.Mistake, f.Column = true, mistake.Column
	} else if name, ok := errors.AsType[notServedError](err); ok {
		f.NotServed, f.Message = true, string(name)
	}
	return f
}

// A notServedError is a name that no search would read. It does not reveal whether there is such a file.
type notServedError string

func (e notServedError) Unwrap() error { return fs.ErrNotExist }

func (e notServedError) Error() string {
	return fmt.Sprintf("%q is no file or folder that the cluster serves: a path starts with the name of a shard, "+
		"as `sigsearch cluster status` lists them", string(e))
}

// codecs are CBOR's, which unlike JSON keeps names and lines that are not UTF-8, and every bit of a score.
type codecs struct {
	encoder cbor.EncMode
	lenient cbor.DecMode
	// strict refuses an unknown field, so that an option of a later release is not passed over in silence.
	strict cbor.DecMode
}

var codec = sync.OnceValue(func() (c codecs) {
	// The options are valid. Maps are sorted since a second replica must write the same bytes as the first.
	c.encoder, _ = cbor.EncOptions{Sort: cbor.SortBytewiseLexical}.EncMode()
	opts := cbor.DecOptions{UTF8: cbor.UTF8DecodeInvalid, MaxArrayElements: math.MaxInt32}
	c.lenient, _ = opts.DecMode()
	opts.ExtraReturnErrors = cbor.ExtraDecErrorUnknownField
	c.strict, _ = opts.DecMode()
	return c
})

// A command is what a client sends.
type command interface {
	request | rank.Statistics | retrieve.Round
}

// writeItem writes the length of an item, and then the item.
func writeItem(w io.Writer, it item) error {
	data, err := codec().encoder.Marshal(&it)
	if err == nil {
		_, err = w.Write(append(binary.AppendUvarint(nil, uint64(len(data))), data...))
	}
	return err
}

var errGarbled = errors.New("its answer is not understood: install the same release everywhere")

// readItem is the reverse of writeItem. It uses buffer, which grows only with the bytes that really come.
func readItem(r *bufio.Reader, buffer *bytes.Buffer) (it item, err error) {
	buffer.Reset()
	size, err := binary.ReadUvarint(r)
	if err == nil {
		_, err = io.CopyN(buffer, r, int64(min(size, math.MaxInt64)))
	}
	if err == nil && codec().lenient.Unmarshal(buffer.Bytes(), &it) != nil {
		err = errGarbled
	}
	return it, err
}
