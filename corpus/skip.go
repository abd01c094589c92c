package corpus

// SkipError says why a file has no text to search.
type SkipError struct {
	Reason string // one line for the user, without the file's name
	Retry  bool   // another try may succeed although the file is unchanged
	File   File   // as it was just before it was read; only the Name if that is unknown
	Memory int64  // if the Memory of the options was too little, how much is enough
}

func (e *SkipError) Error() string { return e.Reason }
