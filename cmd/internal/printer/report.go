package printer

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/search"
)

// Stats prints for people what a search did.
func Stats(w io.Writer, s search.Summary, files int, elapsed time.Duration) {
	f, count := s.Filter, termtext.Count
	fmt.Fprintf(w, "\n%s shown of %s searched (%s)\n",
		termtext.Number(files), count(s.Searched, "file"), termtext.Bytes(s.SearchedBytes))
	fmt.Fprintf(w, "%s read whole (%s)\n", count(s.Unindexed, "file"), termtext.Bytes(s.UnindexedBytes))
	fmt.Fprintf(w, "engine %s: %s, %s, %s verified, %s\n", f.Engine, count(f.Blocks, "block"),
		count(f.Candidates, "candidate"), termtext.Number(f.Verified), count(f.FalseDrops, "false drop"))
	if f.SignaturesChecked+f.NodesVisited > 0 {
		fmt.Fprintf(w, "%s checked, %s visited\n",
			count(f.SignaturesChecked, "signature"), count(f.NodesVisited, "node"))
	}
	if s.Watched {
		fmt.Fprintln(w, "no check for changed files was needed, as a watcher is running")
	}
	fmt.Fprintf(w, "%.6f seconds\n", elapsed.Seconds())
}

// Plan prints how a query was understood and narrowed down.
func Plan(w io.Writer, s search.Summary) {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "query: %s\n\nword\tterm\tfiles\tnotes\n", termtext.Safe(s.Plan.Query))
	for _, term := range s.Plan.Terms {
		files, notes := termtext.Number(term.Files), []string{}
		if term.Stop {
			notes = append(notes, "stop word")
		}
		if term.Weight == 0 {
			files, notes = "", append(notes, "does not score")
		} else if term.Weight > 1 {
			notes = append(notes, "scores "+termtext.Count(term.Weight, "time"))
		}
		if strings.ContainsAny(term.Term, "*~") {
			notes = append(notes, termtext.Count(term.Expansions, "dictionary term"))
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", termtext.Safe(term.Written), term.Term, files, strings.Join(notes, ", "))
	}
	fmt.Fprintf(table, "\nstep\tremaining\nfiles in scope\t%s\n", termtext.Count(s.Searched, "file"))
	for _, step := range s.Plan.Steps {
		indent := strings.Repeat("  ", step.Depth)
		fmt.Fprintf(table, "%s%s\t%s\n", indent, termtext.Safe(step.Operation), termtext.Count(step.Candidates, "file"))
	}
	f, count := s.Filter, termtext.Count
	if p := s.Plan; p.PairsTested > 0 {
		fmt.Fprintf(table, "pair signatures\t%s of %s\n", termtext.Number(p.PairsPassed), count(p.PairsTested, "block"))
	}
	fmt.Fprintf(table, "filter with %s\t%s of %s\n", f.Engine, termtext.Number(f.Candidates), count(f.Blocks, "block"))
	fmt.Fprintf(table, "verify\t%s, of them %s\n", count(f.Verified, "block"), count(f.FalseDrops, "false drop"))
	fmt.Fprintf(table, "read whole\t%s\n", count(s.Unindexed, "file"))
	_ = table.Flush() // nothing can be done for a report that cannot be written
}

// Scores prints what made up the score of each file, a line for each word.
func Scores(w io.Writer, files []search.File) {
	for _, file := range files {
		fmt.Fprintf(w, "\n%.2f  %s", file.Score, termtext.Safe(file.Path))
		for i, part := range file.ScoreParts {
			switch {
			case part.Word == "":
				fmt.Fprintf(w, "\n  a test, vendored or generated: %.2f", part.Score)
			case i == 0 || part.Word != file.ScoreParts[i-1].Word:
				fmt.Fprintf(w, "\n  %s: %s %.2f", termtext.Safe(part.Word), part.Source, part.Score)
			default:
				fmt.Fprintf(w, ", %s %.2f", part.Source, part.Score)
			}
		}
		fmt.Fprintln(w)
	}
}
