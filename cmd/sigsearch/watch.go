package main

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
until interrupted. On Linux, searches meanwhile skip their look at every file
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

// stopPatience is how long watch and serve may take to end after a signal. Requests get two seconds of it.
const stopPatience = 3 * time.Second

// untilSignal runs a service until Ctrl-C or SIGTERM. It leaves behind one that is stuck,
// say on a full pipe or a dead mount: an index stays whole whenever its writer ends.
func untilSignal(cmd *cobra.Command, run func(context.Context) error) error {
	ctx, stop := interruptible(cmd)
	defer stop()
	ended := make(chan error, 2)
	go func() { ended <- run(ctx) }()
	context.AfterFunc(ctx, func() { time.AfterFunc(stopPatience, func() { ended <- nil }) })
	return <-ended
}

// reportingWatch makes a watcher show its progress, updates and trouble.
func reportingWatch(opts search.UpdateOptions, stdout, stderr io.Writer) search.WatchOptions {
	bar := progress.New(stderr)
	opts.Progress = bar.Bytes
	log := &ownLog{Writer: stdout}
	return search.WatchOptions{
		UpdateOptions: opts,
		Updated: func(report search.UpdateReport) {
			bar.Clear()
			noteRepair(stderr, report)
			if !log.explains(report) {
				printUpdate(log, report, time.Now().Format(" at 15:04:05"))
			}
		},
		Notice: func(message string) { note(stderr, message) },
	}
}

// An ownLog is a watcher's output, which may go to a file in the very directory,
// as it does under nohup. Each line would then cause an update, and another line.
type ownLog struct {
	io.Writer
	textBytes, written int64 // at and since the last update
}

func (l *ownLog) Write(p []byte) (int, error) {
	l.written += int64(len(p))
	return l.Writer.Write(p)
}

// explains reports whether an update took in nothing but what was written here.
func (l *ownLog) explains(r search.UpdateReport) bool {
	echo := l.written > 0 && r.TextBytes == l.textBytes+l.written && r.Changed == 1 && r.Added+r.Removed == 0
	l.textBytes, l.written = r.TextBytes, 0
	return echo
}
