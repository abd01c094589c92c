package cli

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// grepTree returns a repository with each kind of ignore file, and with links.
func grepTree(t *testing.T) (dir string, env []string) {
	dir, home := t.TempDir(), t.TempDir()
	var zipped bytes.Buffer
	packer := gzip.NewWriter(&zipped)
	if _, err := io.WriteString(packer, "packed foo\n"); err != nil || packer.Close() != nil {
		t.Fatal(err)
	}
	files := map[string]string{
		".gitignore": "*.log\nbuild/\n", ".ignore": "dot*\n", ".git/info/exclude": "excluded\n",
		"src/.gitignore": "!b.log\n",
		"rules":          "*.md\n", "patterns": "Foo\r\nbar$\n", "a.gz": zipped.String(), "latin": "caf\xe9 foo\n",
		"words": " ΟΔΟΣ 日本 é\n", "zeros": "foo\x00bar\nfoo\x00", "src/main.go": "func Foo() {\r\n\tfoo(bar)\r\n}\r\n",
	}
	for name := range strings.FieldsSeq(`a.log A.LOG src/b.log src/c.log src/dot1 src/excluded src/global build/x
		.env src/.h.go README.md node_modules/m/i.js`) {
		files[name] = "one foo bar\ntwo\n"
	}
	writeFiles(t, dir, files)
	const config = "# mine\n--smart-case\n\n -g\n!*.md\n--column\n"
	writeFiles(t, home, map[string]string{"git/ignore": "global\n", "rc": config})
	if os.Symlink("src", filepath.Join(dir, "link")) != nil || os.Symlink("gone", filepath.Join(dir, "broken")) != nil {
		t.Skip("there are no symbolic links")
	}
	return dir, []string{"HOME=" + home, "XDG_CONFIG_HOME=" + home, "RIPGREP_CONFIG_PATH=" + filepath.Join(home, "rc")}
}

// editorCalls are what editors pass to ripgrep, and grepCalls the flags that generated calls lack.
const editorCalls = `
# VS Code: text search, and the list of files
--hidden --no-require-git --ignore-case -g !**/.git -g !**/node_modules --max-filesize 17179869184 \
	--no-ignore-parent --follow --crlf --fixed-strings --no-config --no-ignore-global --json -- foo( .
--hidden --no-require-git --case-sensitive -g !* -g /src -g /src/** -g !**/.git --no-ignore --encoding windows-1252 \
	--crlf --engine auto --regexp \{\r?\n\s+foo --no-config --json --multiline --before-context 1 --after-context 1 -- .
--hidden --crlf --auto-hybrid-regex --regexp \)$ --no-config --json -- .
--files --hidden --case-sensitive --no-require-git -g !**/.git --no-ignore-parent --follow \
	--no-config --no-ignore-global
--files --hidden --case-sensitive -g /src/*.go --no-ignore --quiet --no-config
# Telescope
--color=never --no-heading --with-filename --line-number --column --smart-case -- foo
--files --color never
# fzf.vim
--column --line-number --no-heading --color=always --smart-case -- Foo
# Emacs: consult, xref, grep, counsel, deadgrep
--null --line-buffered --color=never --max-columns=1000 --path-separator / --smart-case --no-heading \
	--with-filename --line-number --search-zip -i -e foo .
-i --null -nH --no-heading --no-messages -g !*/ -e foo README.md src missing
-nS --no-heading foo
--max-columns 240 --with-filename --no-heading --line-number --color never -i foo .
--color=ansi --line-number --no-heading --no-column --with-filename --fixed-strings --smart-case \
	--type-add=custom:*.{go,md} --type=custom -- foo .
`

const grepCalls = `
foo
--no-config --files --no-ignore-dot
--files --no-ignore-vcs
--files --no-ignore-exclude
--files --no-ignore-global
--files --no-ignore-parent src
--no-config --files --ignore-file rules
--no-config --files --ignore-file rules --no-ignore-files
--files --ignore-file-case-insensitive
--files --glob-case-insensitive -g *.log
--files -tgo
--files -. --no-hidden -uu --ignore
--files -L
--files --max-depth 0
--files --type-clear go --type-add go:*.log --type-add both:include:go,js -tboth
--type-list --type-add new:*.b --type-add new:*.a
-f patterns
-f rules -F -e two -l
-f missing
-E latin1 café
-E none -c foo
-z packed
--null-data -n foo zeros
--no-mmap -c foo zeros
-A1 -C0 -s -i --no-column -p --color=always --colors path:bg:1,2,3 --colors line:style:intense --colors match:fg:200 FOO
-m0 foo
-w -r <$0> foo|bar
-ob \b words
-q foo missing README.md
-g nothing foo
--no-config -g !* absent
--json -l foo
-t nothing foo
-A x foo
--colors match:fg:pink foo
`

