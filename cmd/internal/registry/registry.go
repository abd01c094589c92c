// Package registry is the list of the folders that a user has indexed, which --everywhere searches.
//
// Each folder has a small file of its own in the user's state, which is replaced whole. So commands that run at
// the same time need no lock, and none can lose what another has recorded.
package registry

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/sigsearch/sigsearch/cmd/internal/suggest"
	"github.com/sigsearch/sigsearch/internal/files/rawfile"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index"
)

const (
	extension = ".folder"
	format    = "folder %q\nindex %q\n" // a path may hold any bytes
)

// A Folder is one that was indexed.
type Folder struct {
	Dir       string // absolute
	IndexPath string // empty if the index is in Dir/.sigsearch
}

// A Missing folder is on the list, but cannot be searched now.
type Missing struct {
	Dir    string
	Reason string // with the command that mends it
}

func (m Missing) String() string { return m.Dir + " is left out: " + m.Reason }

// location returns the folder that holds the list.
func location() (string, error) {
	state, err := os.Getenv("XDG_STATE_HOME"), error(nil)
	switch {
	case filepath.IsAbs(state):
	case runtime.GOOS == "windows":
		state, err = os.UserCacheDir() // %LocalAppData%, which does not roam to other machines
	case runtime.GOOS == "darwin":
		state, err = os.UserConfigDir() // ~/Library/Application Support
	default:
		state, err = os.UserHomeDir()
		state = filepath.Join(state, ".local", "state")
	}
	if err != nil {
		return "", fmt.Errorf("%w; set XDG_STATE_HOME to a folder for the list of indexed folders", err)
	}
	return filepath.Join(state, "sigsearch", "folders"), nil
}

// Add records a directory with the folder of its index, in place of any earlier record of that directory.
func Add(dir, indexPath string) error {
	list, err := location()
	if err != nil {
		return err
	}
	if dir, err = rawfile.Abs(dir); err != nil {
		return err
	}
	if indexPath == filepath.Join(dir, index.FolderName) {
		indexPath = ""
	}
	hash := sha256.Sum256([]byte(dir))
	path, record := filepath.Join(list, fmt.Sprintf("%x", hash[:12])+extension), fmt.Sprintf(format, dir, indexPath)
	isRecorded := func() bool { old, _ := rawfile.ReadFile(path); return string(old) == record }
	if isRecorded() {
		return nil
	}
	// On Windows, a rename fails while another command reads the same record.
	if err := replaceFile(path, record); err != nil && !isRecorded() {
		return fmt.Errorf("%w; set XDG_STATE_HOME to a folder that you may write to", err)
	}
	return nil
}

func replaceFile(path, content string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	file, err := os.CreateTemp(filepath.Dir(path), "*.tmp")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	_, err = file.WriteString(content)
	if err = cmp.Or(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}

// A record is one file of the list. If that is damaged, Dir is the file's own path.
type record struct {
	Folder
	path string
	err  error
}

func readRecords() (records []record, err error) {
	list, err := location()
	if err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(list)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("cannot read the list of indexed folders: %w", err)
	}
	for _, entry := range entries {
		r := record{path: filepath.Join(list, entry.Name())}
		if filepath.Ext(r.path) != extension {
			continue
		}
		content, err := rawfile.ReadFile(r.path)
		if errors.Is(err, fs.ErrNotExist) { // it has just been forgotten
			continue
		}
		if r.err = err; err == nil {
			_, r.err = fmt.Sscanf(string(content), format, &r.Dir, &r.IndexPath)
		}
		if r.err != nil {
			r.Dir = r.path
		}
		records = append(records, r)
	}
	slices.SortFunc(records, func(a, b record) int { return cmp.Compare(a.Dir, b.Dir) })
	return records, nil
}

// Forget takes a directory off the list, under any path that leads to it. It need not exist.
func Forget(dir string) error {
	records, err := readRecords()
	if err != nil {
		return err
	}
	absolute, err := rawfile.Abs(dir)
	if err != nil {
		return err
	}
	err = fmt.Errorf("%s is not on the list; `sigsearch status --everywhere` shows what is", absolute)
	for _, r := range records {
		if r.Dir == absolute || isSameFile(r.Dir, absolute) {
			if err = os.Remove(r.path); err != nil {
				break
			}
		}
	}
	return err
}

func isSameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}

// List returns the folders that can be searched, and those that cannot, in the order of their paths. An index that
// was recorded under several paths comes once.
func List() (folders []Folder, missing []Missing, err error) {
	records, err := readRecords()
	places := map[rawfile.Identity]int{} // in folders, by the index
	for _, r := range records {
		identity, problem := r.locate()
		switch i, known := places[identity]; {
		case problem != "":
			forget := suggest.ShellLine("sigsearch forget", []string{r.Dir})
			missing = append(missing, Missing{r.Dir, problem + "; to forget it, run: " + forget})
		case !known || !isSameFile(folders[i].Dir, r.Dir):
			places[identity], folders = len(folders), append(folders, r.Folder)
		case !leadsThroughLink(r.Dir):
			folders[i] = r.Folder
		}
	}
	slices.SortFunc(folders, func(a, b Folder) int { return cmp.Compare(a.Dir, b.Dir) })
	return folders, missing, err
}

// locate finds the index of a record, or says why its folder cannot be searched.
func (r *record) locate() (_ rawfile.Identity, problem string) {
	if r.err != nil {
		return rawfile.Identity{}, "this record of a folder is damaged"
	}
	isEmpty, err := isEmptyDir(r.Dir)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return rawfile.Identity{}, "it is gone, or not mounted"
	case err != nil:
		return rawfile.Identity{}, "it cannot be read (" + walk.Cause(err) + ")"
	case isEmpty: // as a mount point is
		return rawfile.Identity{}, "it is empty, or not mounted"
	}
	for _, r.IndexPath = range []string{r.IndexPath, ""} { // a folder may also have an index of its own
		if location, err := index.At(r.Dir, r.IndexPath); err == nil && location.Exists() {
			info, _ := rawfile.Stat(location.Dir) // without an identity, List compares the folders alone
			return info.Identity, ""
		}
	}
	return rawfile.Identity{}, "its index is gone, and `sigsearch index` there makes a new one"
}

func isEmptyDir(path string) (bool, error) {
	dir, err := os.Open(path)
	if err != nil {
		return false, err
	}
	defer dir.Close()
	if _, err = dir.Readdirnames(1); errors.Is(err, io.EOF) {
		return true, nil
	}
	return false, err
}

func leadsThroughLink(path string) bool {
	target, err := filepath.EvalSymlinks(path)
	return err != nil || target != path
}
