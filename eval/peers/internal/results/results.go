// Package results holds the figures of a run of the benchmark.
package results

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

// A Section is a part of the benchmark that can run alone.
type Section string

// The sections.
const (
	Build     Section = "build"
	Warm      Section = "warm"
	Command   Section = "command"
	Grep      Section = "grep"
	NoLiteral Section = "noliteral"
	Prefix    Section = "prefix"
	Wildcard  Section = "wildcard"
	Noise     Section = "noise"
	Serve     Section = "serve"
	Scan      Section = "scan"
	Startup   Section = "startup"
	Filter    Section = "filter"
	Update    Section = "update"
	Scale     Section = "scale"
)

// Sections are in the order in which they run: the indexes that most need, then the cheap and the important
// sections, so that a run that is cut short has those.
var Sections = []Section{
	Startup, Noise, Build, Wildcard, Warm, Command, Update, Serve, Scale, Grep, NoLiteral, Scan, Prefix, Filter,
}

// The names of the rows. The first seven are also the systems.
const (
	Sigsearch  = "sigsearch"
	Lucene     = "Lucene"
	Bleve      = "bleve"
	FTS5       = "FTS5"
	Ripgrep    = "ripgrep"
	Codesearch = "codesearch"
	Zoekt      = "zoekt"

	InvertedOnly = "sigsearch, inverted alone"
	SlicedOnly   = "sigsearch, sliced alone"
	Watched      = "sigsearch, watch running"
	Cached       = "sigsearch --cached"
	AllLines     = "sigsearch --all"
	PlainBM25    = "sigsearch --cached --rank bm25"
	NoIndex      = "sigsearch, no index"
	ZoektLibrary = "zoekt, as a library"
	EmptyProgram = "empty Go program"
	TinySearch   = "sigsearch, a search of one file"
	PlainWord    = "`WORD`"
	FullBuild    = "build"
	TenEdits     = "update after ten edits"
	Once         = "the corpus"
	Tenfold      = "ten times the corpus"
	WithLines    = "with lines"
	WithoutLines = "`lines=0`"
	WithChanges  = "with lines, while ten files a second change"
)

// Systems are in the order in which they are shown.
var Systems = []string{Sigsearch, Lucene, Bleve, FTS5, Ripgrep, Codesearch, Zoekt}

// A Metric names a figure in a row. Times are in seconds and sizes in bytes.
type Metric string

// The metrics.
const (
	Time    Metric = "time" // a median
	P95     Metric = "p95"
	Rate    Metric = "rate" // searches a second
	Runs    Metric = "runs"
	Memory  Metric = "memory"
	Size    Metric = "size" // of an index
	Text    Metric = "text" // the size of what was indexed, where that is not the corpus
	Files   Metric = "files"
	Queries Metric = "queries"
	Matches Metric = "matches" // files or lines, summed over the queries
	Same    Metric = "same"    // the queries whose lines are ripgrep's
	Words   Metric = "words"
)

// Of narrows a metric to one kind of query, one pattern or one engine.
func (m Metric) Of(part string) Metric { return Metric(part) + " " + m }

// Conditions say what a timed search does, without which two times cannot be compared.
type Conditions struct {
	Gives  string `json:"gives,omitempty"`  // ten files or all, lines or paths
	Checks string `json:"checks,omitempty"` // how it learns of files that changed after indexing
}

// A Row is one system's figures in one section.
type Row struct {
	Section Section `json:"section"`
	Name    string  `json:"name"`
	Conditions
	Command string `json:"command,omitempty"`
	// Problem says why there are no figures.
	Problem string             `json:"problem,omitempty"`
	Figures map[Metric]float64 `json:"figures,omitempty"`
}

// A Corpus describes the text that all rows were measured on.
type Corpus struct {
	Name    string `json:"name"`
	Files   int    `json:"files"`
	Bytes   int64  `json:"bytes"`
	LeftOut int    `json:"left_out"`
}

// Results are the figures of one run, and what they were measured on.
type Results struct {
	Date     string              `json:"date"`
	Flags    string              `json:"flags"`
	Quick    bool                `json:"quick,omitempty"` // too cold and too few times to judge by
	Machine  string              `json:"machine"`
	Load     string              `json:"load,omitempty"` // the load average at the start
	Versions map[string]string   `json:"versions"`       // of each system that was found
	Corpus   Corpus              `json:"corpus"`
	Seconds  map[Section]float64 `json:"seconds"` // how long each section took
	Rows     []Row               `json:"rows"`
}

// Load reads what Save wrote.
func Load(path string) (*Results, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var r Results
	if err := json.Unmarshal(data, &r); err != nil {
		return nil, fmt.Errorf("%s is damaged: %w", path, err)
	}
	return &r, nil
}

// Save writes the results as JSON.
func (r *Results) Save(path string) error {
	data, err := json.MarshalIndent(r, "", " ")
	if err != nil {
		return err
	}
	return WriteFile(path, append(data, '\n'))
}

// WriteFile replaces a file whole or not at all, and makes its folder.
func WriteFile(path string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	if err := os.WriteFile(path+".new", data, 0o644); err != nil {
		return err
	}
	return os.Rename(path+".new", path)
}

// Row returns a row, or nil.
func (r *Results) Row(section Section, name string) *Row {
	for i, row := range r.Rows {
		if row.Section == section && row.Name == name {
			return &r.Rows[i]
		}
	}
	return nil
}

// In returns the rows of a section.
func (r *Results) In(section Section) []Row {
	return slices.DeleteFunc(slices.Clone(r.Rows), func(row Row) bool { return row.Section != section })
}
