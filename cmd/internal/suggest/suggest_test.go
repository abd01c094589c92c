package suggest

import (
	"os/exec"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

func TestPatternsAreToldFromText(t *testing.T) {
	ripgrep := []string{
		`foo.*bar`, `a.+b`, `colo.?r`, `\w+_lock`, `id\d`, `\bfoo\b`, `fmt\.Println`, `open\(`, `[a-z]ing`, `v[0-9]`,
		`[Tt]ime`, `^func`, `end$`, `get(Name|Value)`, `(un|re)lock`,
	}
	text := []string{
		`runni*`, `*lock*`, `*.go`, `C++ or C#?`, `a || b`, `C:\dir\sub`, `\section`, `args[0]`, `$HOME`, `2^10`,
		`"a|b"`, `"foo.*bar"`, `why?`, `p->q`, `|`, `is it done, etc.?`,
	}
	endings := map[string][]string{
		"try: sigsearch grep": ripgrep, "a OR b": {`a|b`, `a | b`, `a\|b`, `(a|b) c`}, "a OR b OR c": {`a|b|c`},
	}
	for want, queries := range endings {
		for _, query := range queries {
			if got := (Command{args: []string{query}}).ForPattern(); !strings.Contains(got, want) {
				t.Errorf("%s gives %q, want %s", query, got, want)
			}
		}
	}
	for _, query := range text {
		if got := (Command{args: []string{query}}).ForPattern(); got != "" {
			t.Errorf("%s gives %q", query, got)
		}
	}
}

func TestShellReadsBackTheArguments(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("there is no sh")
	}
	args := []string{"", "plain", "two  words", "it's", `"$HOME"`, "`x`", "*", "~", "=a", "a;b", `\n`, "#", "é"}
	out, err := exec.CommandContext(t.Context(), "sh", "-c", ShellLine(`printf '%s|'`, args)).Output()
	if want := strings.Join(args, "|") + "|"; err != nil || string(out) != want {
		t.Errorf("the shell read %s (%v), want %s", out, err, want)
	}
}

func TestEveryFlagOfRipgrepIsKnown(t *testing.T) {
	help, err := exec.CommandContext(t.Context(), "rg", "-h").Output()
	if err != nil || !strings.HasPrefix(string(help), "ripgrep 13.") {
		t.Skip("the lists follow ripgrep 13, which is not on the PATH")
	}
	all := withRipgrepFlags(pflag.NewFlagSet("", pflag.ContinueOnError))
	own := strings.Fields(sharedFlags + " engine help sort type-list version")
	flags := regexp.MustCompile(`(?m)^ {4}(?:-(.), | {4})--([\w-]+)( <)?`).FindAllStringSubmatch(string(help), -1)
	if len(flags) < 50 {
		t.Fatalf("only %d flags were found in ripgrep's help", len(flags))
	}
	for _, found := range flags {
		letter, name, takesValue := found[1], found[2], found[3] != ""
		f := all.Lookup(name)
		if !slices.Contains(own, name) && (f == nil || f.Shorthand != letter || takesValue != (f.NoOptDefVal == "")) {
			t.Errorf("%s is listed as %+v", found[0], f)
		}
	}
}
