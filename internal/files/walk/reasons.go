package walk

import (
	"errors"
	"io/fs"
	"strings"

	"github.com/sigsearch/sigsearch/internal/files/rawfile"
)

// Cause returns the message of err without the path, which the user is shown anyway.
func Cause(err error) string {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return err.Error()
}

// Unreadable is the reason to give for a file that the system would not read.
func Unreadable(err error) string { return unreadable + Cause(err) }

const unreadable = "unreadable: "

// Failed reports whether the system would not describe the entry. It may be a file, and readable next time.
func (p Skipped) Failed() bool { return strings.HasPrefix(p.Reason, unreadable) }

// IsSpecial reports whether the entry is a pipe, socket or device, which is no fault.
func (p Skipped) IsSpecial() bool { return strings.HasPrefix(p.Reason, rawfile.ErrNotRegular.Error()) }

// NotRegular is the reason to give for an entry that is no file.
func NotRegular(kind rawfile.Kind) string {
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
