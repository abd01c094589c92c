package extract

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/sigsearch/sigsearch/internal/files/rawfile"
)

// Patience is how long an external program may take: in all, and without producing any output.
type Patience struct{ Total, Silent time.Duration }

// programMemory is the most that an external program may allocate, where the system can enforce that.
const programMemory = 2 << 30

// A program is an external program that reads a format for us.
type program struct {
	name    string
	missing string   // the reason for skipping a file while the program is not installed
	env     []string // added to its environment
}

// run runs the program and copies its standard output to w. A program that is missing, or that someone else
// killed, gives a Refusal with Retry set. One that rejects the file gives a *programError.
func (p program) run(ctx context.Context, w io.Writer, stdin io.Reader, patience Patience, args ...string) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	giveUp := func(after time.Duration, how string) *time.Timer {
		return time.AfterFunc(after, func() {
			stop(&Refusal{Reason: fmt.Sprintf("timed out: %s %s %v", p.name, how, after)})
		})
	}
	total, silence := giveUp(patience.Total, "took over"), giveUp(patience.Silent, "gave nothing for")
	defer total.Stop()
	defer silence.Stop()

	var stderr lastBytes
	command := exec.CommandContext(ctx, p.name, args...)
	command.Env = append(os.Environ(), p.env...)
	command.Stdin, command.Stderr = stdin, &stderr
	command.Stdout = writerFunc(func(output []byte) (int, error) {
		silence.Reset(patience.Silent)
		n, err := w.Write(output)
		if err != nil {
			stop(err)
		}
		return n, err
	})
	command.WaitDelay = time.Second // a child of its own may keep the pipes open
	err := command.Start()
	if err == nil {
		limitMemory(command.Process.Pid, programMemory)
		err = command.Wait()
	}
	if cause := context.Cause(ctx); cause != nil || err == nil {
		return cause
	}
	return p.explain(err, strings.TrimSpace(string(stderr)))
}

// explain tells the failures that lie in the file from those that another try may not have.
func (p program) explain(err error, stderr string) error {
	exit, ran := errors.AsType[*exec.ExitError](err)
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return &Refusal{Reason: p.missing, Retry: true, Program: p.name}
	case ran && (strings.Contains(stderr, "bad_alloc") || strings.Contains(strings.ToLower(stderr), "out of memory")):
		return &Refusal{Reason: fmt.Sprintf("oversized: %s needs over %d MiB of memory", p.name, programMemory>>20)}
	case ran && crashed(exit):
		return fmt.Errorf("%s crashed on it", p.name)
	case !ran || !exit.Exited() || exit.ExitCode() > 125: // killed, or its libraries are missing
		return &Refusal{Reason: fmt.Sprintf("%s failed: %v", p.name, err), Retry: true}
	}
	return &programError{p.name, exit.ExitCode(), stderr}
}

// crashed reports whether a program ended by a fault of its own, which the same file would cause again.
func crashed(exit *exec.ExitError) bool {
	status, ok := exit.Sys().(syscall.WaitStatus)
	faults := []syscall.Signal{syscall.SIGSEGV, syscall.SIGABRT, syscall.SIGFPE, syscall.SIGILL}
	return ok && status.Signaled() && slices.Contains(faults, status.Signal())
}

// programError says that a program rejected a file.
type programError struct {
	name   string
	status int
	stderr string // its end
}

func (e *programError) Error() string {
	if e.stderr == "" {
		return fmt.Sprintf("%s: exit status %d", e.name, e.status)
	}
	return fmt.Sprintf("%s says %q", e.name, e.stderr[strings.LastIndexByte(e.stderr, '\n')+1:])
}

// withFile calls use with the absolute path of a file that holds the input, which a program cannot take for
// a flag. That is a temporary copy if the input has no file of its own.
func (in Input) withFile(use func(path string) error) error {
	if in.Path != "" {
		path, err := rawfile.Abs(in.Path)
		if err != nil {
			return &Refusal{Reason: err.Error(), Retry: true}
		}
		return use(path)
	}
	file, err := os.CreateTemp("", "sigsearch-copy-")
	if err == nil {
		defer os.Remove(file.Name())
		_, err = io.Copy(file, in.fromStart())
		err = errors.Join(err, file.Close())
	}
	if err != nil {
		reason := fmt.Sprintf("no room for a copy of it in %s; free some, or set TMPDIR", os.TempDir())
		return &Refusal{Reason: reason, Retry: true}
	}
	return Input{Path: file.Name()}.withFile(use)
}

// writerFunc makes a function an io.Writer.
type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

// lastBytes keeps the end of what is written to it.
type lastBytes []byte

func (l *lastBytes) Write(p []byte) (int, error) {
	const kept = 400
	*l = append(*l, p...)
	*l = (*l)[max(len(*l)-kept, 0):]
	return len(p), nil
}

func isBlank(text []byte) bool { return len(bytes.TrimSpace(text)) == 0 }
