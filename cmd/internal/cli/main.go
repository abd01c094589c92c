// Package cli holds the commands and flags that sigsearch and its companion programs share.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/internal/text/termtext"
)

// Exit statuses: ripgrep's three, and the shell's for an interrupt.
const (
	exitOK          = 0
	exitNoMatch     = 1
	exitError       = 2
	exitInterrupted = 130
)

var (
	// errNoMatch ends a command that worked and found nothing.
	errNoMatch = errors.New("no match")
	// errReported ends a command that has printed its errors already.
	errReported = errors.New("reported")
)

// Main runs the command that the arguments name, and exits.
func Main(extension Extension) {
	signal.Ignore(syscall.SIGPIPE) // so that a closed pipe is an error to stop on
	ctx := context.WithValue(context.Background(), extensionKey{}, extension)
	os.Exit(exitStatus(execute(notingOCR(ctx, os.Stderr))))
}

func execute(ctx context.Context) error {
	args := os.Args[1:]
	if isCalledRg() {
		args = append([]string{"grep"}, args...)
	}
	root := newRootFor(args)
	root.SetArgs(args)
	ran, err := root.ExecuteContextC(ctx)
	if err != nil && ran == root {
		return explainNoCommand(root, err)
	}
	return err
}

func exitStatus(err error) int {
	switch {
	case err == nil, isClosedPipe(err):
		return exitOK
	case errors.Is(err, errNoMatch):
		return exitNoMatch
	case errors.Is(err, context.Canceled):
		note(os.Stderr, "interrupted; any earlier index is unchanged")
		return exitInterrupted
	case !errors.Is(err, errReported):
		noteError(os.Stderr, err)
	}
	return exitError
}

func isClosedPipe(err error) bool {
	const windowsBrokenPipe, windowsNoData = syscall.Errno(109), syscall.Errno(232)
	if runtime.GOOS == "windows" && (errors.Is(err, windowsBrokenPipe) || errors.Is(err, windowsNoData)) {
		return true
	}
	return errors.Is(err, syscall.EPIPE)
}

// note writes one line that is no part of the results.
func note(w io.Writer, message string) { fmt.Fprintln(w, "sigsearch:", termtext.Safe(message)) }

func noteError(w io.Writer, err error) {
	message := err.Error()
	if _, advised := errors.AsType[advisedError](err); !advised {
		message = strings.Join(strings.Fields(message), " ")
	}
	note(w, message)
}

// newRootFor returns the commands that these arguments need. A search gets only its own, since defining the flags
// of all would be a large part of its start.
func newRootFor(args []string) *cobra.Command {
	if len(args) == 0 || args[0] != "search" && args[0] != "grep" {
		return newRootCommand()
	}
	root := newBareRoot()
	if root.CompletionOptions.DisableDefaultCmd = true; args[0] == "search" {
		root.AddCommand(newSearchCommand())
	} else {
		root.AddCommand(newGrepCommand())
	}
	return root
}

func newBareRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "sigsearch",
		Short: "Index a directory and search it, with stems, phrases and ranking",
		Long: `sigsearch searches a directory as a search engine would, and is used as ripgrep is.
Its answers are never stale: files that changed since indexing are read directly.

Use search for words and phrases, with the best file first, and grep for exact text
and regular expressions. Both work without an index, and are faster with one.`,
		Example: `  sigsearch index
  sigsearch search 'memory barrier'
  sigsearch search '"war of the worlds" -film' books/`,
		SilenceErrors: true,
		SilenceUsage:  true,

		SuggestionsMinimumDistance: 2,
	}
	root.SetHelpFunc(printHelp)
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see `%s --help`", err, cmd.CommandPath())
	})
	return root
}

func newRootCommand() *cobra.Command {
	root := newBareRoot()
	root.Version = version()
	addGroup(root, "Search:",
		newSearchCommand(), newGrepCommand(),
		newSimilarCommand(), newDuplicatesCommand(), newRecordsCommand(),
		newServeCommand(), newMCPCommand(), newClusterCommand())
	addGroup(root, "Keep an index:",
		newIndexCommand(), newWatchCommand(), newStatusCommand(), newCheckCommand(), newForgetCommand())
	addGroup(root, "Measure:", newCompareCommand(), newReproduceCommand())
	addManCommand(root)
	return root
}

func addGroup(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title})
	for _, cmd := range commands {
		cmd.GroupID = title
	}
	root.AddCommand(commands...)
}

// interruptible returns a context that Ctrl-C ends. A second Ctrl-C kills.
func interruptible(cmd *cobra.Command) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}

// withInterrupt runs a command so that Ctrl-C lets it remove its temporary files.
func withInterrupt(run func(*cobra.Command, []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		ctx, stop := interruptible(cmd)
		defer stop()
		cmd.SetContext(ctx)
		return run(cmd, args)
	}
}
