package main

import (
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/internal/progress"
	"github.com/sigsearch/sigsearch/search"
)

func newWatchCommand() *cobra.Command {
	var flags updateFlags
	cmd := &cobra.Command{
		Use:   "watch [DIR]",
		Short: "Keep the index current as files change",
		Long: `Create or update the index of DIR, and update it again whenever files change,
until interrupted. On Linux, searches meanwhile skip their look at every file,
and are still never stale. It takes the settings of index.`,
		Example:           `  sigsearch watch ~/notes &`,
		Args:              optionalDir,
		ValidArgsFunction: completeDirs,
		RunE: func(cmd *cobra.Command, args []string) error {
			dir, opts, err := flags.prepare(args)
			if err != nil {
				return err
			}
			ctx, stop := interruptible(cmd)
			defer stop()
			return search.Watch(ctx, dir, reportingWatch(opts, cmd.OutOrStdout(), cmd.ErrOrStderr()))
		},
	}
	flags.register(cmd)
	return cmd
}

// reportingWatch makes a watcher show its progress, updates and trouble.
func reportingWatch(opts search.UpdateOptions, stdout, stderr io.Writer) search.WatchOptions {
	bar := progress.New(stderr)
	opts.Progress = bar.Bytes
	return search.WatchOptions{
		UpdateOptions: opts,
		Updated: func(report search.UpdateReport) {
			bar.Clear()
			noteRepair(stderr, report)
			printUpdate(stdout, report, time.Now().Format(" at 15:04:05"))
		},
		Notice: func(message string) { note(stderr, message) },
	}
}
