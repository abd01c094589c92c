package bench

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/eval/peers/internal/results"
	"github.com/sigsearch/sigsearch/eval/peers/internal/workload"
)

const (
	zoektModule = "github.com/sourcegraph/zoekt"
	// zoektModfile pins zoekt apart from go.mod, so that only a run with zoekt compiles it.
	zoektModfile = "-modfile=drivers/zoekt/zoekt.mod"
)

func (b *Bench) zoekt() (*system, error) {
	for name, source := range map[string]string{
		"zoekt":        zoektModule + "/cmd/zoekt",
		"zoekt-index":  zoektModule + "/cmd/zoekt-index",
		"zoekt-driver": filepath.Join("drivers", "zoekt", "main.go"),
	} {
		if err := b.goBuild(b.Module, source, name, zoektModfile); err != nil {
			return nil, err
		}
	}
	list := newCommand("go", "list", zoektModfile, "-m", "-f", "{{.Version}}", zoektModule)
	version, err := b.output(list.in(b.Module))
	return &system{version: version, identity: version, index: func(dir string) command {
		// Symbols only serve its ranking, and would slow its build.
		flags := []string{"-index", dir, "-disable_ctags", "-ignore_dirs", ".git,.sigsearch"}
		return newCommand(b.program("zoekt-index"), append(flags, ".")...)
	}}, err
}

// zoektQuery matches a regular expression in the text of files alone, and heeds case unless the pattern says not to.
func zoektQuery(q workload.Query) string {
	pattern, folded := strings.CutPrefix(q.Words, "(?i)")
	content := `content:"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(pattern) + `"`
	if folded {
		return "case:no " + content
	}
	return "case:yes " + content
}

func (b *Bench) zoektGrep(q workload.Query) command {
	return newCommand(b.program("zoekt"), "-index_dir", b.indexDir(results.Zoekt), zoektQuery(q))
}

// zoektLibrary times zoekt with its index held open, as its server does. Its command opens the index each time.
func (b *Bench) zoektLibrary(patterns workload.Queries) *trial {
	queries := slices.Clone(patterns)
	for i, q := range queries {
		queries[i].Words = zoektQuery(q)
	}
	return b.serverTrial(results.ZoektLibrary, results.Zoekt, patterns, func() (server, error) {
		return b.startDriver(newCommand(b.program("zoekt-driver")), b.indexDir(results.Zoekt), queries)
	})
}
