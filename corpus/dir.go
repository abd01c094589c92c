package corpus

// Dir is one directory of a [Walk], with the entries that the options and ignore rules let through.
type Dir struct {
	Path    string // slash-separated and relative to the root, whose own is ""
	Stamp   Stamp  // 0 when the directory must be listed again next time
	Rules   uint64 // fingerprint of all the ignore rules in force in it
	Markers uint8  // which ignore files and repository folders it holds; only for Memory to keep
	Subdirs []string
	Files   []File
	Passed  []Passed
	Vouched bool  // Memory vouched for it and all below it: only Path is set
	Err     error // it could not be read: only Path is set
}

// Passed is an entry that was left out for a reason that the user should hear of.
type Passed struct{ Name, Reason string }

// Memory is what an earlier [Walk] with the same options found. Its methods are called concurrently.
type Memory interface {
	// Recall fills in Stamp, Rules, Markers, Subdirs, Passed and the names of Files as they were
	// last seen, appending to the empty slices of dir. It reports whether it knows the directory.
	Recall(path string, dir *Dir) bool
	// Vouches reports whether nothing at or under path has changed since the directory had these Rules.
	Vouches(path string) (rules uint64, ok bool)
}

func (d *Dir) reset(path string) {
	*d = Dir{Path: path, Subdirs: d.Subdirs[:0], Files: d.Files[:0], Passed: d.Passed[:0]}
}
