package layers

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/sigsearch/sigsearch/"

// layers lists the folders from the top down, as docs/architecture.md draws them. A package
// may import only from its own folder and from those after it.
func layers() []string {
	return []string{
		"internal/layers", "cmd", "eval", "search", "internal/fixtures", "internal/retrieve", "internal/index",
		"sigindex", "inverted", "corpus", "internal/text", "analyze",
		"internal/cpu", "signature", "internal/store", "internal/files",
	}
}

// strangers lists the pairs of which the first must not depend on the second, although that lies below it.
func strangers() [][2]string {
	return [][2]string{
		{"sigindex", "inverted"}, {"sigindex", "corpus"}, {"corpus", "signature"}, {"analyze", "signature"},
	}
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

// layerOf returns the folder of one of our packages, and "" for any other package.
func layerOf(path string) string {
	rest, ours := strings.CutPrefix(path, module)
	if !ours {
		return ""
	}
	folders := strings.Split(rest, "/")
	if folders[0] == "internal" && len(folders) > 1 {
		return "internal/" + folders[1]
	}
	return folders[0]
}

func TestImportsPointDown(t *testing.T) {
	for _, line := range goList(t, `{{.ImportPath}} {{join .Deps " "}}`) {
		paths := strings.Fields(line)
		from := layerOf(paths[0])
		place := slices.Index(layers(), from)
		if place < 0 {
			t.Errorf("%s is in no layer", paths[0])
			continue
		}
		for _, dependency := range paths[1:] {
			to := layerOf(dependency)
			if slices.Contains(layers()[:place], to) || slices.Contains(strangers(), [2]string{from, to}) {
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
			if slices.Contains([]string{"cmd", "eval", "search"}, layerOf(imported)) {
				t.Errorf("%s or its tests import %s", paths[0], imported)
			}
		}
	}
}

// Every search pays for the start-up of what is linked in, and so does every program that uses the library.
func TestOnlyCompanionsLinkHeavyLibraries(t *testing.T) {
	linkers := map[string][]string{
		"github.com/nats-io/nats-server/":  {"cmd/sigsearch-cluster", "cmd/internal/cluster/hub"},
		"github.com/nats-io/":              {"cmd/sigsearch-cluster", "cmd/sigsearch-mcp", "cmd/internal/cluster/"},
		"github.com/modelcontextprotocol/": {"cmd/sigsearch-mcp", "cmd/internal/agent"},
	}
	for _, line := range goList(t, `{{.ImportPath}} {{join .Deps " "}}`) {
		for library, allowed := range linkers {
			isAllowed := func(prefix string) bool { return strings.HasPrefix(line, module+prefix) }
			if strings.Contains(line, " "+library) && !slices.ContainsFunc(allowed, isAllowed) {
				t.Errorf("%s depends on %s", strings.Fields(line)[0], library)
			}
		}
	}
}
