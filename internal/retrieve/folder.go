package retrieve

import (
	"cmp"
	"context"
	"path"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/internal/cpu/parallel"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/engines"
	"github.com/sigsearch/sigsearch/internal/retrieve/query"
	"github.com/sigsearch/sigsearch/internal/retrieve/rank"
)

// A Folder is the files in scope under one root, with its index if it has one.
type Folder struct {
	Snapshot *index.Snapshot // without segments for a scan
	View     *index.View
	Query    *query.Query // in the snapshot's language
	Engine   string
	// Cached says that the view was not checked against the files.
	Cached bool
	// Scope has the paths that the user named, from the root.
	Scope index.Scope

	alias string // of a shard: the path that stands for its root
}

// A folder is what the sources of one Folder share during a search.
type folder struct {
	Folder
	number    int
	prefix    string // puts a name in order among those of other folders
	base      string // see commonFolder
	explained bool   // its query is the one that the report describes
	opts      *Options
	report    *Report

	segments []*segmentSource
	readers  []*reader // for each worker
	parts    partStore
	evidence *rank.EvidenceQuery

	// These are set once the statistics are summed.
	scorer      *rank.Scorer
	leafWeights []float64
}

func newFolder(all []Folder, number int, base string, opts *Options, report *Report) *folder {
	f := &folder{Folder: all[number], number: number, base: base, opts: opts, report: report}
	f.explained, f.readers = opts.Explain && f.Query == all[0].Query, make([]*reader, parallel.Workers())
	for _, entry := range f.View.Unreadable {
		report.skip(Skipped{Folder: number, Name: entry.Name, Reason: entry.Reason, Fault: true})
	}
	if opts.Binary {
		f.addBinaryFiles()
	}
	if len(all) > 1 {
		f.prefix = f.slashedRoot()
	}
	f.evidence = rank.NewEvidenceQuery(f.Query, f.slashedRoot(), base)
	return f
}

func (f *Folder) slashedRoot() string {
	return index.SlashedDir(cmp.Or(f.alias, f.Snapshot.Root))
}

// commonFolder returns the deepest folder that holds all the paths searched, with a slash at its end.
func commonFolder(all []Folder) string {
	var folders []string
	for i := range all {
		root := all[i].slashedRoot()
		for _, dir := range all[i].Scope.Dirs {
			folders = append(folders, strings.TrimSuffix(root+dir, "/")+"/")
		}
		for _, file := range all[i].Scope.Files {
			dir, _ := path.Split(root + file)
			folders = append(folders, dir)
		}
	}
	if len(folders) == 0 {
		return ""
	}
	common := folders[0]
	for _, folder := range folders {
		for !strings.HasPrefix(folder, common) {
			common, _ = path.Split(common[:len(common)-1])
		}
	}
	return common
}

// openSources plans the query in each segment, and returns those and the source of the fresh files.
func (f *folder) openSources(ctx context.Context) ([]source, error) {
	f.segments = make([]*segmentSource, len(f.Snapshot.Segments))
	err := parallel.EachOn(ctx, f.planners(), len(f.segments), func(_, i int) error {
		f.segments[i] = &segmentSource{folder: f, inScope: f.View.Indexed[i]}
		return f.segments[i].open(ctx, f.Snapshot.Segments[i].Segment)
	})
	if err != nil {
		return nil, err
	}
	// The view has summed these already, once for all the searches that share it.
	f.report.Files, f.report.Bytes = f.report.Files+f.View.Files, f.report.Bytes+f.View.Bytes
	sources := append(make([]source, 0, 1+len(f.segments)), &textSource{folder: f})
	for _, s := range f.segments {
		sources = append(sources, s)
	}
	return sources, nil
}

// planners returns how many workers should plan. Waking another processor takes
// longer than reading a few lists.
func (f *folder) planners() int {
	isPattern := func(a query.Atom) bool { return a.Term == "" }
	if f.Engine != engines.Inverted || slices.ContainsFunc(f.Query.Atoms, isPattern) {
		return parallel.Workers()
	}
	const pairCost = 16 // in lists
	lists := len(f.Query.Atoms)
	for _, leaf := range f.Query.Leaves {
		lists += pairCost * (leaf.Words() - len(leaf.Sequences))
	}
	return min(parallel.Workers(), 1+f.View.Files*lists/1_000_000)
}

func (f *folder) scorerUnder(sum *rank.Statistics) *rank.Scorer {
	if f.scorer != nil {
		return f.scorer
	}
	evidence := f.evidence
	if f.opts.PlainBM25 {
		evidence = nil
	}
	f.scorer = rank.NewScorer(f.Query, evidence, sum)
	f.leafWeights = f.scorer.LeafWeights()
	return f.scorer
}

// newMatch returns the match of a candidate, without any detail. It fails if
// the index has shown damage, since the ranking may then be wrong.
func (f *folder) newMatch(c rank.Ranked) (*Match, error) {
	if err := f.Snapshot.Err(); err != nil {
		return nil, f.Snapshot.Explain(err)
	}
	return &Match{Folder: f.number, Name: c.Path[len(f.prefix):], Score: c.Score}, nil
}

// finishReport adds what the filters did.
func (f *folder) finishReport() error {
	if f.opts.Explain {
		if err := f.addExplanation(); err != nil {
			return err
		}
	}
	for _, s := range f.segments {
		f.report.Add(s.plan.Work)
		f.report.Blocks += s.plan.Blocks()
	}
	return f.Snapshot.Err()
}

func (f *folder) close() {
	_ = f.parts.texts.Clear() // it only closes a temporary file
	for _, s := range f.segments {
		if s != nil && s.plan != nil {
			s.plan.Close()
		}
	}
	for _, r := range f.readers {
		if r != nil {
			r.close()
		}
	}
}
