package ignore

import (
	"path"
	"strings"
	"testing"
)

func TestIgnoreFileSyntax(t *testing.T) {
	for _, c := range []struct{ file, ignored, kept string }{ // names apart by |; a folder ends in /
		{"*.o", "a.o|x/y/.o|d.o/", "a.oo|o"},
		{"/top", "top|top/", "x/top"},
		{"build/", "build/|x/build/", "build"},
		{"a/*.c", "a/x.c", "a/b/x.c|x/a/x.c"},
		{"**/a/b", "a/b|x/y/a/b", "a/x/b"},
		{"a/**/b", "a/b|a/x/y/b", "x/a/b"},
		{"a/**", "a/x|a/x/y/", "a/|a"},
		{"a**b", "ab|axb", "a/b"},
		{"*.log\n!keep.log\nx/keep*", "a.log|x/keep.log", "keep.log|y/keep.log"},
		{"[a-c][!0-9]?", "ax1|c--", "a1x|dx1|ax"},
		{"[]x-]\n[[:digit:]_]z", "]|x|-|7z|_z", "y|az"},
		{"# note\n\\#a\n\\!b\n\\*", "#a|!b|*", "# note|c"},
		{"a  \nb\\ \nc\\\\ ", "a|b |c\\", "a |b"},
		{"\ufeffa\r\nb\r\n", "a|b", "c"},
		{"*.{c,h}\n{a,b}/{x,y}", "m.c|m.h|b/x", "m.o|c/x"},
		{"{{name}}\n{open", "{{name}}|{open", "name"},
		{"[open\n!\n/\nend\\\nok", "ok", "[open|end"},
		{"n\xff*", "n\xff.txt", "n\xfe.txt"},
		{strings.Repeat("*a", 40) + "b*", strings.Repeat("a", 40) + "b", strings.Repeat("a", 200)},
	} {
		list := parseFile(c.file)
		for names, want := range map[string]bool{c.ignored: true, c.kept: false} {
			for entry := range strings.SplitSeq(names, "|") {
				folders, name := path.Split(strings.TrimSuffix(entry, "/"))
				if got := list.Match(split(folders), name, strings.HasSuffix(entry, "/")) == Matched; got != want {
					t.Errorf("%q ignores %q: %v", c.file, entry, got)
				}
			}
		}
	}
}

func TestExcludesFile(t *testing.T) {
	for config, want := range map[string]string{
		"[core]\n\texcludesFile = ~/a # mine\n":                  "~/a",
		"[Core] excludesfile=\"C:\\\\my; list\"\r\n":             `C:\my; list`,
		"[core]\nexcludesfile=a\n[user]\nexcludesfile=b\n":       "a",
		"[core]\n# excludesfile=a\n[core \"x\"]\nexcludesfile=b": "",
	} {
		if got := excludesFile(config); got != want {
			t.Errorf("%q gives %q, want %q", config, got, want)
		}
	}
}

// FuzzPattern holds the matcher to package path, where the two syntaxes agree.
func FuzzPattern(f *testing.F) {
	f.Add("a*[b-d]?", "axcy")
	f.Add("!{a,b}/**/[[:alpha:]\\]]", "a")
	f.Fuzz(func(t *testing.T, pattern, name string) {
		var list List
		fault := list.Add(pattern)
		got := list.Match(nil, name, false) == Matched
		parseFile(pattern).Match([]string{"a"}, name, true)
		if fault != nil || name == "" || strings.ContainsAny(pattern, `!/{\:`) || strings.Contains(name, "/") ||
			strings.ContainsFunc(pattern+name, func(r rune) bool { return r > '~' }) {
			return
		}
		if want, err := path.Match(pattern, name); err == nil && got != want {
			t.Errorf("%q matches %q: %v", pattern, name, got)
		}
	})
}

// FuzzGitConfig wants the last setting to win, whatever comes before it.
func FuzzGitConfig(f *testing.F) {
	f.Add("[core]\n\texcludesFile = \"a b\\\\\" ; comment\n[user")
	f.Fuzz(func(t *testing.T, config string) {
		if got := excludesFile(config + "\n[core]\nexcludesfile = last"); got != "last" {
			t.Errorf("after %q it is %q", config, got)
		}
	})
}

func parseFile(content string) *List {
	list := new(List)
	list.AddFile(content)
	return list
}
