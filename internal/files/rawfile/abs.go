package rawfile

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// Abs is filepath.Abs, but it names the file that the system would open. The two
// differ where .. follows a symbolic link, in the path or in the current
// folder's: that leads to the parent of the link's target. Other links stay as they are.
func Abs(path string) (string, error) {
	last := strings.LastIndex("/"+path+"/", "/../")
	if last < 0 || runtime.GOOS == "windows" { // which resolves .. by name too
		return filepath.Abs(path)
	}
	parent, rest := path[:last+len("..")], path[last+len(".."):]
	if !filepath.IsAbs(parent) {
		current, err := os.Getwd()
		if err != nil {
			return "", err
		}
		parent = current + "/" + parent
	}
	target, err := filepath.EvalSymlinks(parent)
	if byName, _ := filepath.EvalSymlinks(filepath.Clean(parent)); err != nil || byName == target {
		target = parent
	}
	return filepath.Join(target, rest), nil
}

// Clean is filepath.Clean, unless that would name another file: then it is [Abs].
func Clean(path string) string {
	cleaned := filepath.Clean(path)
	was, err := Abs(path)
	if now, _ := Abs(cleaned); err == nil && now != was {
		return was
	}
	return cleaned
}
