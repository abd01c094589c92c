// Package reproduce runs the experiments of the papers that sigsearch is built
// from, and judges each claim by what it measures.
//
// [Select] picks experiments, [Experiment.Run] runs one, and [Result.Text] or
// [Markdown] prints the outcome. The seed decides every count; only times differ
// from run to run. docs/engines.md has the results at the papers' sizes.
package reproduce

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/sigsearch/sigsearch/eval/internal/document"
)

// An Experiment tests some claims of one paper. Get one from [Experiments] or [Select].
type Experiment struct {
	Name, Title string
	paper       string
	run         func(*runner) error
}

// Experiments returns every experiment.
func Experiments() []Experiment {
	const (
		trees       = `Chen, "Signature files and signature trees"`
		general     = `"On general signature trees"`
		declustered = `Shanthi and Nadarajan, "An index structure for fast query retrieval in object oriented ` +
			`data bases using signature weight declustering"`
		similarity = `Mamoulis, Cheung and Lian, "Similarity search in sets and categorical data ` +
			`using the signature tree"`
		hierarchies = `Chen, "Building signature trees into OODBs"`
	)
	return []Experiment{
		{"tree", "the signature tree against the scan", trees, treeAgainstScan},
		{"space", "the signature tree's size", trees, treeSpace},
		{"balance", "trees built by insertion against balanced ones", general, insertionAgainstBalance},
		{"gtree", "general trees against the binary tree", general, generalTrees},
		{"sdtree", "the SD-tree against the signature tree", declustered, sdTree},
		{"splits", "the SG-tree's three split policies", similarity, splitPolicies},
		{"baskets", "SG-tree, SG-table and scan as T, I and D vary", similarity, basketShapes},
		{"neighbours", "k nearest and range queries on baskets", similarity, basketNeighbours},
		{"categories", "k nearest and range queries on categorical rows", similarity, rowNeighbours},
		{"drift", "SG-tree and SG-table as the data changes", similarity, driftingBaskets},
		{"hierarchy", "objects visited in nested data", hierarchies, nestedObjects},
	}
}

// Select returns the experiments of these names, or all if there are none.
func Select(names []string) ([]Experiment, error) {
	all := Experiments()
	if len(names) == 0 {
		return all, nil
	}
	var known []string
	for _, e := range all {
		known = append(known, e.Name)
	}
	var chosen []Experiment
	for _, name := range names {
		i := slices.Index(known, name)
		if i < 0 {
			edits := func(other string) int { return levenshtein.ComputeDistance(strings.ToLower(name), other) }
			if near := slices.MinFunc(known, func(a, b string) int { return edits(a) - edits(b) }); edits(near) <= 2 {
				return nil, fmt.Errorf("there is no experiment %q: did you mean %q?", name, near)
			}
			return nil, fmt.Errorf("there is no experiment %q: choose from %s", name, strings.Join(known, ", "))
		}
		chosen = append(chosen, all[i])
	}
	return chosen, nil
}

// The range of [Options.Scale].
const (
	minScale = 0.001
	maxScale = 10
)

// Options are the same for every experiment.
type Options struct {
	// Seed chooses the data and the queries.
	Seed uint64

	// Scale multiplies the numbers of signatures, sets and objects. It must be set,
	// from 0.001 to 10; 1 gives the papers' sizes.
	Scale float64

	// Rows, if set, replaces the generated stand-in for the SG-tree paper's Census data.
	Rows *Rows

	// Progress, if set, is told of each step as it starts.
	Progress func(step string)
}

// A Result is what an experiment found.
type Result struct {
	Experiment Experiment
	Method     string // a paragraph on the data and the queries
	Findings   []Finding

	tables []document.Table
}

// Run runs the experiment.
func (e Experiment) Run(ctx context.Context, opts Options) (Result, error) {
	if !(opts.Scale >= minScale && opts.Scale <= maxScale) {
		return Result{}, fmt.Errorf("a scale of %v is out of range: choose %v to %v, where 1 is the papers' sizes",
			opts.Scale, minScale, maxScale)
	}
	if e.run == nil {
		return Result{}, errors.New("the experiment is empty: get one from Experiments or Select")
	}
	r := &runner{Options: opts, Result: Result{Experiment: e}, ctx: ctx, rng: rand.New(rand.NewPCG(opts.Seed, 0))}
	if err := e.run(r); err != nil {
		return Result{}, fmt.Errorf("experiment %s: %w", e.Name, err)
	}
	return r.Result, nil
}

func (r Result) section() document.Section {
	e := r.Experiment
	return document.Section{Title: e.Name + ": " + e.Title, Paragraphs: []string{e.paper + ". " + r.Method}}
}

// Text returns the result for a terminal.
func (r Result) Text() string {
	s := r.section()
	s.Tables = r.tables
	for _, f := range r.Findings {
		s.Paragraphs = append(s.Paragraphs, "", "Claim: "+f.Claim+".", "Measured: "+f.Measured+".",
			"Verdict: "+f.Verdict+".")
	}
	return document.Document{Sections: []document.Section{s}}.Text()
}

// Markdown returns a page with the results of some experiments, which ran with these options.
func Markdown(opts Options, results []Result) string {
	page := document.Document{
		Title: "The papers' experiments",
		Lead:  []string{fmt.Sprintf("Seed %d, scale %v.", opts.Seed, opts.Scale)},
	}
	for _, r := range results {
		findings := document.NewTable(3, "Claim", "Measured", "Verdict")
		for _, f := range r.Findings {
			findings.Add(f.Claim, f.Measured, f.Verdict)
		}
		s := r.section()
		s.Tables = append([]document.Table{findings}, r.tables...)
		page.Sections = append(page.Sections, s)
	}
	return page.Markdown()
}
