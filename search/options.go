package search

// The engines that need no building.
const (
	// Auto is the fastest engine that the index has.
	Auto = "auto"
	// Scan reads every file and uses no index.
	Scan = "scan"
)

// Detail is how much a search finds out about each file.
type Detail int

// Less detail is faster.
const (
	WithLines Detail = iota // the matching lines and their number
	CountOnly               // their number
	PathsOnly
)

// Options steer a search. The zero value finds every matching line of every
// matching file, best file first.
type Options struct {
	// Limit is the most files to return, and Offset the number of best ones to
	// pass over first. A zero Limit is none.
	Limit, Offset int
	// CheckMore sets [Summary.More], which may cost verifying further files.
	CheckMore bool
	// SortByPath orders by path the files that Limit and Offset chose by score.
	SortByPath bool

	Detail Detail
	// MaxLines is the most matching lines to return for a file: those with the
	// most parts of the query, and of those the first. Zero is no limit.
	MaxLines int
	// Before and After are lines of context around each of those lines. A line of
	// context that matches has its Matches too, and does not count against MaxLines.
	Before, After int

	// Any reads the query as plain language, and ranks the files that hold any
	// of its words.
	Any bool
	// WithinLine wants the whole query to hold on one line.
	WithinLine bool

	// Paths are the folders and files to search, in place of the opened one. If
	// there is an index, they must lie under its root. Scores depend on these
	// files alone.
	Paths []string
	// Globs choose among the files of the folders, as ripgrep's -g does.
	Globs []string
	// Hidden, NoIgnore and Follow include files that the [Settings] pass over.
	// Those are read whole, and not at all if the search is Cached.
	Hidden, NoIgnore, Follow bool

	// Engine is the filter: one of the index's, [Scan], or by default [Auto].
	// All give the same answer.
	Engine string
	// Cached skips the look for new and changed files. It may miss those, but
	// returns no file or line that does not match now.
	Cached bool
	// Explain fills in [Summary.Plan] and [Filter.Candidates].
	Explain bool
}

// A File is a file that matches.
type File struct {
	// Path continues the path that was searched, so it can be opened as it is.
	Path string
	// Name is the path from [Index.Root], with slashes.
	Name  string
	Score float64 // BM25
	Size  int64   // of its text, unless the detail is PathsOnly
	// Matching is the number of matching lines, unless the detail is PathsOnly. A
	// file that matches only by what it lacks has none.
	Matching int
	Lines    []Line
}

// A Line is a matching line, or if it has no Matches one of the context. For a
// file that is not plain UTF-8, it is a line of the decoded text.
type Line struct {
	Number  int64  // from 1
	Page    int    // from 1, in a PDF; otherwise 0
	Offset  int64  // of the line in the text
	Text    string // without its end
	End     string // "\n", "\r\n", or empty at the end of the text
	Matches []Span
}

// A Span is a range of bytes in a line's Text.
type Span struct{ Start, End int }

// Results are the files that a search found, and how it went.
type Results struct {
	Files []File
	Summary
}

// A Summary says how a search went.
type Summary struct {
	// More says that files beyond the Limit match, if [Options.CheckMore] is set.
	More bool
	// Searched is the number of files in scope, and SearchedBytes their text.
	Searched      int
	SearchedBytes int64
	// Unindexed is how many of them had to be read whole, and UnindexedBytes their text.
	Unindexed      int
	UnindexedBytes int64
	// Indexed says that there is an index; Watched, that a watcher vouched for it.
	Indexed, Watched bool
	// Skipped lists what the search itself could not read. [Index.Status] lists
	// what the index could not.
	Skipped []Skipped
	// Absent lists the words of the query, as typed, that are in no file in scope.
	Absent []string

	Filter Filter
	Plan   *Plan
}

// A Skipped file or folder has no text to search.
type Skipped struct {
	Name   string // from [Index.Root], with slashes
	Reason string
	// Fault tells trouble, such as a broken or unreadable file, from a binary file.
	Fault bool
	// Named says that it is one of the paths searched, and was not just found in one.
	Named bool
}

// A Filter says what the engine did.
type Filter struct {
	Engine string
	// Blocks is the size of the index, and Candidates how many of them the engine
	// named in the files that could match.
	Blocks, Candidates int
	// Verified is how many were rescanned in the real text, and FalseDrops how
	// many of those held no word of the query.
	Verified, FalseDrops            int
	SignaturesChecked, NodesVisited int
}

// A Plan says how a query was understood, and how it narrowed the indexed files.
type Plan struct {
	Query string // with terms for words, and all its brackets
	Terms []PlannedTerm
	Steps []Step
}

// A PlannedTerm is a word or pattern of the query.
type PlannedTerm struct {
	Written, Term string
	Stop          bool
	Weight        int // how many times it counts in the score
	Files         int // that hold it; known if it has weight
	Expansions    int // dictionary entries behind it, over all segments
}

// A Step is a part of the query, and the number of indexed files left after it.
type Step struct {
	Depth      int
	Operation  string
	Candidates int
}
