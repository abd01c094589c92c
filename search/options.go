package search

import "github.com/sigsearch/sigsearch/internal/files/filetype"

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

// A Ranking is a way to score files.
type Ranking string

// The rankings. The zero value is RankAbout.
const (
	// RankAbout adds to BM25 the evidence that a file is about the query: its name and folders, its title,
	// headings and opening text, and a definition of a name. Tests, vendored and generated files count for less.
	RankAbout Ranking = "about"
	// RankBM25 is BM25 of the text alone.
	RankBM25 Ranking = "bm25"
)

// Options configure a search. The zero value finds every matching line of every
// matching file, best file first.
type Options struct {
	// Limit is the most files to return, and Offset the number of best ones to
	// pass over first. A zero Limit is none.
	Limit, Offset int
	// CheckMore sets [Summary.More] and [Summary.Total], which may cost verifying further files.
	CheckMore bool
	// SortByPath orders by path the files that Limit and Offset chose by score.
	SortByPath bool
	// OnePerFile returns only the best message of a mailbox or member of an archive, so that no path comes twice.
	OnePerFile bool
	// Part, if not empty, returns only the documents with this [File.Part].
	Part string

	Detail Detail
	// MaxLines is the most matching lines to return for a file. They cover the query's words between
	// them, the rarest first, and a definition comes before a use. Zero is no limit.
	MaxLines int
	// Before and After are lines of context around each of those lines. A line of
	// context that matches has its Matches too, and does not count against MaxLines.
	Before, After int

	// Any reads the query as plain language, and ranks the files that hold any
	// of its words.
	Any bool
	// WithinLine wants the whole query to hold on one line.
	WithinLine bool
	// Prefix is for search as you type. The word that ends the query also matches any word that starts with it,
	// unless it is negated, and open quotes and brackets are closed.
	Prefix bool
	// Names lets a file's name and folders match, as its text does. A file that matches only
	// by them has no lines. It cannot be combined with WithinLine.
	Names bool
	// Rank is how files are scored.
	Rank Ranking

	// Paths are the folders and files to search, in place of the opened one. If
	// there is an index, they must lie under its root. Scores depend on these
	// files alone.
	Paths []string
	// Globs choose among the files of the folders, as ripgrep's -g does.
	Globs []string
	// Types keeps the files of these [FileTypes], and drops those of a type whose name follows a !, as ripgrep's
	// -t and -T do. A file must pass both Globs and Types.
	Types []string
	// Under keeps the files whose [File.Name] lies in this folder. Unlike Paths it can only narrow a search,
	// so it may come from anyone.
	Under string
	// Hidden, NoIgnore and Follow include files that the [Settings] pass over.
	// Those are read whole, and not at all if the search is Cached.
	Hidden, NoIgnore, Follow bool
	// Binary reads as text the files that count as binary, such as a log with a stray zero byte.
	// Unless the [Settings] include them, they are read whole. It does not apply inside mail and archives.
	Binary bool

	// Engine is the filter: one of the index's, [Scan], or by default [Auto].
	// All give the same answer.
	Engine string
	// Cached skips the check for new and changed files. It may miss those, but
	// returns no file or line that does not match now.
	Cached bool
	// Explain fills in [Summary.Plan], [File.ScoreParts] and [Filter.Candidates].
	Explain bool
}

// A FileType is a kind of file for [Options.Types], known by the file's name.
type FileType struct {
	Name  string
	Globs []string
}

// FileTypes returns the known types, in the order of their names.
func FileTypes() (types []FileType) {
	for _, t := range filetype.All() {
		types = append(types, FileType(t))
	}
	return types
}
