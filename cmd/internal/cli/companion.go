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

// An Extension is what a companion program adds. A command that needs a missing function starts the companion.
type Extension struct {
	// Cluster is what the command cluster and the flag --cluster call.
	Cluster cluster.Functions
	// ServeMCP does the work of the mcp command.
	ServeMCP func(context.Context, MCPSession) error
}

type extensionKey struct{}

// extensionOf returns what was given to Main.
func extensionOf(cmd *cobra.Command) Extension {
	extension, _ := cmd.Context().Value(extensionKey{}).(Extension)
	return extension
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
	if strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe") == program { // it would start itself for ever
		return "", fmt.Errorf("%s is only sigsearch under another name; replace it with: %s", program,
			installCommand(program))
	}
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
