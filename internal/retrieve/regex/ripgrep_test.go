package regex

import (
	"bytes"
	"flag"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"
)

var ripgrepPatterns = flag.Int("patterns", 30, "how many generated patterns to compare with ripgrep")

func TestGeneratedPatternsMatchAsInRipgrep(t *testing.T) {
	version, err := exec.Command("rg", "--version").Output()
	if err != nil || !bytes.HasPrefix(version, []byte("ripgrep 13.")) {
		t.Skip("needs ripgrep 13")
	}
	for seed := range uint64(*ripgrepPatterns) {
		g := generator{
			Rand: rand.New(rand.NewPCG(seed, 2)),
			atoms: []string{
				"a", "b", "ab", "k", "S", "é", "σ", "世", " ", "-", ".", `\w`, `\W`, `\d`, `\s`, `\S`, `[^a\d]`,
				`\p{Lu}`, `\P{Greek}`, `[\w--[a-c]]`, `[\pL&&[^k]]`, `[a-k~~b-s]`, `[[:^alpha:]]`, `(?-u:\w)`,
				`(?-u:\xFF)`, `(?-u:[^a])`, `(?x: a\  b )`, `\x{e9}`, `[]a-]`, `(?U:a+)`,
			},
			assertions: []string{"^", "$", `\b`}, // not (?-u:\b), which ripgrep 13 misses next to other scripts
			letters: []string{
				"a", "a", "b", "ab", "A", "k", "\u212A", "s", "S", "é", "É", "σ", "ς", "世", "1", "٣", "_",
				" ", " ", "\u00A0", "-", "\n", "\n", "\xFF", "\u0301",
			},
		}
		source, nullable := g.pattern(3)
		option := g.pick("-s", "-s", "-i", "-S", "-w", "-x")
		o := map[string]Options{
			"-i": {IgnoreCase: true}, "-S": {SmartCase: true}, "-w": {Word: true}, "-x": {WholeLine: true},
		}[option]
		m, text := mustCompile(t, o, source).NewMatcher(), append(g.text(150), '\n')

		args, got := []string{"--no-config", "--text", option, "-e", source}, strings.Join(matchingLines(m, text), "")
		if !nullable && seed%2 == 0 { // what is printed for empty matches is up to the printer
			const template = "$0<$1|${2}>"
			args, got = append(args, "--only-matching", "--replace", template), replacedMatches(m, text, template)
		}
		rg := exec.Command("rg", args...)
		rg.Stdin = bytes.NewReader(text)
		if want, _ := rg.CombinedOutput(); got != string(want) {
			t.Errorf("seed %d: rg %q on %q:\n got %q\nwant %q", seed, args, text, got, want)
		}
	}
}

func replacedMatches(m *Matcher, text []byte, template string) string {
	var out []byte
	for _, whole := range matchingLines(m, text) {
		line := []byte(strings.TrimSuffix(whole, "\n"))
		for groups := m.Captures(line, 0); groups != nil; groups = m.Captures(line, groups[1]) {
			out = fmt.Appendln(m.re.Expand(out, []byte(template), line, groups))
		}
	}
	return string(out)
}
