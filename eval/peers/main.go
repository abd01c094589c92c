// Peers benchmarks sigsearch beside Lucene, bleve, SQLite FTS5, ripgrep, codesearch
// and zoekt, and writes the tables of docs/benchmarks.md. It is a module of its
// own, so that no peer becomes a dependency of the product.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"
	"time"

	"github.com/gofrs/flock"

	"github.com/sigsearch/sigsearch/eval/peers/internal/bench"
	"github.com/sigsearch/sigsearch/eval/peers/internal/report"
	"github.com/sigsearch/sigsearch/eval/peers/internal/results"
	"github.com/sigsearch/sigsearch/eval/peers/internal/workload"
)

const (
	pageFile, resultsFile = "benchmarks.md", "benchmarks.json"
	queriesPerKind        = 100
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "peers:", err)
		os.Exit(2)
	}
}

func run(ctx context.Context, args []string, out, log io.Writer) error {
	o, err := parseOptions(args, out)
	if err != nil {
		return err
	}
	module, err := os.Getwd()
	if _, missing := os.Stat(filepath.Join("drivers", "lucene")); err != nil || missing != nil {
		return errors.New("the drivers are not here: run this in eval/peers of a checkout")
	}
	if err := o.resolve(); err != nil {
		return err
	}
	if o.render {
		return render(o.out, out)
	}
	r := &results.Results{
		Date: time.Now().Format(time.DateOnly), Flags: o.shown, Quick: o.quick,
		Machine: bench.Machine(), Load: bench.Load(), Seconds: map[results.Section]float64{},
	}
	err = measure(ctx, o, module, r, log)
	if len(r.Rows) > 0 {
		fmt.Fprintln(out, "The tables are in", filepath.Join(o.out, pageFile))
	}
	return err
}

// render writes the page and the chart again from the results in dir.
func render(dir string, out io.Writer) error {
	r, err := results.Load(filepath.Join(dir, resultsFile))
	if err != nil {
		return fmt.Errorf("%s has no results to write (%w): run without -render", dir, err)
	}
	if err := publish(dir, r); err != nil {
		return err
	}
	fmt.Fprintln(out, "The tables are in", filepath.Join(dir, pageFile))
	return nil
}

// measure runs the sections and publishes after each. One that fails does not stop the others.
func measure(ctx context.Context, o *options, module string, r *results.Results, log io.Writer) error {
	dir, err := workload.Locate(ctx, o.corpus, log)
	if err != nil {
		return err
	}
	if within(o.work, dir) || within(o.out, dir) || within(dir, o.work) {
		return fmt.Errorf("the benchmark would write in %s: give -work and -out folders outside it", dir)
	}
	if err := os.MkdirAll(o.work, 0o700); err != nil {
		return err
	}
	lock := flock.New(filepath.Join(o.work, "lock"))
	if locked, err := lock.TryLock(); err != nil || !locked {
		return fmt.Errorf("cannot lock %s: wait for the other run, or give another -work", o.work)
	}
	defer lock.Close()

	corpus, err := workload.Load(dir)
	if err != nil {
		return err
	}
	r.Corpus = results.Corpus{
		Name: filepath.Base(dir), Files: len(corpus.Files), Bytes: corpus.Bytes, LeftOut: corpus.LeftOut,
	}
	queries, err := chooseQueries(o, corpus)
	if err != nil {
		return err
	}
	b, err := bench.New(ctx, bench.Config{
		Corpus: corpus, Queries: queries, Systems: o.systems, Module: module, Work: o.work, LuceneJars: o.luceneJars,
		Seed: o.seed, Untimed: o.untimed, Quick: o.quick, Log: log,
	})
	if err != nil {
		return err
	}
	r.Versions = b.Versions()
	var failures []error
	for _, section := range o.sections {
		started := time.Now()
		fmt.Fprintln(log, section)
		rows, err := b.Run(section)
		if err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", section, err))
			fmt.Fprintln(log, "  failed:", err)
		}
		if ctx.Err() != nil {
			break
		}
		r.Rows, r.Seconds[section] = append(r.Rows, rows...), time.Since(started).Seconds()
		failures = append(failures, publish(o.out, r))
		fmt.Fprintf(log, "  took %.0f s\n", r.Seconds[section])
	}
	return errors.Join(append(failures, b.Close())...)
}

// chooseQueries returns the given queries, and drawn ones for the kinds that they lack.
// It caches those drawn in the work folder, as drawing reads the whole corpus.
func chooseQueries(o *options, corpus *workload.Corpus) (given workload.Queries, err error) {
	if o.queryFile != "" {
		if given, err = workload.ReadQueries(o.queryFile); err != nil {
			return nil, err
		}
	}
	kept := filepath.Join(o.work, fmt.Sprintf("queries-%s-%d.tsv", corpus.Fingerprint, o.seed))
	drawn, err := workload.ReadQueries(kept)
	if err != nil || len(drawn.Lacking()) > 0 {
		if drawn, err = workload.Draw(corpus, o.seed, queriesPerKind); err != nil {
			return nil, err
		}
		err = drawn.Write(kept)
	}
	return given.Or(drawn), err
}

// publish writes the results, the page and the chart into dir.
func publish(dir string, r *results.Results) error {
	if err := r.Save(filepath.Join(dir, resultsFile)); err != nil {
		return err
	}
	path := filepath.Join(dir, pageFile)
	old, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	page, err := report.Page(string(old), r)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	chartPath := filepath.Join(dir, report.ChartFile)
	return errors.Join(results.WriteFile(path, []byte(page)), results.WriteFile(chartPath, []byte(report.Chart(r))))
}
