package shards

import (
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/internal/files/ignore"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/search"
)

// A target is a shard, or a file or folder in one.
type target struct {
	Name string // starts with the shard's
	// Named says that the user gave it as a path, so that it is an error if there is no such thing.
	Named bool
}

func (t target) shard() string {
	shard, _, _ := strings.Cut(t.Name, "/")
	return shard
}

// cleanName spells a path as the cluster does: with single slashes, and none at either end. The root is "".
func cleanName(given string) string {
	if name := path.Clean(filepath.ToSlash(given)); name != "." {
		return name
	}
	return ""
}

// cleanUnder spells the option Under as a name, in the way that an index does.
func cleanUnder(under string) string { return strings.TrimPrefix(path.Clean("/"+under), "/") }

// chooseTargets returns what some paths name, in their order, or with none all the shards. It leaves out what is
// not under a folder, and the shards that the globs exclude.
func chooseTargets(roster, paths []string, under string, globs, anyCaseGlobs []string) (targets []target, err error) {
	isEmpty := func(glob string) bool { return glob == "" }
	selection, err := walk.CompileGlobs(slices.DeleteFunc(slices.Clone(globs), isEmpty), anyCaseGlobs...)
	if err != nil {
		return nil, &search.QueryError{Message: err.Error()}
	}
	under = cleanUnder(under)
	add := func(t target) {
		if index.Under(under, t.Name) {
			targets = append(targets, t)
		} else if index.Under(t.Name, under) {
			targets = append(targets, target{Name: under})
		}
	}
	if len(paths) == 0 {
		paths = []string{""}
	}
	for _, given := range paths {
		t := target{Name: cleanName(given), Named: true}
		switch {
		case t.Name == "":
			for _, shard := range roster {
				if selection.Match(nil, shard, true) != ignore.Negated {
					add(target{Name: shard})
				}
			}
		case slices.Contains(roster, t.shard()):
			add(t)
		default:
			return nil, notServedError(given)
		}
	}
	return targets, nil
}

// commonName returns the longest name that all the names are at or under.
func commonName(names []string) (common string) {
	for i, name := range names {
		if i == 0 {
			common = name
		}
		for !index.Under(common, name) {
			common, _ = index.Split(common)
		}
	}
	return common
}
