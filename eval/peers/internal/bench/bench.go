// Package bench runs sigsearch and its peers in turn, and times them.
package bench

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/eval/peers/internal/results"
	"github.com/sigsearch/sigsearch/eval/peers/internal/workload"
)

// Config says what to measure.
type Config struct {
	Corpus  *workload.Corpus
	Queries workload.Queries
	Seed    uint64   // that patterns are drawn with
	Systems []string // of results.Systems
	// Untimed are the systems that the section build leaves out. Their indexes are built when first needed.
	Untimed []string
	// Module is the folder of this module, two below that of the product.
	Module string
	// Work is a folder that belongs to the benchmark alone. Indexes stay there for later runs.
	Work string
	// LuceneJars is the folder that holds Lucene.
	LuceneJars string
	// Quick takes each time once, with no warming up: enough to see that all works.
	Quick bool
	Log   io.Writer
}

// A Bench holds the chosen systems, built and ready to be timed.
type Bench struct {
	Config
	ctx     context.Context
	systems map[string]*system // those chosen
	copy    *workload.Corpus   // made when first needed
}

// A system is sigsearch or a peer.
type system struct {
	version string
	missing error
	// identity changes when an index would have to be built again.
	identity string
	// index and merge make an index in an empty folder, and ready it for queries.
	index, merge func(dir string) command
	serve        func(dir string, queries workload.Queries) (server, error) // answers warm queries
}

// New builds the product and the drivers, and looks for the peers.
func New(ctx context.Context, config Config) (*Bench, error) {
	b := &Bench{Config: config, ctx: ctx, systems: map[string]*system{}}
	var list []byte
	for _, file := range b.Corpus.Files {
		list = append(append(list, file.Name...), 0)
	}
	err := errors.Join(b.Close(), os.MkdirAll(b.path("bin"), 0o700), os.WriteFile(b.path(listFile), list, 0o600))
	if err != nil {
		return nil, err
	}
	setUps := map[string]func() (*system, error){
		results.Sigsearch: b.sigsearch, results.Lucene: b.lucene, results.Bleve: b.bleve,
		results.FTS5: b.fts5, results.Ripgrep: b.ripgrep, results.Codesearch: b.codesearch, results.Zoekt: b.zoekt,
	}
	for _, name := range b.Systems {
		s, err := setUps[name]()
		switch {
		case err != nil && (name == results.Sigsearch || ctx.Err() != nil):
			return nil, err
		case err != nil:
			fmt.Fprintf(b.Log, "%s is missing: %v\n", name, err)
			s = &system{missing: err}
		}
		b.systems[name] = s
	}
	return b, nil
}

// The parts of the work folder.
const (
	listFile   = "files"
	scratchDir = "scratch" // lasts for one run
)

func (b *Bench) path(parts ...string) string {
	return filepath.Join(b.Work, filepath.Join(parts...))
}

// Close removes what only this run needed.
func (b *Bench) Close() error { return os.RemoveAll(b.path(scratchDir)) }

// Versions returns the version of each chosen system that was found.
func (b *Bench) Versions() map[string]string {
	versions := map[string]string{}
	for name, s := range b.systems {
		if s.missing == nil {
			versions[name] = s.version
		}
	}
	return versions
}

// Run measures a section. If only some systems fail, it returns rows as well as an error.
func (b *Bench) Run(section results.Section) ([]results.Row, error) {
	rows, err := map[results.Section]func() ([]results.Row, error){
		results.Build: b.builds, results.Warm: b.warm, results.Command: b.commands,
		results.Prefix: b.prefixes, results.Scan: b.scans, results.Startup: b.startup,
		results.Filter: b.filters, results.Update: b.update, results.Scale: b.scale,
		results.Grep: b.selectivePatterns, results.NoLiteral: b.patternsWithoutLiteral,
		results.Wildcard: b.wildcards, results.Noise: b.noise, results.Serve: b.serve,
	}[section]()
	if b.ctx.Err() != nil {
		return nil, b.ctx.Err()
	}
	for i := range rows {
		rows[i].Section = section
	}
	return rows, err
}

// show writes a command for a shell, with no path of this machine.
func (b *Bench) show(c command) string {
	if c.program == "" {
		return ""
	}
	portable := strings.NewReplacer(b.Work, "WORK")
	var words []string
	for _, word := range slices.Concat(c.env, []string{filepath.Base(c.program)}, c.args) {
		switch word = portable.Replace(word); {
		case strings.HasSuffix(word, ".jar"):
			word = "CLASSPATH"
		case strings.Contains(word, "'"):
			word = `"` + word + `"`
		case strings.ContainsAny(word, ` *!\("`):
			word = "'" + word + "'"
		}
		words = append(words, word)
	}
	return strings.Join(words, " ")
}
