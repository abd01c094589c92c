// Package results holds the benchmark's figures between runs.
package results

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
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
	Scan      Section = "scan"
	Startup   Section = "startup"
	Filter    Section = "filter"
	Update    Section = "update"
	Scale     Section = "scale"
)

// Sections are in the order in which they run.
var Sections = []Section{Build, Warm, Command, Grep, NoLiteral, Prefix, Scan, Startup, Filter, Update, Scale}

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
	PlainBM25    = "sigsearch, BM25 alone"
	NoIndex      = "sigsearch, no index"
	ZoektLibrary = "zoekt, as a library"
	EmptyProgram = "empty Go program"
	TinySearch   = "sigsearch, a search of one file"
	FullBuild    = "build"
	TenEdits     = "update after ten edits"
	Tenfold      = "build of ten times the corpus"
)

// Systems are in the order in which they are shown.
var Systems = []string{Sigsearch, Lucene, Bleve, FTS5, Ripgrep, Codesearch, Zoekt}

// A Metric names a figure in a row. Times are in seconds and sizes in bytes.
type Metric string

// The metrics.
const (
	Time    Metric = "time" // a median
	P95     Metric = "p95"
	Runs    Metric = "runs"
	Memory  Metric = "memory"
	Size    Metric = "size"
	Files   Metric = "files"
	Queries Metric = "queries"
	Matches Metric = "matches" // files or lines, summed over the queries
	Same    Metric = "same"    // the queries whose lines are ripgrep's
	Words   Metric = "words"
)

// Of narrows a metric to one kind of query, one pattern or one engine.
func (m Metric) Of(part string) Metric { return Metric(part) + " " + m }

// A Row is one system's figures in one section.
type Row struct {
	Section Section `json:"section"`
	Name    string  `json:"name"`
	Run     int     `json:"run"` // its Number
	Command string  `json:"command,omitempty"`
	// Problem says why there are no figures.
	Problem string             `json:"problem,omitempty"`
	Figures map[Metric]float64 `json:"figures,omitempty"`
}

// A Run is one start of the benchmark.
type Run struct {
	Number   int               `json:"number"`
	Date     string            `json:"date"`
	Flags    string            `json:"flags"`
	Quick    bool              `json:"quick,omitempty"` // too cold and too few times to judge by
	Machine  string            `json:"machine"`
	Load     string            `json:"load,omitempty"` // the load average at its start
	Versions map[string]string `json:"versions"`
}

// A Corpus describes the text that all rows were measured on.
type Corpus struct {
	Name    string `json:"name"`
	Files   int    `json:"files"`
	Bytes   int64  `json:"bytes"`
	LeftOut int    `json:"left_out"`
}

// Results are the latest figures of each row.
type Results struct {
	Corpus Corpus `json:"corpus"`
	Runs   []Run  `json:"runs"`
	Rows   []Row  `json:"rows"`
}

// Load reads what Save wrote. A file that does not exist holds no results.
func Load(path string) (*Results, error) {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return &Results{}, nil
	} else if err != nil {
		return nil, err
	}
	var r Results
	if err := json.Unmarshal(data, &r); err != nil {
		return nil, fmt.Errorf("%s is damaged (%w): restore or remove it", path, err)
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

// NextRun returns the Number of a new run.
func (r *Results) NextRun() int {
	if len(r.Runs) == 0 {
		return 1
	}
	return r.Runs[len(r.Runs)-1].Number + 1
}

// Record puts a run's rows in place of those of the same names, and forgets
// the runs that then have no row.
func (r *Results) Record(run Run, rows []Row) {
	if len(rows) > 0 && rows[0].Section == Filter { // its rows are workloads, which the product names
		r.Rows = slices.DeleteFunc(r.Rows, func(old Row) bool { return old.Section == Filter })
	}
	for _, row := range rows {
		row.Run = run.Number
		if old := r.Row(row.Section, row.Name); old != nil {
			*old = row
		} else {
			r.Rows = append(r.Rows, row)
		}
	}
	r.Runs = append(slices.DeleteFunc(r.Runs, func(old Run) bool { return old.Number == run.Number }), run)
	r.Runs = slices.DeleteFunc(r.Runs, func(run Run) bool {
		return !slices.ContainsFunc(r.Rows, func(row Row) bool { return row.Run == run.Number })
	})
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
