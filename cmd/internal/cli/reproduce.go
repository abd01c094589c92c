package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/cmd/internal/progress"
	"github.com/sigsearch/sigsearch/eval/reproduce"
)

type reproduceFlags struct {
	options      reproduce.Options
	format, rows string
}

func newReproduceCommand() *cobra.Command {
	var f reproduceFlags
	var names []string
	var list strings.Builder
	for _, e := range reproduce.Experiments() {
		names = append(names, e.Name)
		fmt.Fprintf(&list, "\n  %-11s %s", e.Name, e.Title)
	}
	cmd := &cobra.Command{
		Use:   "reproduce [NAME...]",
		Short: "Test the claims of the research papers on signature files",
		Long: `Run the experiments of the papers that the engines come from, on generated data.
Each prints its claims, what was
measured, and a verdict: holds, holds only when…, or does not hold. The seed
decides every count; times vary. With no NAME all run, which takes a few minutes.
` + list.String(),
		Example: `  sigsearch reproduce tree gtree
  sigsearch reproduce --scale 0.1
  sigsearch reproduce splits categories --rows adult.data`,
		ValidArgs: names,
		RunE:      withInterrupt(f.run),
	}
	cmd.Flags().Uint64Var(&f.options.Seed, "seed", 1, "draw the data and the queries from seed `N`")
	cmd.Flags().Float64Var(&f.options.Scale, "scale", 1, "multiply the papers' sizes by `FACTOR`")
	cmd.Flags().StringVar(&f.rows, "rows", "", "run splits and categories on the categorical rows of `FILE`")
	choiceVar(cmd, &f.format, "format", "how to print the results", "text", "markdown")
	return cmd
}

func (f *reproduceFlags) run(cmd *cobra.Command, names []string) error {
	experiments, err := reproduce.Select(names)
	if err == nil && f.rows != "" {
		f.options.Rows, err = reproduce.ReadRows(cmd.Context(), f.rows)
	}
	if err != nil {
		return err
	}
	var results []reproduce.Result
	bar := progress.New(cmd.ErrOrStderr())
	for i, e := range experiments {
		f.options.Progress = func(step string) { bar.Steps(i, len(experiments), e.Name+": "+step) }
		result, err := e.Run(cmd.Context(), f.options)
		bar.Clear()
		if err == nil && f.format == "text" {
			_, err = fmt.Fprintln(cmd.OutOrStdout(), result.Text())
		}
		if err != nil {
			return err
		}
		results = append(results, result)
	}
	if f.format == "markdown" {
		_, err = io.WriteString(cmd.OutOrStdout(), reproduce.Markdown(f.options, results))
	}
	return err
}
