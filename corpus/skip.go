package corpus

import (
	"errors"

	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/text/extract"
)

// SkipError says why a file, or a part of one, has no text to search.
type SkipError struct {
	Reason  string // one line for the user, without the file's name
	Part    string // as in [Document], or the name of an attachment after that of its message
	Retry   bool   // another try may succeed although the file is unchanged
	Program string // if it takes only the installing of a program for that, its name
	File    File   // as it was just before it was read; only the Name if that is unknown
	Memory  int64  // if the Memory of the options was too little, how much is enough
}

func (e *SkipError) Error() string { return e.Reason }

func newSkipError(err error, file File) *SkipError {
	if refusal, ok := errors.AsType[*extract.Refusal](err); ok {
		return &SkipError{
			Reason: refusal.Reason, Retry: refusal.Retry, Program: refusal.Program, File: file, Memory: refusal.Memory,
		}
	}
	return &SkipError{Reason: walk.Unreadable(err), Retry: true, File: file}
}
