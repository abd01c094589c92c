package retrieve

import (
	"strings"
	"sync"

	"github.com/sigsearch/sigsearch/internal/retrieve/rank"
	"github.com/sigsearch/sigsearch/internal/retrieve/verify"
	"github.com/sigsearch/sigsearch/sigindex"
)

// Detail is how much a search finds out about each file.
type Detail int

// The values are those of package search.
const (
	WithLines Detail = iota
	CountOnly
	PathsOnly
)

// Options are those of package search that steer the pipeline.
type Options struct {
	Limit, Offset           int
	CheckMore, SortByPath   bool
	Detail                  Detail
	MaxLines, Before, After int
	Explain                 bool
	OnePerFile              bool
	Part                    string
	PlainBM25               bool // evidence does not count
	Names                   bool // a file's path can match, as its text can
	Binary                  bool // binary files are read as text
}

// A Match is a file, or a part of one, that matches.
type Match struct {
	Folder     int    // among those searched
	Name       string // from its root
	Part       string // the message or member, if the file has those
	Score      float64
	ScoreParts []rank.Part // of the score, if it is to be explained

	// These are set unless the detail is PathsOnly.
	Title    string
	Size     int64
	Matching int // lines
	Lines    []verify.Line
}

// A Report says what a search did.
type Report struct {
	rank.Statistics
	More bool // files beyond the limit match
	// MinMatches and MaxMatches bound the number of files that match, if More is set.
	MinMatches, MaxMatches int
	// ReadWhole counts the files that no index had as they are, and ReadWholeBytes their text.
	ReadWhole      int
	ReadWholeBytes int64
	Skipped        []Skipped

	// The blocks of the indexes, those that the filter named, those that were
	// read, and those that were read and held no word of the query.
	Blocks, Candidates, Verified, FalseDrops int
	sigindex.Work
	// Expansions is the dictionary entries behind each atom of the first folder's query.
	Expansions []int
	Steps      []Step
	// As in plan.Plan, under that query.
	PairsTested, PairsPassed int

	mutex sync.Mutex // while workers run
}

func (r *Report) skip(skipped Skipped) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.Skipped = append(r.Skipped, skipped)
}

// A Skipped file or folder has no text to search.
type Skipped struct {
	Folder int    // as in a Match
	Name   string // from the root of its folder
	Part   string // if only this part of the file is skipped
	Reason string
	Fault  bool // see [IsFault]
	Named  bool // the user named it
}

// IsFault tells trouble, such as a broken or unreadable file, from a file that is merely binary.
func IsFault(reason string) bool { return !strings.HasPrefix(reason, "binary") }

// A Step is a part of the query, and the number of indexed files left after it.
type Step struct {
	Depth      int
	Operation  string
	Candidates int
}
