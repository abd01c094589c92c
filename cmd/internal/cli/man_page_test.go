package cli

import (
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

func TestManPagesHaveEveryCommandAndFlag(t *testing.T) {
	pages := map[string]string{}
	for cmd := range documentedCommands(newRootCommand()) {
		page := manPage(cmd)
		pages[manName(cmd)] = page
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			if !flag.Hidden && !strings.Contains(page, strings.ReplaceAll("--"+flag.Name, "-", `\-`)) {
				t.Errorf("%s lacks --%s", manName(cmd), flag.Name)
			}
		})
	}
	for _, c := range []struct{ page, want string }{
		{"sigsearch", ".BR sigsearch-grep (1)\n"},
		{"sigsearch-search", "\n  runni* *lock *lock*  a word"},
		{"sigsearch-search", ".B\n\\-m, \\-\\-max\\-count N\nshow the best N lines of each file (default 3)\n"},
		{"sigsearch-grep", ".B\n\\-F, \\-\\-fixed\\-strings\ntake"},
		{"sigsearch-grep", `\(aqINV\-\ed{6}\(aq`},
		{"sigsearch-cluster-hub", ".BR sigsearch-cluster (1)\n"},
		{"sigsearch-records-find", `\-\-no\-header`},
	} {
		if !strings.Contains(pages[c.page], c.want) {
			t.Errorf("%s lacks %q:\n%s", c.page, c.want, pages[c.page])
		}
	}
}

func TestALineOfHelpIsNeverARoffRequest(t *testing.T) {
	if got, want := roff(".gitignore\n'a'"), "\\&.gitignore\n\\(aqa\\(aq\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
