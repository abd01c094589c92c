package shards

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"sync"

	"github.com/sigsearch/sigsearch/cmd/internal/cluster/transport"
	"github.com/sigsearch/sigsearch/cmd/internal/printer"
	"github.com/sigsearch/sigsearch/internal/files/filetype"
	"github.com/sigsearch/sigsearch/internal/files/ignore"
	"github.com/sigsearch/sigsearch/internal/retrieve"
	"github.com/sigsearch/sigsearch/internal/retrieve/grep"
	"github.com/sigsearch/sigsearch/internal/retrieve/regex"
	"github.com/sigsearch/sigsearch/internal/retrieve/scope"
	"github.com/sigsearch/sigsearch/search"
)

// grep sends the lines of each file together, or of a file with very many a batch at a time.
func (m *member) grep(ctx context.Context, call *transport.Call, r *grepRequest) (*search.GrepSummary, error) {
	const batchBytes, lineOverhead = 64 << 10, 100
	opts := r.Options
	x, err := m.folder.Index()
	if err == nil {
		err = m.checkFiles(opts.Hidden, opts.NoIgnore, opts.Follow)
	}
	if err == nil {
		opts.Under, err = m.narrowTo(ctx, r.Target)
	}
	if err != nil {
		return nil, err
	}
	opts.Paths, opts.Hidden, opts.NoIgnore, opts.Cached = nil, false, false, false

	var batch []search.GrepLine
	size, name, linked := 0, "", false
	flush := func(midFile bool) (err error) {
		if len(batch) > 0 {
			err = writeItem(call, item{Lines: batch, MidFile: midFile})
		}
		batch, size = batch[:0], 0
		return err
	}
	summary := &search.GrepSummary{}
	for line, err := range x.Grep(retrieve.WithShard(ctx, &retrieve.Shard{Name: m.Shard}), r.Pattern, opts, summary) {
		if err == nil && (line.Name != name || size > batchBytes) {
			err = flush(line.Name == name)
		}
		if err != nil {
			return nil, err
		}
		if line.Name != name {
			name, linked = line.Name, isLinked(x.Root(), line.Name)
		}
		if line.Name, line.Path = m.clusterName(name), ""; !linked { // the client makes the path
			batch, size = append(batch, line), size+len(line.Text)+lineOverhead
		}
	}
	m.nameSkipped(summary.Skipped)
	return summary, flush(false)
}

// printGrep runs the command grep, and sends what that prints.
func (m *member) printGrep(ctx context.Context, call *transport.Call, r *printRequest) (last item, err error) {
	opts, err := m.grepOptions(ctx, r)
	if err != nil {
		return last, err
	}
	// A fault goes with the next item, since only the worker whose turn it is may write.
	var mutex sync.Mutex
	opts.Fail = func(fault *grep.FileError) {
		mutex.Lock()
		defer mutex.Unlock()
		last.Faults = append(last.Faults, fault)
	}
	send := func(output printer.GrepOutput) error {
		mutex.Lock()
		it := item{Output: &output, MidFile: output.MidFile, Faults: last.Faults}
		last.Faults = nil
		mutex.Unlock()
		return writeItem(call, it)
	}
	out, root := r.Grep.Print, opts.Roots[0].Target.Location.Root
	out.Search, out.PathSeparator = opts, cmp.Or(out.PathSeparator, "/")
	newSink := func() grep.Sink { return &confinedSink{Sink: out.NewRelaySink(send), root: root} }
	report, err := grep.Run(ctx, opts, newSink)
	if mistake, ok := errors.AsType[scope.Error](err); ok {
		err = &search.QueryError{Message: mistake.Error()}
	}
	last.Report = &grepReport{
		Files: report.Files, FilesRead: report.FilesRead, BytesRead: report.BytesRead, Indexed: report.Indexed,
		Plan: report.Plan, Totals: out.Totals(),
	}
	if report.IndexError != nil {
		last.Report.IndexError = "shard " + m.Shard + ": " + report.IndexError.Error()
	}
	return last, err
}

// grepOptions completes the options of a request with the fields that do not travel.
func (m *member) grepOptions(ctx context.Context, r *printRequest) (*grep.Options, error) {
	job, opts := &r.Grep, r.Grep.Search
	if opts == nil || job.Print == nil || min(opts.Before, opts.After, opts.MaxCount, job.Print.MaxColumns) < 0 {
		return nil, errors.New("it was sent impossible options")
	}
	err := m.checkFiles(opts.Hidden, opts.NoIgnore || opts.Ignore != ignore.Options{}, opts.Follow)
	if err != nil {
		return nil, err
	}
	if opts.Under, err = m.narrowTo(ctx, r.Target); err != nil {
		return nil, err
	}
	location, err := m.location()
	if err != nil {
		return nil, err
	}
	whole, err := scope.NewTarget(location.Root, m.Watch.IndexPath)
	if err != nil {
		return nil, err
	}
	whole.Location, whole.Shard = location, m.Shard // and never the index of a folder above
	opts.Roots, opts.AsIndexed = []grep.Root{{Target: whole}}, true
	if opts.MaxDepth != nil { // it counts from the path that was named, or else from above the shard
		depth := min(*opts.MaxDepth, 1<<20) - 1
		if r.Target.Named {
			depth += 1 + strings.Count(r.Target.Name, "/")
		}
		opts.MaxDepth = new(max(depth, 0))
	}
	if job.Types != nil {
		opts.KnownTypes = func() []filetype.Type { return job.Types }
	}
	for _, content := range job.IgnoreFiles {
		opts.IgnoreRules = cmp.Or(opts.IgnoreRules, &ignore.List{})
		opts.IgnoreRules.AddFile(content)
	}
	if len(job.Patterns) > 0 {
		if opts.Pattern, err = regex.Compile(job.Patterns, job.Syntax); err != nil {
			return nil, &search.QueryError{Message: err.Error()}
		}
	}
	opts.CRLF, opts.NullData = job.Syntax.CRLF, job.Syntax.NullData
	return opts, nil
}

// A confinedSink passes over a file that has turned into a link. It looks only once the file has a line to show.
type confinedSink struct {
	grep.Sink
	root            string
	file            *grep.File
	checked, linked bool
}

func (s *confinedSink) Begin(file *grep.File) {
	s.file, s.checked, s.linked = file, false, false
	s.Sink.Begin(file)
}

func (s *confinedSink) Lines(lines *grep.Lines) bool {
	if !s.checked {
		s.checked, s.linked = true, isLinked(s.root, s.file.Name())
	}
	return !s.linked && s.Sink.Lines(lines)
}
