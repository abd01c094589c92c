package cli

import (
	"context"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/cmd/internal/progress"
	"github.com/sigsearch/sigsearch/search"
)

func newWatchCommand() *cobra.Command {
	var flags updateFlags
	cmd := &cobra.Command{
		Use:   "watch [DIR]",
		Short: "Keep the index current as files change",
		Long: `Create or update the index of DIR, and update it again whenever files change,
until interrupted. On Linux, searches meanwhile skip their check of every file
where events can be trusted. It takes the settings of index.`,
		Example:           `  sigsearch watch ~/notes &`,
		Args:              optionalDir,
		ValidArgsFunction: completeDirs,
		RunE: func(cmd *cobra.Command, args []string) error {
			dir, opts, err := flags.prepare(args)
			if err != nil {
				return err
			}
			return untilSignal(cmd, func(ctx context.Context) error {
				return search.Watch(ctx, dir, reportingWatch(opts, cmd.OutOrStdout(), cmd.ErrOrStderr()))
			})
		},
	}
	flags.register(cmd)
	return cmd
}

// shutdownTimeout is how long watch and serve may take to end after a signal.
// Running requests get two seconds of it.
const shutdownTimeout = 3 * time.Second

// untilSignal runs a service until Ctrl-C or SIGTERM. It does not wait for one that is stuck,
// say on a full pipe or a dead mount. That is safe, since an index survives its writer being killed.
func untilSignal(cmd *cobra.Command, run func(context.Context) error) error {
	ctx, stop := interruptible(cmd)
	defer stop()
	ended := make(chan error, 2)
	go func() { ended <- run(ctx) }()
	context.AfterFunc(ctx, func() { time.AfterFunc(shutdownTimeout, func() { ended <- nil }) })
	return <-ended
}

// reportingWatch makes a watcher show its progress, updates and trouble.
func reportingWatch(opts search.UpdateOptions, stdout, stderr io.Writer) search.WatchOptions {
	bar := progress.New(stderr)
	opts.Progress = bar.Bytes
	log := &watchLog{Writer: stdout}
	return search.WatchOptions{
		UpdateOptions: opts,
		Updated: func(report search.UpdateReport) {
			bar.Clear()
			noteRepair(stderr, report)
			if !log.causedUpdate(report) {
				printUpdate(log, report, time.Now().Format(" at 15:04:05"))
			}
		},
		Notice: func(message string) { note(stderr, message) },
	}
}

// A watchLog is a watcher's standard output, with a count of the bytes written. The output may go to a file in
// the watched directory, as under nohup, and then each line would cause an update and so another line.
type watchLog struct {
	io.Writer
	textBytes, written int64 // at and since the last update
}

func (l *watchLog) Write(p []byte) (int, error) {
	l.written += int64(len(p))
	return l.Writer.Write(p)
}

// causedUpdate reports whether the only change that an update found is what was written to this log.
func (l *watchLog) causedUpdate(r search.UpdateReport) bool {
	echo := l.written > 0 && r.TextBytes == l.textBytes+l.written && r.Changed == 1 && r.Added+r.Removed == 0
	l.textBytes, l.written = r.TextBytes, 0
	return echo
}
