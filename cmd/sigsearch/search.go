package main

import (
	"bufio"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/cmd/internal/printer"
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

Put the query in single quotes, and after -- if it starts with a minus.`,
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
			return runSearch(cmd, &flags, args[0], args[1:])
		},
	}
	cmd.SetFlagErrorFunc(func(_ *cobra.Command, err error) error {
		return fmt.Errorf("%w; see `sigsearch search --help`, or put -- before a query that starts with a minus", err)
	})
	flags.register(cmd)
	return cmd
}

func runSearch(cmd *cobra.Command, flags *searchFlags, query string, paths []string) error {
	opts, err := flags.options(cmd.Flags().Changed)
	if err != nil {
		return err
	}
	if flags.update {
		if err := updatePaths(cmd, flags.index, paths); err != nil {
			return err
		}
	}
	indexes, failures := openPaths(flags, query, paths)
	for _, failure := range failures {
		noteError(cmd.ErrOrStderr(), failure)
	}
	if len(indexes) == 0 {
		return errReported
	}
	for _, index := range indexes {
		defer index.Close()
	}
	debug.SetGCPercent(400) // most searches then end before their first collection
	err = printResults(cmd, flags, indexes, query, paths, opts)
	// As in grep, a path that failed makes the exit status 2, unless -q found a match.
	if len(failures) > 0 && (errors.Is(err, errNoMatch) || err == nil && !flags.quiet) {
		return errReported
	}
	return err
}

func printResults(
	cmd *cobra.Command, flags *searchFlags, indexes search.Indexes, query string, paths []string, opts search.Options,
) error {
	stream := indexes.Stream
	if len(paths) == 0 {
		stream = indexes[0].Stream // whose paths do not start with ./
	}
	started, out := time.Now(), bufio.NewWriterSize(cmd.OutOrStdout(), 1<<16)
	width := termtext.Width(cmd.OutOrStdout())
	text := &printer.Text{
		Out: out, Format: flags.format(), Width: width, Colour: flags.useColour(width > 0),
		Null: flags.null, Context: opts.Before+opts.After > 0,
	}
	json := &printer.JSON{Out: out, Started: started}
	var summary search.Summary
	shown, linesLeft := 0, false
	for file, err := range stream(cmd.Context(), query, opts, &summary) {
		linesLeft = linesLeft || opts.MaxLines > 0 && printer.HiddenLines(file) > 0
		if flags.counts && opts.MaxLines > 0 {
			file.Matching = min(file.Matching, opts.MaxLines)
		}
		switch shown++; {
		case err != nil:
			return errors.Join(err, out.Flush())
		case flags.quiet:
		case flags.json:
			json.File(file)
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
	if flags.json {
		json.Summary(summary)
	} else if flags.stats {
		printer.Stats(out, summary, shown, time.Since(started))
	}
	if err := out.Flush(); err != nil {
		return err
	}
	if flags.explain {
		printer.Plan(cmd.ErrOrStderr(), summary)
	}
	if !flags.quiet {
		// Hidden lines need no note on a terminal, which shows their number, or after -m.
		hints := hints{cmd, indexes, query, paths, opts, summary}
		hints.print(shown, linesLeft && width == 0 && !cmd.Flags().Changed("max-count"))
	}
	if shown > 0 {
		return nil
	}
	if slices.ContainsFunc(summary.Skipped, func(s search.Skipped) bool { return s.Named && s.Fault }) {
		return errors.New("nothing matched, but a file that you named could not be searched")
	}
	return errNoMatch
}
