package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/sigsearch/sigsearch/cmd/internal/progress"
	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/eval"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
)

type compareFlags struct {
	settingsFlags
	format  eval.Format
	queries string
	sweeps  []string
	samples int
	seed    uint64
}

func newCompareCommand() *cobra.Command {
	var flags compareFlags
	cmd := &cobra.Command{
		Use:   "compare [DIR]",
		Short: "Measure the engines' size, speed and false drops on a directory",
		Long: `Tell whether the choice of engine makes a noticeable difference for the text in DIR,
and if so which index command to run. Each engine is built in memory, so no index is needed
and none is written.

An engine finds the blocks of text that may match a query. A false drop is such a
block that turns out not to match.

Queries are drawn from the text: absent, rare and common words, and 2, 4, 8 and 16
words from one block. Each asks for the blocks that hold all its words, and every
answer is judged by reading the text again.

--sweep repeats the measurement for several values of width (F), weight (m),
block-terms (D), node-bits (l) or blocks (N).`,
		Example: `  sigsearch compare ~/notes
  sigsearch compare --engines all --format html > report.html
  sigsearch compare --sweep width --sweep D=8,32,128
  sigsearch compare --queries queries.txt --format csv`,
		Args:              optionalDir,
		ValidArgsFunction: completeDirs,
		RunE:              func(cmd *cobra.Command, args []string) error { return flags.run(cmd, dirOf(args)) },
	}
	choiceVar(cmd, &flags.format, "format", "write the report as",
		eval.Text, eval.JSON, eval.CSV, eval.Markdown, eval.HTML)
	cmd.Flags().StringVar(&flags.queries, "queries", "",
		"run the queries in `FILE` (- for standard input): one a line, or a label, a tab and a query")
	cmd.Flags().IntVar(&flags.samples, "samples", eval.DefaultSamples, "draw `N` queries for each workload")
	cmd.Flags().Uint64Var(&flags.seed, "seed", 0, "draw other queries, chosen by `N`")
	cmd.Flags().StringArrayVar(&flags.sweeps, "sweep", nil,
		"vary a parameter, as `NAME` or NAME=1,2,3; may be repeated")
	completeFlag(cmd, "sweep", eval.Width, eval.Weight, eval.BlockTerms, eval.NodeBits, eval.Blocks)
	flags.register(cmd)
	return cmd
}

func (f *compareFlags) run(cmd *cobra.Command, dir string) error {
	opts, err := f.options(cmd)
	if err != nil {
		return err
	}
	ctx, stop := interruptible(cmd)
	defer stop()
	const steps = 1000
	bar := progress.New(cmd.ErrOrStderr())
	opts.Progress = func(share float64, doing string) { bar.Steps(int(share*steps), steps, doing) }
	report, err := eval.Compare(ctx, dir, opts)
	bar.Clear()
	if err != nil {
		return err
	}
	if report.Command != "" {
		report.Command += indexFlagsOf(cmd)
	}
	if err := report.Write(cmd.OutOrStdout(), f.format); err != nil {
		return err
	}
	if f.format == eval.CSV { // CSV has no place for the notes
		for _, text := range report.Notes {
			note(cmd.ErrOrStderr(), text)
		}
	}
	if missed := report.Missed(); missed > 0 {
		blocks := termtext.Count(missed, "matching block")
		return fmt.Errorf("engines missed %s, which is a fault in sigsearch: please report it", blocks)
	}
	return nil
}

// indexFlagsOf returns the settings that compare was given, other than its engines, as flags for index.
// The index that the report recommends is then the one that was measured.
func indexFlagsOf(compare *cobra.Command) (flags string) {
	indexFlags := newIndexCommand().Flags()
	compare.Flags().Visit(func(flag *pflag.Flag) {
		if flag.Name == "engines" || indexFlags.Lookup(flag.Name) == nil {
			return
		}
		if flags += " --" + flag.Name; flag.Value.String() != flag.NoOptDefVal {
			flags += "=" + strings.TrimSpace(flag.Value.String())
		}
	})
	return flags
}

func (f *compareFlags) options(cmd *cobra.Command) (opts eval.Options, err error) {
	opts = eval.Options{Configure: f.apply, Samples: f.samples, Seed: f.seed}
	if err := f.validate(); err != nil {
		return opts, err
	}
	if f.samples < 1 {
		return opts, fmt.Errorf("--samples is %d: draw at least 1 query", f.samples)
	}
	for _, text := range f.sweeps {
		sweep, err := eval.ParseSweep(text)
		if err != nil {
			return opts, err
		}
		opts.Sweeps = append(opts.Sweeps, sweep)
	}
	if !cmd.Flags().Changed("queries") {
		return opts, nil
	}
	if cmd.Flags().Changed("samples") {
		return opts, errors.New("--queries and --samples both choose the queries: give one of them")
	}
	text, err := readQueries(cmd.Context(), f.queries, cmd.InOrStdin())
	if err != nil {
		return opts, fmt.Errorf("cannot read the queries: %w; name a text file with one query a line", err)
	}
	lineEnds := strings.NewReplacer("\r\n", "\n", "\r", "\n")
	opts.Queries = strings.Split(lineEnds.Replace(strings.TrimPrefix(string(text), "\ufeff")), "\n")
	return opts, nil
}

// readQueries reads a file of queries, in any encoding that a search can read. A pipe must hold UTF-8.
func readQueries(ctx context.Context, path string, stdin io.Reader) ([]byte, error) {
	if path == "-" {
		return io.ReadAll(stdin)
	}
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return os.ReadFile(path)
	}
	doc, err := corpus.NewReader(corpus.Options{}).Open(ctx, path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	defer doc.Close()
	return io.ReadAll(io.NewSectionReader(doc, 0, doc.Size))
}
