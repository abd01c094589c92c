package layers

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/sigsearch/sigsearch/"

// A layer may depend, also by way of internal packages, only on those after it.
func layers() []string {
	return []string{"cmd", "eval", "search", "sigindex", "inverted", "signature", "corpus", "analyze"}
}

// runGo returns the lines that the go command prints.
func runGo(t *testing.T, args ...string) []string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), "go", args...).Output()
	if err != nil {
		t.Fatalf("go %s: %v", args[0], err)
	}
	return strings.Split(strings.TrimSpace(string(out)), "\n")
}

func goList(t *testing.T, format string) []string {
	return runGo(t, "list", "-f", format, module+"...")
}

func topOf(path string) string {
	rest, ours := strings.CutPrefix(path, module)
	if !ours {
		return ""
	}
	top, _, _ := strings.Cut(rest, "/")
	return top
}

func TestImportsPointDown(t *testing.T) {
	for _, line := range goList(t, `{{.ImportPath}} {{join .Deps " "}}`) {
		paths := strings.Fields(line)
		from := topOf(paths[0])
		if from == "internal" {
			continue
		}
		rank := slices.Index(layers(), from)
		if rank < 0 {
			t.Errorf("%s is in no layer", paths[0])
		}
		for _, dependency := range paths[1:] {
			to := topOf(dependency)
			if slices.Contains(layers()[:max(rank, 0)], to) || from == "sigindex" && to == "inverted" {
				t.Errorf("%s depends on %s", paths[0], dependency)
			}
		}
	}
}

func TestInternalImportsNothingAboveIt(t *testing.T) {
	const format = `{{.ImportPath}} {{join .Imports " "}} {{join .TestImports " "}} {{join .XTestImports " "}}`
	for _, line := range runGo(t, "list", "-f", format, module+"internal/...") {
		paths := strings.Fields(line)
		for _, imported := range paths[1:] {
			if slices.Contains([]string{"cmd", "eval", "search"}, topOf(imported)) {
				t.Errorf("%s or its tests import %s", paths[0], imported)
			}
		}
	}
}
