package layers

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestTheProgramInTheReadmeCompiles(t *testing.T) {
	readme, err := os.ReadFile("../../README.md")
	if err != nil {
		t.Fatal(err)
	}
	_, rest, _ := strings.Cut(string(readme), "```go\n")
	program, _, found := strings.Cut(rest, "```")
	if !found {
		t.Fatal("the README has no Go program")
	}
	path := filepath.Join(t.TempDir(), "main.go")
	if err := os.WriteFile(path, []byte(program), 0o600); err != nil {
		t.Fatal(err)
	}
	// With -e, the errors of compiling are listed. No program is linked, which would take seconds.
	list := exec.CommandContext(t.Context(), "go", "list", "-e", "-export", "-f", "{{with .Error}}{{.}}{{end}}", path)
	if output, err := list.CombinedOutput(); err != nil || len(strings.TrimSpace(string(output))) > 0 {
		t.Errorf("%v\n%s", err, output)
	}
}
