// Command shards measures what a cluster adds to a search. It copies a corpus into 1, 4 and 16 shards, and times
// the same queries for a top ten at each shard alone and through a hub, with real processes on loopback.
//
//	go run ./eval/shards ~/src/linux
//
// Both times are those that `sigsearch serve` reports, so they leave out HTTP and the start of a process. All the
// shards share this machine's processors: where there are fewer of those than shards, the cluster cannot be as fast
// as its slowest shard, and the column "shared" gives the least that it could take. A row such as 1+3 has the files
// in one shard, beside three that are empty. It shows the cost of the messages without that of sharing processors.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
)

type options struct {
	corpus, counts, bin, work string
	queries, runs             int
	quantile                  float64
	seed                      uint64
}

func main() {
	var o options
	flag.StringVar(&o.counts, "shards", "1,4,16,1+3", "the numbers of shards; one after a + is that of empty ones")
	flag.IntVar(&o.queries, "queries", 100, "how many queries to draw from the corpus")
	flag.IntVar(&o.runs, "runs", 15, "how often to run each")
	flag.Float64Var(&o.quantile, "quantile", 0.5, "which of a query's times counts: 0.5 the median, 0 the best")
	flag.Uint64Var(&o.seed, "seed", 1, "of the queries")
	flag.StringVar(&o.bin, "bin", "", "the folder of sigsearch and sigsearch-cluster (default: build them)")
	flag.StringVar(&o.work, "work", "", "where to put a copy of the corpus (default: the temporary folder)")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := errors.New("give one corpus, and at least one query and run: see -help")
	if o.corpus = flag.Arg(0); flag.NArg() == 1 && min(o.queries, o.runs) > 0 {
		err = run(ctx, o, os.Stdout)
	}
	if stop(); err != nil {
		fmt.Fprintln(os.Stderr, "shards:", err)
		os.Exit(2)
	}
}

func run(ctx context.Context, o options, out io.Writer) error {
	work, err := os.MkdirTemp(o.work, "shards")
	if err != nil {
		return err
	}
	defer os.RemoveAll(work)
	if o.work, err = filepath.Abs(work); err != nil {
		return err
	}
	if o.bin == "" {
		o.bin = filepath.Join(o.work, "bin") + string(filepath.Separator)
		build := exec.CommandContext(ctx, "go", "build", "-o", o.bin, "github.com/sigsearch/sigsearch/cmd/...")
		build.Env, build.Stderr = append(os.Environ(), "CGO_ENABLED=0"), os.Stderr
		if err := build.Run(); err != nil {
			return fmt.Errorf("building the programs: %w", err)
		}
	}
	files, err := listFiles(ctx, o.corpus)
	if err != nil {
		return err
	}
	m := &measurement{options: o}
	if m.texts, err = drawQueries(o.corpus, files, o.queries, o.seed); err != nil {
		return err
	}
	fmt.Fprintf(out, "%d files, %d queries, %d processors; milliseconds, the median over the queries\n\n",
		len(files), len(m.texts), runtime.NumCPU())
	fmt.Fprintln(out, "| shards | slowest shard | shared | cluster | over the slowest | 90th percentile | command |")
	fmt.Fprintln(out, "|---:|---:|---:|---:|---:|---:|---:|")
	for text := range strings.SplitSeq(o.counts, ",") {
		full, empty, _ := strings.Cut(text, "+")
		count, countErr := strconv.Atoi(full)
		idle, idleErr := strconv.Atoi(cmp.Or(empty, "0"))
		if countErr != nil || idleErr != nil || count < 1 || idle < 0 {
			return fmt.Errorf("%q is no number of shards", text)
		}
		dirs, err := split(ctx, o.corpus, files, filepath.Join(o.work, text), count, idle)
		if err != nil {
			return err
		}
		row, err := m.measure(ctx, dirs)
		if err = errors.Join(err, os.RemoveAll(filepath.Join(o.work, text))); err != nil {
			return err
		}
		fmt.Fprintf(out, "| %s | %s |\n", text, row)
	}
	return nil
}
