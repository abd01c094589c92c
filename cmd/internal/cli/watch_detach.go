package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/watch"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/search"
)

const (
	// detachedLogFlag tells the process that --detach starts which file its output has been sent to.
	detachedLogFlag = "detached-log"
	logName         = "watch.log"
	// stopTimeout is how long --stop waits. A watcher that runs at all ends within shutdownTimeout.
	stopTimeout = 10 * time.Second
)

// detachWatcher updates the index here, where the user sees progress and errors and can interrupt. It then starts a
// watcher in a process of its own, which finds the settings stored.
func detachWatcher(cmd *cobra.Command, dir string, opts search.UpdateOptions) error {
	ctx, stop := interruptible(cmd)
	defer stop()
	if err := updateWhenFree(ctx, cmd, dir, opts); err != nil {
		return err
	}
	l, err := index.At(dir, opts.IndexPath)
	if err != nil {
		return err
	}
	state := "a watcher is running already"
	running, err := watch.AwaitReady(ctx, l.Dir)
	if err == nil && running == nil {
		var own bool
		if running, own, err = startWatcher(ctx, l, opts.Memory); own {
			state = "the watcher is ready"
		}
	}
	if err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "%s: %s\n", state, describeWatcher((*search.Watcher)(running)))
	if running.Stoppable {
		fmt.Fprintf(cmd.OutOrStdout(), "to stop it: %s\n", termtext.Safe(l.CommandLine("watch --stop")))
	}
	if running.Limitation != "" {
		note(cmd.ErrOrStderr(), "searches will still check every file, as "+running.Limitation)
	}
	return nil
}

// updateWhenFree updates the index, after any update that is running. That may be another --detach.
func updateWhenFree(ctx context.Context, cmd *cobra.Command, dir string, opts search.UpdateOptions) error {
	for waited := false; ; waited = true {
		started := time.Now()
		report, err := update(cmd, dir, opts)
		if err == nil {
			printUpdate(cmd.OutOrStdout(), report, fmt.Sprintf(" in %.2f s", time.Since(started).Seconds()))
		}
		if !errors.Is(err, search.ErrLocked) {
			return err
		}
		if !waited {
			note(cmd.ErrOrStderr(), "waiting for another update of the index to end")
		}
		select {
		case <-time.After(100 * time.Millisecond):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// startWatcher starts a detached watcher, and waits until it is ready. own is false if another came first.
func startWatcher(ctx context.Context, l index.Location, memory int64) (running *watch.Info, own bool, err error) {
	logPath := filepath.Join(l.Dir, logName)
	earlier, _ := os.ReadFile(logPath) // a first watcher has no log yet
	child, err := spawnWatcher(l, memory, logPath)
	if err != nil {
		return nil, false, fmt.Errorf("cannot start the watcher: %w; run `%s` instead", err, l.CommandLine("watch"))
	}
	ended := make(chan struct{})
	go func() {
		_ = child.Wait() // its ProcessState says how it ended
		close(ended)
	}()
	for ticks := time.Tick(5 * time.Millisecond); ; {
		select {
		case <-ticks:
			if running = watch.Find(l.Dir); running != nil && running.PID == child.Process.Pid && running.Ready {
				return running, true, nil
			}
		case <-ctx.Done():
			_ = child.Process.Kill() // it fails only if the child has ended
			<-ended
			return nil, false, ctx.Err()
		case <-ended:
			if running, err = watch.AwaitReady(ctx, l.Dir); running != nil {
				return running, false, err
			}
			log, _ := os.ReadFile(logPath) // it may have gone with the index
			cause := lastMessage(strings.TrimPrefix(string(log), string(earlier)), child.ProcessState.String())
			return nil, false, fmt.Errorf("the watcher failed to start: %s; its log is %s", cause, logPath)
		}
	}
}

// lastMessage returns the last note in a log, or otherwise if it has none.
func lastMessage(log, otherwise string) string {
	for line := range strings.Lines(log) {
		if message, isNote := strings.CutPrefix(line, "sigsearch: "); isNote {
			otherwise = strings.TrimSpace(message)
		}
	}
	return otherwise
}

// spawnWatcher starts `sigsearch watch` with no tie to this process's terminal, streams or current folder.
func spawnWatcher(l index.Location, memory int64, logPath string) (*exec.Cmd, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	log, err := os.OpenFile(logPath, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return nil, err
	}
	defer log.Close()
	args := []string{"watch", l.Root, "--memory", strconv.FormatInt(memory, 10), "--" + detachedLogFlag, logPath}
	if l.Named {
		args = append(args, "--index", l.Dir)
	}
	child := exec.CommandContext(context.Background(), self, args...)
	child.Stdout, child.Stderr = log, log
	child.Dir = filepath.VolumeName(l.Root) + string(filepath.Separator)
	return child, startDetached(child)
}

func stopWatcher(cmd *cobra.Command, dir, indexPath string) error {
	l, err := index.Find(dir, indexPath)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(cmd.Context(), stopTimeout)
	defer cancel()
	switch found, err := watch.Stop(ctx, l.Dir); {
	case errors.Is(err, context.DeadlineExceeded):
		return fmt.Errorf("the watcher has not ended after %v, and may be suspended: resume or kill process %d",
			stopTimeout, found.PID)
	case err != nil:
		return err
	case found == nil:
		fmt.Fprintf(cmd.OutOrStdout(), "no watcher is running on %s\n", termtext.Safe(l.Root))
	default:
		fmt.Fprintf(cmd.OutOrStdout(), "stopped the watcher on %s (process %d)\n", termtext.Safe(l.Root), found.PID)
	}
	return nil
}
