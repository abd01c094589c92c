package ignore

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"

	"github.com/sigsearch/sigsearch/internal/files/rawfile"
)

// readExclude returns the info/exclude of the repository whose work tree is dir, and whether there is a repository.
func readExclude(dir string) (string, bool) {
	gitDir := filepath.Join(dir, ".git")
	info, err := rawfile.Stat(gitDir)
	if err != nil {
		return "", false
	}
	// In a submodule or a linked work tree, .git is a file that says where the folder is.
	if info.Kind == rawfile.Regular {
		if target, ok := strings.CutPrefix(readFile(gitDir), "gitdir:"); ok {
			gitDir = resolve(dir, target)
			gitDir = resolve(gitDir, readFile(resolve(gitDir, "commondir")))
		}
	}
	return readFile(resolve(gitDir, "info/exclude")), true
}

// resolve returns path as seen from dir. It leaves each .. in, since dir may have been reached through a link.
func resolve(dir, path string) string {
	if path = strings.TrimSpace(path); filepath.IsAbs(path) {
		return path
	}
	return dir + string(filepath.Separator) + path
}

// readGlobal returns the user's own gitignore: the file that core.excludesFile names, or git's default.
func readGlobal() string {
	home := os.Getenv("HOME")
	if home == "" {
		home, _ = os.UserHomeDir()
	}
	configHome := os.Getenv("XDG_CONFIG_HOME")
	if home == "" && configHome == "" {
		return ""
	}
	folder := filepath.Join(cmp.Or(configHome, filepath.Join(home, ".config")), "git")
	config := os.Getenv("GIT_CONFIG_GLOBAL")
	path := excludesFile(readFile(cmp.Or(config, filepath.Join(home, ".gitconfig"))))
	if path == "" && config == "" {
		path = excludesFile(readFile(filepath.Join(folder, "config")))
	}
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		path = filepath.Join(home, rest)
	}
	return readFile(cmp.Or(path, filepath.Join(folder, "ignore")))
}

// excludesFile returns the last value of core.excludesFile in a git configuration file.
func excludesFile(config string) string {
	path, inCore := "", false
	for line := range strings.Lines(config) {
		line = strings.TrimSpace(line)
		if header, ok := strings.CutPrefix(line, "["); ok {
			header, line, _ = strings.Cut(header, "]")
			inCore = strings.EqualFold(header, "core")
		}
		key, value, _ := strings.Cut(line, "=")
		if inCore && strings.EqualFold(strings.TrimSpace(key), "excludesFile") {
			path = configValue(value)
		}
	}
	return path
}

// configValue removes the quotes, escapes and comment from a value.
func configValue(raw string) string {
	var value []byte
	quoted := false
	for i := 0; i < len(raw) && (quoted || raw[i] != '#' && raw[i] != ';'); i++ {
		if raw[i] == '"' {
			quoted = !quoted
			continue
		}
		if raw[i] == '\\' && i+1 < len(raw) {
			i++
		}
		value = append(value, raw[i])
	}
	return strings.TrimSpace(string(value))
}
