package cli

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/cmd/internal/printer"
	"github.com/sigsearch/sigsearch/search"
)

const (
	defaultFiles = 10
	defaultLines = 3
)

type searchFlags struct {
	search.Options
	index                                    indexFlag
	cluster                                  clusterFlags
	all, paths, counts, vimgrep, json, quiet bool
	null, stats, explain, update, ignored    bool
	listTypes, perLine, everywhere           bool
	context                                  int
	within, sort, colour, hyperlinks         string
}

func (f *searchFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.IntVar(&f.Limit, "limit", 0,
		fmt.Sprintf("show the best `N` files (default %d; all for -l, -c and --vimgrep)", defaultFiles))
	flags.IntVarP(&f.MaxLines, "max-count", "m", 0,
		fmt.Sprintf("show the best `N` lines of each file (default %d)", defaultLines))
	flags.BoolVar(&f.all, "all", false, "show every file and every matching line")
	flags.BoolVar(&f.Any, "any", false, "read the query as plain language, and rank the files with any of its words")
	flags.BoolVar(&f.Prefix, "prefix", false, "take the last word as unfinished, for search as you type")
	flags.BoolVar(&f.Names, "names", false, "let a file's name and folders match, as its text does")
	choiceVar(cmd, &f.within, "within", "where the whole query must hold", "file", "line")
	flags.BoolVar(&f.everywhere, "everywhere", false, everywhereUsage)
	flags.StringArrayVarP(&f.Globs, "glob", "g", nil,
		"search only files that match `GLOB`, or with !GLOB do not; may be repeated")
	flags.VarP(typeFlag{&f.Types, ""}, "type", "t", "search only files of this type, such as go or md; may be repeated")
	flags.VarP(typeFlag{&f.Types, "!"}, "type-not", "T", "leave out files of this type; may be repeated")
	flags.BoolVar(&f.listTypes, "type-list", false, "list the file types, and do not search")
	for _, name := range []string{"type", "type-not"} {
		_ = cmd.RegisterFlagCompletionFunc(name, completeTypes) // it fails only if there is no such flag
	}
	flags.BoolVar(&f.Hidden, "hidden", false, "also read hidden files that the index leaves out")
	flags.BoolVar(&f.NoIgnore, "no-ignore", false, "also read ignored files that the index leaves out")
	flags.BoolVarP(&f.Follow, "follow", "L", false, "also follow symbolic links that the index leaves out")
	flags.BoolVar(&f.Binary, "binary", false, "also read binary files as text, such as a log with a zero byte")

	flags.BoolVarP(&f.paths, "files-with-matches", "l", false, "print only paths")
	flags.BoolVarP(&f.counts, "count", "c", false, "print path:count of matching lines")
	flags.BoolVar(&f.vimgrep, "vimgrep", false, "print path:line:column:text for each match")
	flags.BoolVar(&f.perLine, "per-line", false, "with --vimgrep, print a line once, at its first match")
	flags.BoolVar(&f.json, "json", false, "print ripgrep's JSON Lines")
	flags.BoolVarP(&f.quiet, "quiet", "q", false, "print nothing; only set the exit status")
	flags.IntVarP(&f.After, "after-context", "A", 0, "show `N` lines after each match")
	flags.IntVarP(&f.Before, "before-context", "B", 0, "show `N` lines before each match")
	flags.IntVarP(&f.context, "context", "C", 0, "show `N` lines before and after each match")
	flags.BoolVarP(&f.null, "null", "0", false, "end each path with a zero byte")
	choiceVar(cmd, (*string)(&f.Rank), "rank", "about also scores names, titles and definitions; bm25 only the text",
		string(search.RankAbout), string(search.RankBM25))
	choiceVar(cmd, &f.sort, "sort", "order of the files shown", "score", "path")
	choiceVar(cmd, &f.colour, "color", "when to use colour", "auto", "always", "never")
	choiceVar(cmd, &f.hyperlinks, "hyperlinks", "when to make paths links", "auto", "always", "never")

	flags.BoolVar(&f.Cached, "cached", false, "skip the check for new and changed files")
	flags.BoolVar(&f.update, "update", false,
		"update the index first; where there is none, make one in each PATH's folder")
	engines := append([]string{search.Auto, search.Scan}, search.Engines()...)
	choiceVar(cmd, &f.Engine, "engine", "how to find the text that may match", engines...)
	flags.BoolVar(&f.stats, "stats", false, "print how much was searched and read, and the time taken")
	flags.BoolVar(&f.explain, "explain", false,
		"print the terms, the plan, the candidates and what made up each score, on stderr")
	f.index.register(cmd)
	f.cluster.register(cmd, clusterUsage)
	flags.DurationVar(&f.cluster.Timeout, "timeout", defaultTimeout, timeoutUsage)

	// These flags of ripgrep are accepted and ignored: they ask for what search always does.
	for name, letter := range map[string]string{
		"line-number": "n", "ignore-case": "i", "word-regexp": "w", "with-filename": "H",
	} {
		flags.BoolVarP(&f.ignored, name, letter, false, "always on")
		flags.Lookup(name).Hidden = true
	}
}

