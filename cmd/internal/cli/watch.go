package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/cmd/internal/progress"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/watch"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/search"
)

// watchFlags are the flags of watch.
type watchFlags struct {
	updateFlags
	detach, stop bool
	log          string // set in the process that --detach starts
}

func newWatchCommand() *cobra.Command {
	var flags watchFlags
	cmd := &cobra.Command{
		Use:   "watch [DIR]",
		Short: "Keep the index current as files change",
		Long: `Create or update the index of DIR, and update it again whenever files change,
until interrupted. On Linux's local file systems, searches then need not check
every file for changes, which makes them much faster. It takes the settings of index.

With --detach it returns once the watcher is ready. The watcher runs until --stop, a
restart of the machine, or the removal of DIR or its index. status shows it and
names its log.`,
		Example: `  sigsearch watch --detach ~/notes
  sigsearch watch --stop ~/notes`,
		Args:              optionalDir,
		ValidArgsFunction: completeDirs,
		RunE:              flags.run,
	}
	cmd.Flags().BoolVar(&flags.detach, "detach", false, "run in the background, unless a watcher is running already")
	cmd.Flags().BoolVar(&flags.stop, "stop", false, "stop the watcher, and wait until it has ended")
	cmd.Flags().StringVar(&flags.log, detachedLogFlag, "", "")
	cmd.Flags().Lookup(detachedLogFlag).Hidden = true
	flags.register(cmd)
	return cmd
}

func (f *watchFlags) run(cmd *cobra.Command, args []string) error {
	dir, opts, err := f.prepare(args)
	switch {
	case err != nil:
		return err
	case f.detach && f.stop:
		return errors.New("--detach starts a watcher and --stop ends it: give one of them")
	case f.detach:
		return detachWatcher(cmd, dir, opts)
	case f.stop:
		return stopWatcher(cmd, dir, opts.IndexPath)
	}
	ctx, exit := context.WithCancel(cmd.Context())
	defer exit()
	cmd.SetContext(ctx)
	stdout, stderr := cmd.OutOrStdout(), cmd.ErrOrStderr()
	if f.log != "" {
		log := &boundedLog{file: os.Stderr, path: f.log, limit: logLimit}
		stdout, stderr = log, log
	}
	return untilSignal(cmd, func(ctx context.Context) error {
		ctx = watch.WithOwner(notingOCR(ctx, stderr), watch.Owner{Command: cmd.CommandPath(), Exit: exit, Log: f.log})
		return search.Watch(ctx, dir, remembering(reportingWatch(opts, stdout, stderr), stderr, dir))
	})
}

// slowCheck is the time of a check for changes from which a watcher is worth suggesting.
const slowCheck = 50 * time.Millisecond

// suggestWatcher writes to w how to start a watcher for the index around a path, if a check for changes was slow.
// Only people are told: a script would log the same line with every search.
func suggestWatcher(cmd *cobra.Command, w io.Writer, took time.Duration, paths []string, where indexFlag) {
	if took < slowCheck || termtext.Width(cmd.ErrOrStderr()) == 0 {
		return
	}
	for i := range max(len(paths), 1) {
		if l, err := index.Find(dirOf(paths[i:]), where.path()); err == nil && l.Exists() && watch.WouldHelp(l) {
			note(w, fmt.Sprintf("checking for changes took %d ms; to skip that, run: %s",
				took.Milliseconds(), l.CommandLine("watch --detach")))
			return
		}
	}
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
	go func() { ended <- run(watch.WithOwner(ctx, watch.Owner{Command: cmd.CommandPath()})) }()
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
