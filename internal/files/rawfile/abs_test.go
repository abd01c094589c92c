//go:build unix

package rawfile

import (
	"os"
	"path/filepath"
	"testing"
)

func TestAbsNamesWhatTheSystemWouldOpen(t *testing.T) {
	top, _ := filepath.EvalSymlinks(t.TempDir())
	for _, err := range []error{
		os.MkdirAll(top+"/data/project/sub", 0o700),
		os.Mkdir(top+"/home", 0o700),
		os.Symlink("../data/project", top+"/home/link"),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	t.Chdir(top + "/home/link")
	for path, want := range map[string]string{
		".": "/home/link", "sub/..": "/home/link", "sub/../x": "/home/link/x", "..a/b..": "/home/link/..a/b..",
		"..": "/data", "../": "/data", "../n": "/data/n", "sub/../../n": "/data/n",
		top + "/home/link/../n": "/data/n", "../../home/link/sub": "/home/link/sub",
	} {
		if got, err := Abs(path); got != top+want || err != nil {
			t.Errorf("Abs(%s) = %s, %v; want %s", path, got, err, top+want)
		}
	}
	t.Chdir(top)
	for path, want := range map[string]string{"data/project/..": "data", "home/link/..": top + "/data"} {
		if got := Clean(path); got != want {
			t.Errorf("Clean(%s) = %s, want %s", path, got, want)
		}
	}
}
