package search

import (
	"iter"
	"slices"
	"time"

	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/retrieve"
)

// A File is a file that matches, or one message or member of it.
type File struct {
	// Path continues the path that was searched, so it can be opened as it is.
	Path string
	// Name is the path from [Index.Root], with slashes.
	Name string
	// Part names a message by its date, sender and subject, or a member of an archive by its path there. The other
	// fields are then about that part alone. It is unique within the file, and empty for any other document.
	Part  string
	Score float64 // see [Ranking]
	// ScoreParts add up to the Score, if [Options.Explain] is set.
	ScoreParts []ScorePart
	// Title is the one that the document gives itself, if any, unless the detail is PathsOnly.
	Title string
	Size  int64 // of its text, unless the detail is PathsOnly
	// Matching is the number of matching lines, unless the detail is PathsOnly. A
	// file that matches only by what it lacks has none.
	Matching int
	Lines    []Line
}

// A ScorePart is what one word of the query adds to a score from one source.
type ScorePart struct {
	Word string // as typed; empty for a demotion
	// Source is "text", "name", "folder", "title", "heading", "opening" or "definition". Or it is
	// "demotion", which takes away from a test, a vendored or a generated file.
	Source string
	Score  float64
}

// A Line is a matching line, or if it has no Matches one of the context. For a
// file that is not plain UTF-8, it is a line of the decoded text.
type Line struct {
	Number  int64    // from 1
	Page    int      // from 1, in a PDF; otherwise 0
	Section *Section // in a workbook, presentation or notebook; otherwise nil
	Offset  int64    // of the line in the text
	Text    string   // without its end
	End     string   // "\n", "\r\n", or empty at the end of the text
	Matches []Span
}

// A Section is the sheet, slide or notebook cell that a line is in. Its lines may share it.
type Section struct {
	Kind   string `json:"kind"`           // "sheet", "slide" or "cell"
	Number int    `json:"number"`         // from 1
	Name   string `json:"name,omitempty"` // of a sheet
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
	// Total is how many files match in all, if More is set. Each message and member counts.
	Total CountRange
	// Searched is the number of files in scope, where each message and member counts, and SearchedBytes their text.
	Searched      int
	SearchedBytes int64
	// Unindexed is how many of them had to be read whole, and UnindexedBytes their text.
	Unindexed      int
	UnindexedBytes int64
	// Indexed says that there is an index; Watched, that a watcher confirmed it to be current.
	Indexed, Watched bool
	// CheckTime is how long it took to check the indexed files for changes, where a watcher could have done that.
	CheckTime time.Duration
	// Skipped lists what the search itself could not read. [Index.Status] lists
	// what the index could not.
	Skipped []Skipped
	// LeftOut says where else a match might be. It is set only if nothing matched.
	LeftOut LeftOut
	// Absent lists the words of the query, as typed, that are in no file in scope.
	Absent []string
	// Present lists its other words that count in a score.
	Present []string

	Filter Filter
	Plan   *Plan
}

// A CountRange bounds the number of matching files. That is exact, with Min equal to Max, unless files
// would have to be read to learn it, as for a phrase.
type CountRange struct{ Min, Max int }

// LeftOut is what lies in the scope of a search, and needs another option to be searched.
type LeftOut struct {
	// BinaryFiles is the number of files that [Options.Binary] would read.
	BinaryFiles int
	// FoldersWithLinks lists the folders that hold symbolic links to folders, which [Options.Follow] would enter.
	// They are named from [Index.Root], which is "" itself. A Cached search finds none.
	FoldersWithLinks []string
}

// A Skipped file or folder has no text to search.
type Skipped struct {
	Name   string // from [Index.Root], with slashes
	Part   string // if only a message, attachment or member of the file is skipped, its name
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
	// PairsTested is how many blocks had two neighbours in a phrase, summed over all such pairs, and PairsPassed
	// how many of those may have them in a row by their pair signatures.
	PairsTested, PairsPassed int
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

func (r *Results) collect(files iter.Seq2[File, error]) (*Results, error) {
	const usualFiles = 10
	for file, err := range files {
		if err != nil {
			return nil, err
		}
		if r.Files == nil {
			r.Files = make([]File, 0, usualFiles)
		}
		r.Files = append(r.Files, file)
	}
	return r, nil
}

func newFile(path string, match *retrieve.Match) File {
	file := File{Path: path, Name: match.Name, Part: match.Part, Score: match.Score}
	file.Title, file.Size, file.Matching = match.Title, match.Size, match.Matching
	for _, part := range match.ScoreParts {
		file.ScoreParts = append(file.ScoreParts, ScorePart(part))
	}
	file.Lines = slices.Grow(file.Lines, len(match.Lines))
	spans := make([]Span, 0, len(match.Lines)) // shared, to spare an allocation for each line
	for _, l := range match.Lines {
		line, first := Line{Number: l.Number, Page: l.Page, Offset: l.Offset, Text: l.Text, End: l.End}, len(spans)
		line.Section = (*Section)(l.Section)
		for _, span := range l.Spans {
			spans = append(spans, Span{int(span.Start), int(span.End)})
			line.Matches = slices.Clip(spans[first:])
		}
		file.Lines = append(file.Lines, line)
	}
	return file
}

// fill sets what the pipeline reports. The engine and the query are the first folder's.
func (s *Summary) fill(folders []retrieve.Folder, report *retrieve.Report) {
	s.More, s.Searched, s.SearchedBytes = report.More, report.Files, report.Bytes
	s.Total = CountRange{report.MinMatches, report.MaxMatches}
	s.Unindexed, s.UnindexedBytes = report.ReadWhole, report.ReadWholeBytes
	s.Filter = Filter{
		Engine: folders[0].Engine, Blocks: report.Blocks, Candidates: report.Candidates,
		Verified: report.Verified, FalseDrops: report.FalseDrops,
		SignaturesChecked: report.SignaturesChecked, NodesVisited: report.NodesVisited,
	}
	for _, skipped := range report.Skipped {
		s.Skipped = append(s.Skipped, Skipped{skipped.Name, skipped.Part, skipped.Reason, skipped.Fault, skipped.Named})
	}
	sortByName(s.Skipped)

	q := folders[0].Query
	s.Absent, s.Present = q.SplitByPresence(report.DocumentFrequency)
	if report.Expansions != nil {
		s.Plan = &Plan{Query: q.String(), PairsTested: report.PairsTested, PairsPassed: report.PairsPassed}
		for _, step := range report.Steps {
			s.Plan.Steps = append(s.Plan.Steps, Step(step))
		}
	}
	for i, atom := range q.Atoms {
		files := report.DocumentFrequency[atom.Key]
		if s.Plan != nil {
			s.Plan.Terms = append(s.Plan.Terms, PlannedTerm{
				Written: atom.Written, Term: atom.String(), Stop: atom.Stop,
				Weight: atom.QueryFrequency, Files: files, Expansions: report.Expansions[i],
			})
		}
	}
}

// newSkipped converts entries that could not be read, and sorts them.
func newSkipped(entries []walk.Skipped) (skipped []Skipped) {
	for _, entry := range entries {
		skipped = append(skipped, newSkippedFile(entry.Name, entry.Reason))
	}
	sortByName(skipped)
	return skipped
}

func newSkippedFile(name, reason string) Skipped {
	return Skipped{Name: name, Reason: reason, Fault: retrieve.IsFault(reason)}
}

func sortByName(skipped []Skipped) {
	slices.SortStableFunc(skipped, func(a, b Skipped) int { return index.ComparePaths(a.Name, b.Name) })
}
