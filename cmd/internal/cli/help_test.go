package cli

import (
	"cmp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/spf13/cobra"
)

func TestHelpWrapsAtWords(t *testing.T) {
	commands := []*cobra.Command{newRootCommand()}
	for i := 0; i < len(commands); i++ {
		cmd := commands[i]
		commands = append(commands, cmd.Commands()...)
		var help strings.Builder
		cmd.SetOut(&help)
		cmd.SetErr(&help)
		printHelp(cmd, nil)
		for line := range strings.SplitSeq(help.String(), "\n") {
			if utf8.RuneCountInString(line) > 80 && !strings.Contains(cmd.Example, line) {
				t.Errorf("%s: too long: %s", cmd.Name(), line)
			}
		}
		whole := cmp.Or(cmd.Long, cmd.Short) + " " + cmd.UsageString()
		if !slices.Equal(strings.Fields(help.String()), strings.Fields(whole)) {
			t.Errorf("%s: the words have changed:\n%s", cmd.Name(), &help)
		}
	}
}

func TestWrapKeepsColumns(t *testing.T) {
	const row = "  -m, --max N   show the best lines of each file"
	for width, want := range map[int]string{
		44: "  -m, --max N   show the best lines of each\n                file",
		30: "  -m, --max N\n          show the best lines\n          of each file",
	} {
		if got := wrap(row, width); got != want {
			t.Errorf("at %d columns:\n%s", width, got)
		}
	}
}
