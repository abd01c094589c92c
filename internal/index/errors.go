package index

import (
	"errors"
	"fmt"
	"io/fs"
	"runtime"
	"strings"

	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/inverted"
	"github.com/sigsearch/sigsearch/sigindex"
)

var (
	// ErrNone is wrapped by the error of a call that needs an index.
	ErrNone = errors.New("no index")
	// errInconsistent marks damage that leaves the checksums right. An update goes by those, so only a rebuild
	// repairs it.
	errInconsistent = errors.New("though its checksums hold")
)

// IsDamage reports whether an error says that a part of an index is corrupt.
func IsDamage(err error) bool {
	return errors.Is(err, store.ErrCorrupt) ||
		errors.Is(err, inverted.ErrCorrupt) ||
		errors.Is(err, sigindex.ErrCorrupt)
}

// An explainedError is an error whose message already names the index and the fix.
type explainedError struct{ error }

func (e explainedError) Unwrap() error { return e.error }

// Explain adds the index's folder and the command that repairs it to an error about damage or a newer format. It
// returns other errors, and those explained before, as they are.
func (l Location) Explain(err error) error {
	if _, explained := errors.AsType[explainedError](err); explained {
		return err
	}
	if IsDamage(err) && !errors.Is(err, store.ErrCorrupt) {
		err = fmt.Errorf("%w: %w", store.ErrCorrupt, err)
	}
	switch {
	case errors.Is(err, store.ErrTooNew):
		err = fmt.Errorf("the index %s was %w; upgrade, or replace it with `%s --rebuild`", l.Dir, err, l.Command())
	case errors.Is(err, errInconsistent):
		err = fmt.Errorf("the index %s is %w; `%s --rebuild` repairs it", l.Dir, err, l.Command())
	case errors.Is(err, store.ErrCorrupt):
		err = fmt.Errorf("the index %s is %w; `%s` repairs it", l.Dir, err, l.Command())
	default:
		return err
	}
	return explainedError{err}
}

// Command returns the command line that updates the index.
func (l Location) Command() string { return l.CommandLine("index") }

// CommandLine returns the line that runs a command of sigsearch, such as "watch --stop", on the index.
func (l Location) CommandLine(command string) string {
	if l.Named {
		return fmt.Sprintf("sigsearch %s --index %s %s", command, quote(l.Dir), quote(l.Root))
	}
	return fmt.Sprintf("sigsearch %s %s", command, quote(l.Root))
}

// quote makes a path safe to paste into a shell.
func quote(path string) string {
	windows := runtime.GOOS == "windows"
	special := strings.ContainsAny(path, " \t\n'\"`$&|;<>()[]{}*?!#") || !windows && strings.Contains(path, `\`)
	switch {
	case !special:
		return path
	case windows:
		return `"` + path + `"`
	}
	return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
}

// Missing returns the error for an index that is needed and not there.
func (l Location) Missing() error {
	if dir := l.unreadableIndex(); dir != "" {
		return deniedError{dir, Location{Root: l.Root}.Command()}
	}
	return fmt.Errorf("%s has %w; `%s` makes one", l.Root, ErrNone, l.Command())
}

// A deniedError says that an index is there, but not for this user.
type deniedError struct{ dir, command string }

func (e deniedError) Error() string {
	return fmt.Sprintf("you may not read the index %s; ask its owner, or make your own with `%s`", e.dir, e.command)
}

func (deniedError) Unwrap() []error { return []error{ErrNone, fs.ErrPermission} }