func TestGrepCallsAgreeWithRipgrep(t *testing.T) {
	needRipgrep(t)
	dir, env := grepTree(t)
	indexDir := t.TempDir()
	if built := runIn(t, dir, env, "sigsearch", "index", "--index", indexDir); built.status != 0 {
		t.Fatal(built.stderr)
	}
	// Without --sort the files come in any order.
	sorted := func(a answer) answer {
		a.out = strings.Join(slices.Sorted(strings.Lines(a.out)), "")
		return a
	}
	for call := range strings.Lines(strings.ReplaceAll(editorCalls+grepCalls, "\\\n", "")) {
		if args := strings.Fields(call); len(args) > 0 && args[0] != "#" {
			want := sorted(runIn(t, dir, env, "rg", args...))
			for _, own := range [][]string{{"grep"}, {"grep", "--index", indexDir}} {
				got := runIn(t, dir, env, "sigsearch", append(own, args...)...)
				checkAnswer(t, fmt.Sprint(own, args), sorted(got), want)
			}
		}
	}
}

func TestGrepKnowsEveryFlagOfRipgrep(t *testing.T) {
	needRipgrep(t)
	cmd := newGrepCommand()
	cmd.InitDefaultHelpFlag()
	help := runIn(t, ".", nil, "rg", "--help").out
	for _, found := range regexp.MustCompile(`\s--([a-z][a-z0-9-]+)`).FindAllStringSubmatch(help, -1) {
		if name := found[1]; cmd.Flags().Lookup(name) == nil && name != "print0" { // which is find's
			t.Errorf("--%s is neither supported nor refused", name)
		}
	}
}

func TestGrepStreamsFromAnEndlessPipe(t *testing.T) {
	cmd := exec.CommandContext(t.Context(), "sigsearch", "grep", "-n", "b")
	var stderr strings.Builder
	cmd.Stderr = &stderr
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	if err := errors.Join(inErr, outErr, cmd.Start()); err != nil {
		t.Fatal(err)
	}
	lines := bufio.NewReader(out)
	for _, step := range [][2]string{{"b\n", "1:b\n"}, {"a\nabc\nb", "3:abc\n"}} {
		_, err := io.WriteString(in, step[0])
		if got, _ := lines.ReadString('\n'); got != step[1] || err != nil {
			t.Fatalf("after %q came %q, want %q (%v)", step[0], got, step[1], err)
		}
	}
	for err := out.Close(); err == nil; { // until the program has gone
		_, err = io.WriteString(in, "b\n")
	}
	if err := cmd.Wait(); err != nil || stderr.Len() > 0 {
		t.Errorf("a closed pipe gives %v and %q", err, &stderr)
	}
}

// A worker that has more output than it may hold must not mix it with that of other files.
func TestGrepKeepsEachFileTogether(t *testing.T) {
	dir, files, want := t.TempDir(), map[string]string{}, ""
	for _, name := range strings.Fields("a/x b/x c/x d/x") {
		files[name] = strings.Repeat(name+" and so on\n", 80_000)
		want += files[name]
	}
	writeFiles(t, dir, files)
	if got := runIn(t, dir, nil, "sigsearch", "grep", "-Ij4", "--sort=path", "x"); got.out != want {
		t.Errorf("sorted, there are %d bytes that differ from the %d wanted", len(got.out), len(want))
	}
	got := runIn(t, dir, nil, "sigsearch", "grep", "-Ij4", "x").out
	if runs := slices.Compact(slices.Collect(strings.Lines(got))); len(runs) != len(files) || len(got) != len(want) {
		t.Errorf("%d files give %d runs of lines", len(files), len(runs))
	}
}
