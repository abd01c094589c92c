package corpus

import (
	"errors"
	"io/fs"

	"github.com/sigsearch/sigsearch/internal/rawfile"
)

// SkipError says why a file has no text to search.
type SkipError struct {
	Reason string // one line for the user, without the file's name
	Retry  bool   // another try may succeed although the file is unchanged
	File   File   // as it was just before it was read; only the Name if that is unknown
}

func (e *SkipError) Error() string { return e.Reason }

// cause words err without the path, which the user is shown anyway.
func cause(err error) string {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return err.Error()
}

func unreadable(err error) string { return "unreadable: " + cause(err) }

func notRegular(kind rawfile.Kind) string {
	what := "a device"
	switch kind {
	case rawfile.Directory:
		what = "a folder"
	case rawfile.Link:
		what = "a link"
	case rawfile.Pipe:
		what = "a pipe"
	case rawfile.Socket:
		what = "a socket"
	}
	return rawfile.ErrNotRegular.Error() + ": " + what
}
