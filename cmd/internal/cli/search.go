package cli

import (
	"bufio"
	"errors"
	"fmt"
	"iter"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/cmd/internal/cluster"
	"github.com/sigsearch/sigsearch/cmd/internal/printer"
	"github.com/sigsearch/sigsearch/cmd/internal/suggest"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/search"
)

func newSearchCommand() *cobra.Command {
	var flags searchFlags
	cmd := &cobra.Command{
		Use:   "search QUERY [PATH...]",
		Short: "Search the current folder, or the given paths",
		Long: `Show the files that match QUERY, best first. Exit with 0 on a match, 1 on none, 2 on an error.

  memory barrier       both words, in any inflection, case or accenting
  a OR b, NOT a, -a    operators, in capitals; ( ) groups
  "war of the worlds"  these words in a row
  "memory barrier"~5   these words, with at most 5 others among them
  =Barriers            exactly this spelling
  runni* *lock *lock*  a word that starts with, ends with or holds this
  recieve~ recieve~2   a word within 1 or 2 edits

Put the query in single quotes, and after -- if it starts with a minus. A PATH of - is standard input.`,
		SuggestFor: []string{"find", "query"},
		Example: `  sigsearch search 'memory barrier'
  sigsearch search -l -t go 'fmt.Println -test'
  sigsearch search --all --within line 'disk error' logs/
  sigsearch search --any 'how do I pin a thread to one core?'`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 && !flags.listTypes {
				return errors.New("the query is missing: try `sigsearch search 'some words'`")
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if flags.listTypes {
				return printTypes(cmd.OutOrStdout())
			}
			return (&searchRun{cmd: cmd, flags: &flags, query: args[0], paths: args[1:]}).run()
		},
	}
	cmd.SetFlagErrorFunc(explainSearchFlags)
	flags.register(cmd)
	return cmd
}

// A searchRun is one run of the search command.
type searchRun struct {
	cmd   *cobra.Command
	flags *searchFlags
	query string
	paths []string
	opts  search.Options

	stdinCopy string         // the file that holds standard input, if a path is -
	indexes   search.Indexes // one for each path
	indexable search.Indexes // the same, less that of standard input
	cluster   cluster.Client // in place of those, under --cluster

	summary   search.Summary
	isPartial bool          // shards are missing, for which the searches behind a hint would wait again
	shown     int           // files
	linesLeft bool          // some of them have matching lines that are not shown
	explained []search.File // with --explain, their paths and scores
}

func (s *searchRun) run() (err error) {
	if s.opts, err = s.flags.options(s.cmd.Flags().Changed); err != nil {
		return err
	}
	onlyWith, notWith := []string{"partial", "timeout"}, []string{"everywhere", "index", "update"}
	if wanted, err := s.flags.cluster.wanted(s.cmd, onlyWith, notWith); err != nil {
		return err
	} else if wanted {
		return s.flags.cluster.runWith(s.cmd, s.searchCluster)
	}
	if s.flags.everywhere {
		err = refuseBesideEverywhere(s.cmd, s.paths, "index")
	}
	switch {
	case err != nil || !s.flags.update:
	case s.flags.everywhere:
		err = updateEverywhere(s.cmd)
	default:
		err = updatePaths(s.cmd, s.flags.index, s.paths)
	}
	if err != nil {
		return err
	}
	if !slices.Contains(s.paths, stdinPath) {
		return s.search()
	}
	return withInterrupt(func(cmd *cobra.Command, _ []string) error {
		folder, err := os.MkdirTemp("", "sigsearch")
		if err != nil {
			return err
		}
		defer os.RemoveAll(folder)
		if s.stdinCopy, err = saveStdin(cmd.Context(), cmd.InOrStdin(), folder); err != nil {
			return err
		}
		return s.search()
	})(s.cmd, nil)
}

func (s *searchRun) search() error {
	open := s.openPaths
	if s.flags.everywhere {
		open = s.openEverywhere
	}
	failures := open()
	for _, failure := range failures {
		noteError(s.cmd.ErrOrStderr(), failure)
	}
	if len(s.indexes) == 0 {
		return errReported
	}
	// The indexes stay open: the exit unmaps them in less time than Close would.
	return s.conclude(failures)
}

