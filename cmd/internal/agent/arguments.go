package agent

import (
	"cmp"
	"fmt"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// fileChoice are the arguments with which search and grep choose files.
type fileChoice struct {
	Path string `json:"path,omitempty" jsonschema:"Search only this folder or file, such as src/net."`
	Glob string `json:"glob,omitempty" jsonschema:"Globs with spaces between them; ! excludes: *.{c,h} !*_test.go"`
}

// parse returns the options Under and Globs.
func (c fileChoice) parse() (under string, globs []string, err error) {
	under, err = parsePath(c.Path)
	for glob := range strings.FieldsSeq(c.Glob) {
		globs = append(globs, glob)
		// A glob with a slash starts at the top folder, but the model may as well mean it to start at the path.
		pattern := strings.TrimPrefix(glob, "!")
		if under != "" && strings.Contains(strings.TrimSuffix(pattern, "/"), "/") {
			literal := regexp.MustCompile(`[^\w/]`).ReplaceAllString(under, `\$0`)
			globs = append(globs, glob[:len(glob)-len(pattern)]+literal+"/"+strings.TrimPrefix(pattern, "/"))
		}
	}
	return under, globs, err
}

// noFiles is the error for a choice that leaves no file.
func (c fileChoice) noFiles() error {
	const unreachable = "hidden, ignored and binary files and links are left out"
	switch {
	case c.Glob != "":
		return fmt.Errorf("no file in %q fits the glob %q: for a folder at any depth, write **/name/**; %s",
			cmp.Or(c.Path, "."), c.Glob, unreachable)
	case c.Path != "":
		return fmt.Errorf("there is no file to search at %q: check the path, or leave it out; %s", c.Path, unreachable)
	}
	return fmt.Errorf("there is no file to search: %s", unreachable)
}

// parsePath returns the backend's name for a path, which is "" for the top folder. The backend would find nothing
// outside its files anyway; this says why.
func parsePath(given string) (string, error) {
	name := filepath.ToSlash(given)
	if unquoted, err := strconv.Unquote(given); err == nil && given[0] == '"' { // see documentName
		name = unquoted
	}
	switch {
	case path.IsAbs(name) || filepath.VolumeName(name) != "":
		return "", fmt.Errorf("%q is absolute: give the path from the top folder, as search and grep print it", given)
	case slices.Contains(strings.Split(name, "/"), ".."):
		return "", fmt.Errorf("%q has .. in it: give a path that stays in the top folder", given)
	}
	return strings.TrimPrefix(path.Clean("/"+name), "/"), nil
}

// amount returns a number that was given, within its bounds, or for 0 its default.
func amount(given, otherwise, most int) int { return min(cmp.Or(given, otherwise), most) }

func checkNotNegative(names string, numbers ...int) error {
	if slices.Min(numbers) < 0 {
		return fmt.Errorf("%s cannot be negative: give 0 or more, or leave them out", names)
	}
	return nil
}
