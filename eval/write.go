package eval

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
)

// A Format is a way to write a [Report].
type Format string

// The formats.
const (
	Text     Format = "text"
	JSON     Format = "json"
	CSV      Format = "csv" // a row for each engine and workload
	Markdown Format = "markdown"
	HTML     Format = "html" // one self-contained page with charts
)

// Write writes a report that [Compare] returned, or that was decoded from its JSON.
func (r *Report) Write(w io.Writer, format Format) (err error) {
	if err := r.validate(); err != nil {
		return err
	}
	switch format {
	case JSON:
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(r)
	case CSV:
		return csv.NewWriter(w).WriteAll(r.records())
	case Text:
		_, err = io.WriteString(w, r.document().Text())
	case Markdown:
		_, err = io.WriteString(w, r.document().Markdown())
	case HTML:
		_, err = io.WriteString(w, r.document().HTML())
	default:
		err = fmt.Errorf("unknown format %q: choose from text, json, csv, markdown, html", format)
	}
	return err
}

func (r *Report) validate() error {
	complete := true
	for _, m := range r.measurements() {
		complete = complete && len(m.Engines) > 0
		for _, e := range m.Engines {
			complete = complete && len(e.Workloads) > 0 && len(e.Workloads) == len(m.workloads())
		}
	}
	for _, sweep := range r.Sweeps {
		_, err := sweep.Parameter.lookup()
		complete = complete && err == nil && len(sweep.Points) > 0
	}
	if !complete {
		return errors.New("the report lacks measurements: make it with Compare")
	}
	return nil
}

func (r *Report) records() (records [][]string) {
	add := func(sweep Parameter, m Measurement) {
		for _, e := range m.Engines {
			for _, w := range e.Workloads {
				var names, values []string
				for _, field := range fields(sweep, m, e, w) {
					names, values = append(names, field[0]), append(values, field[1])
				}
				if records == nil {
					records = append(records, names)
				}
				records = append(records, values)
			}
		}
	}
	add("", r.Measurement)
	for _, sweep := range r.Sweeps {
		for _, point := range sweep.Points {
			add(sweep.Parameter, point)
		}
	}
	return records
}

// fields returns the names and values of one row of CSV. What does not apply is empty.
func fields(sweep Parameter, m Measurement, e Engine, w Workload) [][2]string {
	whole := strconv.Itoa
	number := func(value float64) string { return strconv.FormatFloat(value, 'g', -1, 64) }
	var predicted, insert, remove, reached, leaves, bestCase, worstQuery, worstDrops string
	if w.PredictedFalseDropRate != nil {
		predicted = number(*w.PredictedFalseDropRate)
	}
	if e.Updates != nil {
		insert, remove = number(e.Updates.Insert), number(e.Updates.Delete)
	}
	if w.Leaves != nil {
		reached, leaves, bestCase = number(w.Leaves.Reached), number(w.Leaves.Predicted), number(w.Leaves.BestCase)
	}
	if len(w.Worst) > 0 {
		// Without the apostrophe, a spreadsheet would take 1e5, 007, true or "march 2" for a value.
		worstQuery, worstDrops = "'"+w.Worst[0].Words, whole(w.Worst[0].FalseDrops)
	}
	return [][2]string{
		{"engine", e.Name}, {"workload", w.Name}, {"words", whole(w.Words)}, {"queries", whole(w.Queries)},
		{"candidates", whole(w.Candidates)}, {"true_drops", whole(w.TrueDrops)},
		{"false_drops", whole(w.FalseDrops)}, {"missed", whole(w.Missed)}, {"false_drop_rate", number(w.FalseDropRate)},
		{"false_drop_low", number(w.FalseDropInterval[0])}, {"false_drop_high", number(w.FalseDropInterval[1])},
		{"predicted_false_drop_rate", predicted}, {"worst_query", worstQuery}, {"worst_false_drops", worstDrops},
		{"signatures_checked", whole(w.SignaturesChecked)}, {"nodes_visited", whole(w.NodesVisited)},
		{"slices_read", whole(w.SlicesRead)}, {"pages_read", whole(w.PagesRead)},
		{"leaves_reached", reached}, {"leaves_predicted", leaves}, {"leaves_best_case", bestCase},
		{"filter_us", number(w.Filter)}, {"filter_p95_us", number(w.FilterP95)},
		{"verify_us", number(w.Verify)}, {"verify_p95_us", number(w.VerifyP95)},
		{"total_us", number(w.Total)}, {"total_p95_us", number(w.TotalP95)}, {"wasted_us", number(w.Wasted)},
		{"bytes", strconv.FormatInt(e.Bytes, 10)}, {"build_seconds", number(e.BuildSeconds)},
		{"insert_us", insert}, {"delete_us", remove},
		{"sweep", string(sweep)}, {"blocks", whole(m.Corpus.Blocks)}, {"block_terms", whole(m.Settings.BlockTerms)},
		{"width", whole(m.Settings.Width)}, {"weight", whole(m.Settings.Weight)},
		{"node_bits", whole(m.Settings.NodeBits)},
		{"seed", strconv.FormatUint(m.Settings.Seed, 10)},
	}
}