// conclude prints the results, and returns the error that gives the exit status.
func (s *searchRun) conclude(failures []error) error {
	debug.SetGCPercent(400) // most searches then end before their first collection
	err := s.printResults()
	if _, mistyped := errors.AsType[*search.QueryError](err); mistyped && s.patternNote() != "" {
		return advisedError(err.Error() + "; " + s.patternNote())
	}
	isNamedFault := func(file search.Skipped) bool { return file.Named && file.Fault }
	switch {
	case err != nil:
		return err
	case s.shown == 0 && slices.ContainsFunc(s.summary.Skipped, isNamedFault):
		return errors.New("nothing matched, but a file that you named could not be searched")
	case len(failures) > 0 && (s.shown == 0 || !s.flags.quiet):
		return errReported // as in grep, a path that failed makes the exit status 2, unless -q found a match
	case s.shown == 0:
		return errNoMatch
	}
	return nil
}

// stream searches the indexes that were opened.
func (s *searchRun) stream(query string, opts search.Options, summary *search.Summary) iter.Seq2[search.File, error] {
	stream := s.indexes.Stream
	switch {
	case s.cluster != nil:
		stream = s.cluster.Stream
	case s.flags.everywhere:
		stream = search.Folders(s.indexes).Stream
	case len(s.paths) == 0:
		stream = s.indexes[0].Stream // whose paths do not start with ./
	}
	return stream(s.cmd.Context(), query, opts, summary)
}

// results yields the matching files, and takes note of what is shown.
func (s *searchRun) results(yield func(search.File, error) bool) {
	for file, err := range s.stream(s.query, s.opts, &s.summary) {
		s.shown++
		s.linesLeft = s.linesLeft || s.opts.MaxLines > 0 && printer.HiddenLines(file) > 0
		if s.flags.counts && s.opts.MaxLines > 0 {
			file.Matching = min(file.Matching, s.opts.MaxLines)
		}
		if file.Path == s.stdinCopy {
			file.Path = stdinName
		}
		if s.flags.explain {
			scored := search.File{Path: file.Path, Score: file.Score, ScoreParts: file.ScoreParts}
			s.explained = append(s.explained, scored)
		}
		if !yield(file, err) {
			return
		}
	}
}

func (s *searchRun) printResults() error {
	stdout, stderr := s.cmd.OutOrStdout(), s.cmd.ErrOrStderr()
	started, out := time.Now(), bufio.NewWriterSize(stdout, 1<<16)
	width, height := termtext.Size(stdout)
	text := &printer.Text{
		Out: out, Format: s.flags.format(), Width: width, Colour: s.flags.useColour(width > 0),
		Hyperlinks: s.flags.useHyperlinks(width > 0), Null: s.flags.null, Context: s.opts.Before+s.opts.After > 0,
	}
	json := &printer.JSON{Out: out, Started: started}
	fitScreen := height > 0 && s.flags.mayAbridge(s.cmd.Flags().Changed)
	var held []search.File // until it is known how much room there is
	for file, err := range s.results {
		switch {
		case err != nil:
			return errors.Join(err, out.Flush())
		case s.flags.quiet:
		case s.flags.json:
			json.File(file)
		case fitScreen:
			held = append(held, file)
		default:
			text.File(file)
		}
		if _, err := out.Write(nil); err != nil {
			return err
		}
		if width > 0 {
			_ = out.Flush() // the next write reports it
		}
	}
	if text.End(); s.flags.json {
		json.Summary(s.summary)
	} else if s.flags.stats {
		printer.Stats(out, s.summary, s.shown, time.Since(started))
	}
	var notes strings.Builder
	if s.cluster != nil {
		s.summary.Skipped = noteMissing(&notes, s.summary.Skipped)
		s.isPartial = notes.Len() > 0
	}
	if !s.flags.quiet {
		s.printHints(&notes, width > 0)
	}
	if fitScreen {
		const promptRows = 2 // many prompts take two
		text.Screen(held, height-promptRows-printer.Rows(notes.String(), width))
	}
	if err := out.Flush(); err != nil {
		return err
	}
	if s.flags.explain {
		printer.Plan(stderr, s.summary)
		printer.Scores(stderr, s.explained)
	}
	fmt.Fprint(stderr, notes.String())
	return nil
}

// patternNote says what to do with a query that looks like a regular expression. For any other it returns "".
func (s *searchRun) patternNote() string {
	if !suggest.MayBePattern(s.query) {
		return ""
	}
	return typedSearch(s.cmd).ForPattern()
}
