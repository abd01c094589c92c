package cli

import (
	"bufio"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/search"
)

func newSimilarCommand() *cobra.Command {
	var c fileComparison
	var opts search.SimilarOptions
	cmd := &cobra.Command{
		Use:   "similar FILE [DIR]",
		Short: "List the files most like a given one",
		Long: `List the files of DIR whose terms are most like FILE's, best first, as
similarity<TAB>path. FILE may lie anywhere. Exit with 0 if there are any, 1 if none, 2 on an error.

  topic     rare and repeated terms count most (tf-idf); finds files on the same subject
  jaccard   terms in both files ÷ terms in either, from 0 to 1; finds other versions
  cosine    terms in both ÷ √(terms in one × terms in the other); better for files of unequal size
  hamming   the number of terms in only one of them; lower is more alike`,
		Example: `  sigsearch similar notes/locking.md
  sigsearch similar -k 3 --metric topic ~/Downloads/draft.pdf papers/`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) < 1 || len(args) > 2 {
				const usage = "similar takes one file and at most one directory: try `sigsearch similar FILE [DIR]`"
				return errors.New(usage)
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if opts.Limit < 1 {
				return fmt.Errorf("-k %d asks for no files: use 1 or more", opts.Limit)
			}
			return c.run(cmd, dirOf(args[1:]), func(index *search.Index) error {
				opts.Globs, opts.Skipped = c.globs, c.skip
				neighbours, err := index.Similar(cmd.Context(), args[0], opts)
				for _, n := range neighbours {
					if err := c.printNeighbour(n, opts.Metric); err != nil {
						return err
					}
				}
				return err
			})
		},
	}
	cmd.Flags().IntVarP(&opts.Limit, "limit", "k", 10, "list `N` files")
	choiceVar(cmd, &opts.Metric, "metric", "how to compare",
		search.Jaccard, search.Cosine, search.Hamming, search.Topic)
	c.register(cmd)
	return cmd
}

func newDuplicatesCommand() *cobra.Command {
	var c fileComparison
	var opts search.DuplicatesOptions
	var grouped bool
	cmd := &cobra.Command{
		Use:   "duplicates [DIR]",
		Short: "List the pairs of nearly equal files",
		Long: `List the pairs of files whose sets of terms are nearly equal, best first, as
similarity<TAB>path<TAB>path. Exit with 0 if there are any, 1 if none, 2 on an error.

The similarity is Jaccard's: terms in both files ÷ terms in either. At 1 the files have
the same terms, but may still differ in order, repetition, inflection or punctuation.

With --groups, list the files that those pairs connect instead: a path on each line and
an empty line between groups, the largest group first.`,
		Example: `  sigsearch duplicates
  sigsearch duplicates --groups
  sigsearch duplicates --min 0.7 -g '*.md' notes/`,
		Args:              optionalDir,
		ValidArgsFunction: completeDirs,
		RunE: func(cmd *cobra.Command, args []string) error {
			if !(opts.Min > 0 && opts.Min <= 1) {
				return fmt.Errorf("--min %v is out of range: use a number above 0 and at most 1, such as 0.9", opts.Min)
			}
			return c.run(cmd, dirOf(args), func(index *search.Index) error {
				opts.Globs, opts.Skipped = c.globs, c.skip
				if grouped {
					groups, err := index.DuplicateGroups(cmd.Context(), opts)
					for i := 0; err == nil && i < len(groups); i++ {
						err = c.printGroup(groups[i])
					}
					return err
				}
				for pair, err := range index.Duplicates(cmd.Context(), opts) {
					if err == nil {
						err = c.printPair(pair)
					}
					if err != nil {
						return err
					}
				}
				return nil
			})
		},
	}
	cmd.Flags().Float64Var(&opts.Min, "min", 0.9, "list the pairs with at least this `SIMILARITY`")
	cmd.Flags().BoolVar(&grouped, "groups", false, "list groups of nearly equal files instead of every pair")
	c.register(cmd)
	return cmd
}

// A fileComparison is the flags and the output that the two commands share.
type fileComparison struct {
	index indexFlag
	globs []string
	null  bool
	json  bool

	out      *bufio.Writer
	terminal bool
	rows     int
	faults   []search.Skipped
}

func (c *fileComparison) register(cmd *cobra.Command) {
	c.index.register(cmd)
	cmd.Flags().StringArrayVarP(&c.globs, "glob", "g", nil,
		"compare only files that match `GLOB`, or with !GLOB do not; may be repeated")
	cmd.Flags().BoolVarP(&c.null, "null", "0", false, "end each path with a NUL byte")
	cmd.Flags().BoolVar(&c.json, "json", false, "print JSON Lines")
	cmd.MarkFlagsMutuallyExclusive("json", "null")
}

func (c *fileComparison) run(cmd *cobra.Command, dir string, list func(*search.Index) error) error {
	index, err := c.index.open(dir)
	if err != nil {
		return err
	}
	defer index.Close()
	c.out, c.terminal = bufio.NewWriterSize(cmd.OutOrStdout(), 1<<16), termtext.Width(cmd.OutOrStdout()) > 0
	if err := list(index); err != nil {
		return err
	}
	if err := c.out.Flush(); err != nil {
		return err
	}
	for _, fault := range c.faults {
		note(cmd.ErrOrStderr(), fault.Name+" was not compared: "+fault.Reason)
	}
	if !index.Exists() {
		note(cmd.ErrOrStderr(), describeUnindexed(cmd.Context(), "every file was read", index))
	}
	if c.rows == 0 {
		return errNoMatch
	}
	return nil
}

func (c *fileComparison) skip(skipped search.Skipped) {
	if skipped.Fault {
		c.faults = append(c.faults, skipped)
	}
}
