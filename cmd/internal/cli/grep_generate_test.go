package cli

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func pick[T any](random *rand.Rand, from ...T) T { return from[random.IntN(len(from))] }

func writeFiles(t *testing.T, dir string, files map[string]string) {
	t.Helper()
	for name, content := range files {
		path := filepath.Join(dir, name)
		err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(content), 0o600))
		if err != nil {
			t.Fatal(err)
		}
	}
}

// generateFiles returns a folder of small files of every kind that grep treats in its own way.
func generateFiles(t *testing.T) string {
	random := rand.New(rand.NewPCG(1, 1))
	words := strings.Fields(`foo Foo bar foobar spin_lock x a[i] 10.0.0.17 café naïve Straße ΟΔΟΣ οδος 日本語 "q" -> é`)
	text := func(lines int, end string) string {
		var out strings.Builder
		for range lines {
			out.WriteString(pick(random, "", "", "", "\t", "  "))
			for range random.IntN(6) {
				out.WriteString(pick(random, words...) + pick(random, " ", " ", ", ", ""))
			}
			out.WriteString(end)
		}
		return out.String()
	}
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text(9, "\n"))
	filler := strings.Repeat(strings.Repeat("=", 999)+"\n", 65)
	dir := t.TempDir()
	writeFiles(t, dir, map[string]string{
		"a.c": text(40, "\n"), "a-b.txt": text(9, "\n") + "foo without an end", "a/b.go": text(20, "\r\n"),
		"a/deep/C.TXT": text(5, "\n"), "empty": "", "blank": "\n\n", "page.html": "<b title=foo>bar</b>\n",
		"latin.txt": "foo \xe9\xff bar\n" + text(3, "\n"), "wide.txt": wide, "marked.txt": "\ufeff" + text(9, "\n"),
		"big/long.txt": text(9, "\n") + filler + text(30, "\n"),
		"big/late.bin": text(9, "\n") + filler + filler + "foo\x00bar\n" + text(3, "\n"),
		"early.bin":    text(3, "\n") + "foo\x00bar\n" + text(3, "\n"), "first.bin": "x\nfoo\x00",
		".hidden.c": text(3, "\n"), ".ignore": "ignored*\n", "ignored.c": text(3, "\n"), "a/ignored/d": text(3, "\n"),
		".git/HEAD": "foo\n", ".gitignore": "*.log\n", "a/run.log": text(3, "\n"),
	})
	return dir
}

// generateCall returns flags, patterns that are made from the text of one of the files, and paths around that.
func generateCall(t *testing.T, random *rand.Rand, dir string, files []string) []string {
	file := pick(random, files...)
	content, err := os.ReadFile(filepath.Join(dir, file))
	if err != nil {
		t.Fatal(err)
	}
	args := []string{pick(random, "--sort=path", "--sort=path", "--sortr=path")}
	for range random.IntN(5) {
		more := append(slices.Clone(args), strings.Fields(pick(random, generatedFlags...))...)
		if !misleadsRipgrep(more) {
			args = more
		}
	}
	for range pick(random, 1, 1, 1, 2) {
		args = append(args, "-e", generatePattern(random, content, args))
	}
	switch n := random.IntN(100); {
	case n < 20:
		return append(args, file)
	case len(files) > 100 && n < 40:
		return append(args, file, pick(random, files...), pick(random, files...))
	case len(files) > 100 && n < 98: // the whole of a large corpus takes long
		return append(args, filepath.Dir(file))
	case n < 30:
		return append(args, "./"+filepath.Dir(file)+"/", pick(random, files...))
	}
	return args
}

// misleadsRipgrep reports whether ripgrep 13 has a fault with these flags. It takes a second -r for a missing
// pattern, and docs/grep.md lists its faults under -U.
func misleadsRipgrep(args []string) bool {
	has := func(flags ...string) bool {
		return slices.ContainsFunc(flags, func(flag string) bool { return slices.Contains(args, flag) })
	}
	counts := has("-c", "-l", "-q", "--count-matches", "--files-without-match")
	return has("-r") && slices.Contains(args[slices.Index(args, "-r")+1:], "-r") ||
		has("-U") && (has("-r", "-w") || has("-v") && counts)
}

var generatedFlags = strings.Split(`-n,-n,-n,-N,`+
	`-H,-I,-i,-i,-S,-s,-w,-w,-x,-F,-v,-c,-l,-o,-o,-b,-q,-a,-0,-U,-U,-u,-uu,-uuu,`+
	`-A1,-B2,-C1,-C3,-m1,-m3,-M20,-M12 --max-columns-preview,-r X,-r <$0|$1>,--column,--vimgrep,--heading,--json,`+
	`--stats,--trim,--crlf,--passthru,--count-matches,--files-without-match,-c --include-zero,--color=always,`+
	`--color=always --colors=match:none,--binary,--hidden,--no-mmap,--no-ignore-dot,--no-ignore-vcs,-tc,-Ttxt,-trst,`+
	`-g *.txt,-g !a,-g !*.c,--iglob *.Txt,--max-depth=1,--max-filesize=4K,--no-unicode,-U --multiline-dotall,`+
	`--no-context-separator,--field-match-separator=\t,--path-separator=|`, ",")

// generatePattern takes a few characters of a text, and loosens some of them.
func generatePattern(random *rand.Rand, text []byte, args []string) string {
	start := random.IntN(len(text) + 1)
	sample := strings.ToValidUTF8(string(text[start:min(start+2+random.IntN(20), len(text))]), "")
	sample = strings.ReplaceAll(sample, "\x00", "")
	if end := strings.IndexAny(sample, "\r\n"); end >= 0 && !slices.Contains(args, "-U") {
		sample = sample[:end]
	}
	if slices.Contains(args, "-F") {
		return sample
	}
	if random.IntN(12) == 0 {
		return pick(random, `^$`, `^`, `$`, `\w+`, `\d+`, `^\s+`, `\s+$`, `\b[A-Z]\w*\b`, `\p{Greek}+`, `[^\x00-\x7f]+`,
			`\w{9,}`, `o*`, `.`, `(\w+) (\w+)`, `(?-u:\xff)`, `(unclosed`)
	}
	var parts []string
	for _, r := range sample {
		part := strings.NewReplacer("\n", `\n`, "\r", `\r`).Replace(regexp.QuoteMeta(string(r)))
		if random.IntN(7) == 0 {
			part = pick(random, ".", `\w`, `\S`, `\W?`, ".*", `\w+`, ".+?", "[a-m]", "[^e]",
				part+"?", part+"+", part+"*",
				part+"{1,2}", "("+part+"|foo)", "(?i:"+part+")", `\b`+part, fmt.Sprintf(`[\x{%x}_]`, r))
		}
		parts = append(parts, part)
	}
	frame := pick(random, "%s", "%s", "%s", "%s", "%s", "(%s)", "^%s", "%s$", `\b%s`, "%s|the", `%s\w*`)
	return fmt.Sprintf(frame, strings.Join(parts, ""))
}
