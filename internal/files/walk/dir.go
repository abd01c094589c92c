package walk

// Dir is one directory of a [Walk], with the entries that the options and ignore rules let through.
type Dir struct {
	Path      string // slash-separated and relative to the root, whose own is ""
	Stamp     Stamp  // 0 when the directory must be listed again next time
	Rules     uint64 // fingerprint of all the ignore rules and options in force in it
	Markers   uint8  // which ignore files it holds, and the bits below
	Subdirs   []string
	Files     []File
	Skipped   []Skipped
	Unchanged bool  // Memory reports no change at or below it; nothing but Path is set
	Err       error // it could not be read; nothing but Path is set
}

// These bits of [Dir.Markers] tell a watcher of the changes that it will not see.
const (
	// OutsideRules marks a directory with ignore rules that are kept elsewhere: in .git, or behind
	// a link. [Walk] checks those of a directory that is Unchanged, but not those further down.
	OutsideRules uint8 = 1 << 6
	// FollowedLinks marks a directory that holds symbolic links, when they are followed. It is
	// listed on every walk, because their targets change without it.
	FollowedLinks uint8 = 1 << 7
)

// UnfollowedLinks is the bit of [Dir.Markers] for a directory that held a symbolic link to a folder when it was
// listed, which Options.Follow would have entered.
const UnfollowedLinks uint8 = 1 << 5

// Complete is the bit of [Dir.Markers] for a directory in which the options and ignore rules left out no file or
// folder. A walk that wants more will find nothing new in it.
const Complete uint8 = 1 << 4

// Skipped is an entry that was left out for a reason that the user should hear of.
type Skipped struct{ Name, Reason string }

// Memory is what an earlier [Walk] found. Its methods are called concurrently.
type Memory interface {
	// Recall fills in Stamp, Rules, Markers, Subdirs, Skipped and the names of Files as they were
	// last seen, appending to the empty slices of dir. It reports whether it knows the directory.
	Recall(path string, dir *Dir) bool
	// Unchanged reports whether nothing at or under path has changed since the directory had these Rules.
	Unchanged(path string) (rules uint64, ok bool)
}

func (d *Dir) reset(path string) {
	*d = Dir{Path: path, Subdirs: d.Subdirs[:0], Files: d.Files[:0], Skipped: d.Skipped[:0]}
}