// options turns the flags into the options of a search.
func (f *searchFlags) options(changed func(flag string) bool) (search.Options, error) {
	opts := f.Options
	formats := 0
	for _, set := range []bool{f.paths, f.counts, f.vimgrep, f.json} {
		if set {
			formats++
		}
	}
	switch {
	case formats > 1:
		return opts, errors.New("-l, -c, --vimgrep and --json are different formats: give one of them")
	case f.perLine && !f.vimgrep:
		return opts, errors.New("--per-line changes only --vimgrep: give both")
	case changed("limit") && f.Limit < 1, changed("max-count") && f.MaxLines < 1:
		return opts, errors.New("--limit and --max-count must be at least 1; use --all for no limit")
	}
	if !f.all && !f.paths && !f.counts && !f.vimgrep {
		setIf(!changed("limit"), &opts.Limit, defaultFiles)
		setIf(!changed("max-count"), &opts.MaxLines, defaultLines)
	}
	setIf(!changed("after-context"), &opts.After, f.context)
	setIf(!changed("before-context"), &opts.Before, f.context)
	setIf(f.counts, &opts.Detail, search.CountOnly)
	setIf(f.paths || f.quiet, &opts.Detail, search.PathsOnly)
	setIf(f.quiet, &opts.Limit, 1)
	opts.OnePerFile = f.paths
	opts.WithinLine, opts.SortByPath = f.within == "line", f.sort == "path"
	opts.CheckMore = opts.Limit > 0 && !f.quiet
	opts.Explain = f.explain || f.stats || f.json
	return opts, nil
}

func (f *searchFlags) format() printer.Format {
	switch {
	case f.paths:
		return printer.Paths
	case f.counts:
		return printer.Counts
	case f.perLine:
		return printer.VimgrepLines
	case f.vimgrep:
		return printer.Vimgrep
	}
	return printer.Lines
}

func (f *searchFlags) useColour(onTerminal bool) bool {
	wanted := onTerminal && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
	return f.colour == "always" || f.colour == "auto" && wanted
}

func (f *searchFlags) useHyperlinks(onTerminal bool) bool {
	if f.hyperlinks != "auto" {
		return f.hyperlinks == "always"
	}
	return onTerminal && f.useColour(onTerminal) && printer.TerminalHasHyperlinks(os.Getenv)
}

// mayAbridge reports whether the user left open how much to show, so that the results may be cut to the screen.
func (f *searchFlags) mayAbridge(changed func(flag string) bool) bool {
	amounts := []string{"limit", "max-count", "all", "context", "before-context", "after-context"}
	return f.format() == printer.Lines && !f.json && !f.stats && !f.explain && !f.quiet && f.sort == "score" &&
		!slices.ContainsFunc(amounts, changed)
}
