package eval

// A Report is the outcome of [Compare]. Its JSON is that of `sigsearch compare`.
// Times are in microseconds unless named otherwise, and rates and shares lie
// between 0 and 1.
type Report struct {
	// Folder is the name of the directory that was measured, without its path.
	Folder string `json:"folder"`
	// Answer says in a few paragraphs whether the choice of engine matters,
	// and which engine and settings suit the text.
	Answer []string `json:"answer"`
	// Command is the command line that indexes the directory with the engines that
	// suit it, or empty if the choice hardly matters. [Compare] gives it no other
	// setting; `sigsearch compare` adds those of its own command line.
	Command string `json:"command,omitempty"`
	// Notes say what was left out, and what limits the figures.
	Notes   []string `json:"notes,omitempty"`
	Machine string   `json:"machine"`
	Measurement
	// Phrases is nil if the queries were given, the settings leave out pairs, or no file has two words.
	Phrases *Phrases `json:"phrases,omitempty"`
	// Substrings is nil if the queries were given, the settings leave out n-grams, or no file is plain text.
	Substrings *Substrings   `json:"substrings,omitempty"`
	Sweeps     []SweepResult `json:"sweeps,omitempty"`
}

// A Measurement is some engines on one text under one choice of settings.
type Measurement struct {
	Corpus   Corpus   `json:"corpus"`
	Settings Settings `json:"settings"`
	Engines  []Engine `json:"engines"`
}

// A SweepResult has a measurement for each value of a parameter.
type SweepResult struct {
	Parameter Parameter     `json:"parameter"`
	Points    []Measurement `json:"points"`
}

// Corpus describes the text.
type Corpus struct {
	Files   int   `json:"files"`
	Bytes   int64 `json:"bytes"`
	Blocks  int   `json:"blocks"`
	Skipped int   `json:"skipped"` // files without a text to search
	// ReadSeconds is the time to read and analyse the text, which every engine
	// needs before its own BuildSeconds.
	ReadSeconds float64 `json:"read_seconds"`
}

// Settings are the papers' D, F, m and l, as they were used.
type Settings struct {
	BlockTerms int    `json:"block_terms"`
	Width      int    `json:"width"`
	Weight     int    `json:"weight"`
	NodeBits   int    `json:"node_bits"`
	Triplets   bool   `json:"triplets"`
	Language   string `json:"language"`
	Seed       uint64 `json:"seed"`
}

// An Engine is what was measured of one kind of index.
type Engine struct {
	Name string `json:"name"`
	// Bytes are all that it needs to answer, shared parts included. Of those of
	// the inverted index, RankingBytes serve only to rank files and list words.
	Bytes        int64   `json:"bytes"`
	RankingBytes int64   `json:"ranking_bytes,omitempty"`
	BuildSeconds float64 `json:"build_seconds"`
	// Updates is nil for an engine that takes none, and in a sweep.
	Updates *Updates `json:"updates,omitempty"`
	// Filter and Total are medians over the queries of all the workloads.
	Filter    float64    `json:"filter_us"`
	Total     float64    `json:"total_us"`
	Workloads []Workload `json:"workloads"`
}

// Updates are the mean times to insert and delete a block in an engine's form
// in memory, when that holds so many blocks.
type Updates struct {
	Blocks int     `json:"blocks"`
	Insert float64 `json:"insert_us"`
	Delete float64 `json:"delete_us"`
}

// A Workload is what an engine did with a group of queries, each of which asks
// for the blocks that hold all its words. Counts are sums over the queries, and
// times are medians unless they are named P95.
type Workload struct {
	Name    string `json:"name"`
	Words   int    `json:"words"` // in each query
	Queries int    `json:"queries"`

	Candidates int `json:"candidates"`
	TrueDrops  int `json:"true_drops"`
	FalseDrops int `json:"false_drops"`
	Missed     int `json:"missed"` // matching blocks that were not candidates: a fault

	// FalseDropRate is false drops ÷ blocks that do not match, and
	// FalseDropInterval its 95% confidence interval.
	FalseDropRate     float64    `json:"false_drop_rate"`
	FalseDropInterval [2]float64 `json:"false_drop_interval"`
	// PredictedFalseDropRate is nil for an engine with a code of its own.
	PredictedFalseDropRate *float64 `json:"predicted_false_drop_rate"`
	// Worst are the queries with the most false drops.
	Worst []WorstQuery `json:"worst_queries,omitempty"`

	SignaturesChecked int `json:"signatures_checked"`
	NodesVisited      int `json:"nodes_visited"`
	SlicesRead        int `json:"slices_read"`
	PagesRead         int `json:"pages_read"`
	// Leaves is nil unless the engine is a signature tree.
	Leaves *Leaves `json:"leaves,omitempty"`

	Filter    float64 `json:"filter_us"`
	FilterP95 float64 `json:"filter_p95_us"`
	Verify    float64 `json:"verify_us"`
	VerifyP95 float64 `json:"verify_p95_us"`
	Total     float64 `json:"total_us"`
	TotalP95  float64 `json:"total_p95_us"`
	// Wasted is the part of the verification that goes on false drops.
	Wasted float64 `json:"wasted_us"`
}

// A WorstQuery is a query with many false drops.
type WorstQuery struct {
	Words      string `json:"words"`
	FalseDrops int    `json:"false_drops"`
}

// Leaves are the shares of a signature tree's leaves that the mean query reaches:
// as measured, as predicted for a balanced binary tree, and in the best case that
// the papers give.
type Leaves struct {
	Reached   float64 `json:"reached"`
	Predicted float64 `json:"predicted"`
	BestCase  float64 `json:"best_case"`
}

func (m *Measurement) engine(name string) *Engine {
	for i := range m.Engines {
		if m.Engines[i].Name == name {
			return &m.Engines[i]
		}
	}
	return nil
}

// workloads returns the names and sizes of the workloads, which all engines share.
func (m *Measurement) workloads() []Workload { return m.Engines[0].Workloads }

func (e *Engine) workload(name string) *Workload {
	for i := range e.Workloads {
		if e.Workloads[i].Name == name {
			return &e.Workloads[i]
		}
	}
	return nil
}

// Missed returns the number of matching blocks and pieces that engines failed to name. Any
// is a fault in the engine.
func (r *Report) Missed() (blocks int) {
	for _, m := range r.measurements() {
		for _, e := range m.Engines {
			for _, w := range e.Workloads {
				blocks += w.Missed
			}
		}
	}
	return blocks + r.Phrases.total().Missed + r.Substrings.missed()
}

func (r *Report) measurements() []Measurement {
	all := []Measurement{r.Measurement}
	for _, sweep := range r.Sweeps {
		all = append(all, sweep.Points...)
	}
	return all
}
