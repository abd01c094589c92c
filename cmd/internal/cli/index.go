package cli

import (
	"fmt"
	"io"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/cmd/internal/progress"
	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/search"
)

func newIndexCommand() *cobra.Command {
	var flags updateFlags
	cmd := &cobra.Command{
		Use:   "index [DIR]",
		Short: "Create or update the index of a directory",
		Long: `Create the index of DIR, or update it by reading only the files that changed.
Without DIR, update the index around the current folder, or else create one in it.

Settings are stored and reused; a changed one rebuilds what depends on it. Turn a
stored switch off as in --hidden=false. A damaged index is repaired.

The folder goes on the list that --everywhere searches; ` + "`sigsearch forget`" + ` takes it off.`,
		Example: `  sigsearch index ~/notes
  sigsearch index --language french --hidden
  sigsearch index --ocr ~/scans
  sigsearch index --engines inverted`,
		Args:              optionalDir,
		ValidArgsFunction: completeDirs,
		RunE: func(cmd *cobra.Command, args []string) error {
			dir, opts, err := flags.prepare(args)
			if err != nil {
				return err
			}
			started := time.Now()
			report, err := update(cmd, dir, opts)
			if err == nil {
				printUpdate(cmd.OutOrStdout(), report, fmt.Sprintf(" in %.2f s", time.Since(started).Seconds()))
			}
			return err
		},
	}
	flags.register(cmd)
	return cmd
}

// update runs search.Update with a progress bar, until it ends or is interrupted, and records the folder.
func update(cmd *cobra.Command, dir string, opts search.UpdateOptions) (search.UpdateReport, error) {
	ctx, stop := interruptible(cmd)
	defer stop()
	bar := progress.New(cmd.ErrOrStderr())
	opts.Progress = bar.Bytes
	if termtext.Width(cmd.ErrOrStderr()) > 0 { // the bar takes the place of a line for each page
		ctx = corpus.WithOCRProgress(ctx, func(path string, page, pages int) {
			bar.Doing(termtext.Safe(describeOCR(filepath.Base(path), page, pages)))
		})
	}
	report, err := search.Update(ctx, dir, opts)
	bar.Clear()
	noteRepair(cmd.ErrOrStderr(), report)
	if err != nil && ctx.Err() != nil {
		err = ctx.Err()
	}
	if err == nil {
		remember(cmd.ErrOrStderr(), dir, report)
	}
	return report, err
}

func noteRepair(w io.Writer, report search.UpdateReport) {
	if report.Repaired != nil {
		note(w, "repaired the index, which was "+report.Repaired.Error())
	}
}

func printUpdate(w io.Writer, r search.UpdateReport, took string) {
	skipped := ""
	if r.Skipped > 0 {
		skipped = fmt.Sprintf("; %s skipped (see `sigsearch status --skipped`)", termtext.Number(r.Skipped))
	}
	fmt.Fprintf(w, "%s (%s) indexed%s: %s added, %s changed, %s removed; index %s%s\n",
		termtext.Count(r.Files, "file"), termtext.Bytes(r.TextBytes), took,
		termtext.Number(r.Added), termtext.Number(r.Changed), termtext.Number(r.Removed),
		termtext.Bytes(r.IndexBytes), skipped)
}
