package walk

import (
	"errors"
	"math/rand/v2"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// These tests hold the ignore rules and globs to ripgrep and git on random trees.

var (
	sharedPatterns  = strings.Fields("a b c a b * ** *.c ? a* [ab] [!a]* x.[b-d] .* .h *.*")
	gitPatterns     = append(slices.Clip(sharedPatterns), "[[:alpha:]]", `\a`)
	ripgrepPatterns = append(slices.Clip(sharedPatterns), "{a,c}", "*.{c,o}")
)

func pick(random *rand.Rand, choices ...string) string { return choices[random.IntN(len(choices))] }

func randomPath(random *rand.Rand) string {
	name := pick(random, "a", "b", "c", "x.c", "ab.o", ".h")
	for range random.IntN(4) {
		name = pick(random, "a", "b", "c", ".h") + "/" + name
	}
	return name
}

func randomPattern(random *rand.Rand, parts []string) string {
	pattern := pick(random, parts...)
	for random.IntN(3) == 0 {
		pattern += "/" + pick(random, parts...)
	}
	return pick(random, "", "", "!") + pick(random, "", "", "/") + pattern + pick(random, "", "", "", "/")
}

func randomRules(random *rand.Rand, parts []string) string {
	var rules strings.Builder
	for range 1 + random.IntN(3) {
		rules.WriteString(randomPattern(random, parts) + pick(random, "\n", "\n", " \n", "\r\n"))
	}
	return rules.String()
}

// randomFiles returns a tree in which some folders have ignore files of the given names.
func randomFiles(random *rand.Rand, ruleFiles, parts []string) map[string]string {
	files, folders := map[string]string{}, map[string]bool{}
	var names []string
	for range 40 {
		name := randomPath(random)
		names = append(names, name)
		for folder := path.Dir(name); folder != "."; folder = path.Dir(folder) {
			folders[folder] = true
		}
	}
	for _, name := range names {
		if !folders[name] {
			files[name] = ""
		}
		if len(ruleFiles) > 0 && random.IntN(5) == 0 {
			files[path.Join(path.Dir(name), pick(random, ruleFiles...))] = randomRules(random, parts)
		}
	}
	return files
}

// peer runs a program that prints paths ending in a zero byte, and returns them as snapshot.files does.
func (t tree) peer(program string, arguments ...string) string {
	t.Helper()
	command := exec.Command(program, arguments...)
	command.Dir = t.root
	output, err := command.Output()
	if errors.Is(err, exec.ErrNotFound) {
		t.Skipf("%s is not installed", program)
	}
	// ripgrep exits 1 on finding nothing.
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || len(exit.Stderr) > 0 {
		t.check(err)
	}
	paths := strings.FieldsFunc(filepath.ToSlash(string(output)), func(r rune) bool { return r == 0 })
	paths = slices.DeleteFunc(paths, func(name string) bool { return strings.Contains("/"+name, "/.git/") })
	slices.Sort(paths)
	return strings.Join(paths, " ")
}

const peerRounds = 25

func TestIgnoresAsRipgrep(t *testing.T) {
	ignoreFiles := []string{".gitignore", ".gitignore", ".ignore", ".rgignore", ".git/info/exclude"}
	for seed := range uint64(peerRounds) {
		files := randomFiles(rand.New(rand.NewPCG(seed, 1)), ignoreFiles, ripgrepPatterns)
		scratch := newTree(t, files)
		scratch.expect(scratch.walk("", Options{}, nil), scratch.peer("rg", "--files", "-0"))
		scratch.expect(scratch.walk("", Options{Hidden: true}, nil), scratch.peer("rg", "--files", "-0", "--hidden"))
		if t.Failed() {
			t.Fatalf("seed %d: %q", seed, files)
		}
	}
}

func TestIgnoresAsGit(t *testing.T) {
	for seed := range uint64(peerRounds) {
		random := rand.New(rand.NewPCG(seed, 2))
		files := randomFiles(random, []string{".gitignore"}, gitPatterns)
		scratch := newTree(t, nil)
		scratch.peer("git", "init", "--quiet", "--template=")
		files[".git/info/exclude"] = randomRules(random, gitPatterns)
		scratch.write(files)
		tree{t, scratch.home, ""}.write(map[string]string{".config/git/ignore": randomRules(random, gitPatterns)})
		want := scratch.peer("git", "ls-files", "-z", "--others", "--exclude-standard")
		scratch.expect(scratch.walk("", Options{Hidden: true}, nil), want)
		if t.Failed() {
			t.Fatalf("seed %d: %q", seed, files)
		}
	}
}

func TestGlobsAsRipgrep(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	scratch := newTree(t, randomFiles(random, nil, nil))
	all := scratch.walk("", Options{Hidden: true}, nil).files()
	for range 2 * peerRounds {
		patterns, arguments := make([]string, 1+random.IntN(3)), []string{"--files", "-0", "--hidden"}
		for i := range patterns {
			patterns[i] = randomPattern(random, ripgrepPatterns)
			arguments = append(arguments, "-g", patterns[i])
		}
		globs, err := CompileGlobs(patterns)
		scratch.check(err)
		leftOut := func(name string) bool { return !globs.In("").Keeps(name) }
		got := strings.Join(slices.DeleteFunc(strings.Fields(all), leftOut), " ")
		if want := scratch.peer("rg", arguments...); got != want {
			t.Errorf("%q select %q, want %q", patterns, got, want)
		}
	}
}

func TestBadGlobs(t *testing.T) {
	for pattern, want := range map[string]string{
		"": "empty", "[a": "not closed", "{a": "not closed", "{a,{b}}": "nested",
		`a\`: "backslash", "[z-a]": "backwards", strings.Repeat("{a,b}", 40): "choices",
	} {
		if _, err := CompileGlobs([]string{pattern}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want an error with %q", pattern, err, want)
		}
	}
}
