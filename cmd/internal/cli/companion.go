package cli

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/cmd/internal/cluster"
)

// A companion is a program named sigsearch-NAME that holds a command whose libraries would slow every start of
// sigsearch. It is sigsearch with more linked in: it calls Main with an Extension, and gets the same arguments.

// An Extension is what a companion program adds to the commands.
type Extension struct {
	// Commands replace the commands of the same names, which only start the companion.
	Commands []*cobra.Command
	// Cluster is what the command cluster and the flag --cluster call.
	Cluster cluster.Functions
	// ServeMCP does the work of the mcp command.
	ServeMCP func(context.Context, MCPSession) error
}

// extend puts the commands of a companion in the place of those that stand for them.
func (e Extension) extend(root *cobra.Command) {
	if e.ServeMCP != nil {
		e.Commands = append(e.Commands, newMCPCommand(e.ServeMCP))
	}
	for _, cmd := range e.Commands {
		if standIn, _, err := root.Find([]string{cmd.Name()}); err == nil && standIn != root {
			cmd.GroupID = standIn.GroupID
			root.RemoveCommand(standIn)
		}
		root.AddCommand(cmd)
	}
}

// newCompanionCommand returns a command that leaves everything, even its help, to the program sigsearch-NAME.
func newCompanionCommand(name, short string) *cobra.Command {
	run := func(*cobra.Command, []string) error { return runCompanion(name) }
	cmd := &cobra.Command{Use: name, Short: short, DisableFlagParsing: true, RunE: run}
	cmd.SetHelpFunc(func(cmd *cobra.Command, _ []string) { noteError(cmd.ErrOrStderr(), runCompanion(name)) })
	return cmd
}

// runCompanion hands this program's arguments to sigsearch-NAME. It returns only if that cannot be started.
func runCompanion(name string) error {
	path, err := findCompanion("sigsearch-" + name)
	if err != nil {
		return err
	}
	args := os.Args[1:]
	if isCalledRg() {
		args = append([]string{"grep"}, args...)
	}
	return fmt.Errorf("starting %s: %w", path, replaceProcess(path, args))
}

// findCompanion looks beside this program, where the version is most likely the same, and then on PATH.
func findCompanion(program string) (string, error) {
	if self, err := os.Executable(); err == nil {
		if target, err := filepath.EvalSymlinks(self); err == nil {
			self = target
		}
		if path, err := exec.LookPath(filepath.Join(filepath.Dir(self), program)); err == nil {
			return path, nil
		}
	}
	if path, err := exec.LookPath(program); err == nil {
		return path, nil
	}
	return "", fmt.Errorf("this needs the program %s, which is neither beside sigsearch nor on PATH; "+
		"install it with: %s", program, installCommand(program))
}

func installCommand(program string) string {
	const module = "github.com/sigsearch/sigsearch"
	if strings.Contains(version(), "-") || strings.ContainsAny(version(), " +") { // not a release
		return "go install ./cmd/" + program + " (in the source folder)"
	}
	return fmt.Sprintf("go install %s/cmd/%s@v%s", module, program, strings.TrimPrefix(version(), "v"))
}
