package bench

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/sigsearch/sigsearch/eval/peers/internal/load"
	"github.com/sigsearch/sigsearch/eval/peers/internal/results"
	"github.com/sigsearch/sigsearch/eval/peers/internal/workload"
)

const (
	clients                         = 64
	loadWarmUp, loadTime, quickLoad = 2 * time.Second, 10 * time.Second, 200 * time.Millisecond
)

// serve measures `sigsearch serve` under many clients. It serves the copy of the corpus, as one trial edits files.
func (b *Bench) serve() ([]results.Row, error) {
	return b.takeTurns(schedule{least: 1, most: 1},
		b.loadTrial(results.WithLines, "", false).under(tenWithLines, asksWatcher),
		b.loadTrial(results.WithoutLines, "lines=0", false).under(tenPaths, asksWatcher),
		b.loadTrial(results.WithChanges, "", true).under(tenWithLines, asksWatcher))
}

// loadTrial runs a server of its own, so that the peak memory is that of this load.
func (b *Bench) loadTrial(name, parameters string, changes bool) *trial {
	dir, index := b.path(scratchDir, "copy"), b.path(scratchDir, "copy-index")
	serve := b.product("serve", "--index", index, "--listen", "127.0.0.1:0", ".").in(dir)
	test := load.Test{Clients: clients, Parameters: parameters}
	for _, q := range b.Queries.Of(workload.Term, workload.And, workload.Or, workload.Phrase) {
		test.Queries = append(test.Queries, q.Text())
	}
	if changes {
		test.Change = b.changeCopy()
	}
	var figures map[results.Metric]float64
	return &trial{
		name: name, system: results.Sigsearch, shown: serve,
		prepare: func() error {
			if err := errors.Join(b.ensureCopy(), os.MkdirAll(index, 0o700)); err != nil {
				return err
			}
			_, err := b.output(b.indexCommand(index).in(dir))
			return err
		},
		step: func() (err error) {
			figures, err = b.runLoad(serve, test)
			return err
		},
		figures: func() (map[results.Metric]float64, error) { return figures, nil },
	}
}

// changeCopy returns a function that adds a word to one file of the copy after another.
func (b *Bench) changeCopy() func(word string) error {
	var files []workload.File
	return func(word string) error {
		if len(files) == 0 {
			files = b.copy.PlainFiles(b.Seed)
		}
		if len(files) == 0 {
			return errors.New("the corpus has no plain text file to change")
		}
		file := files[0]
		files = files[1:]
		return appendLine(b.copy.Path(file), word)
	}
}

func (b *Bench) runLoad(serve command, test load.Test) (map[results.Metric]float64, error) {
	warmUp, duration := time.Duration(0), quickLoad
	if !b.Quick {
		warmUp, duration = loadWarmUp, loadTime
		settle()
	}
	server, url, err := b.startServer(serve)
	if err != nil {
		return nil, err
	}
	latencies, err := test.Run(b.ctx, url, warmUp, duration)
	if server.Process.Signal(os.Interrupt) != nil { // Windows has no such signal
		_ = server.Process.Kill()
		_ = server.Wait()
	} else if stopped := server.explain(server.Wait()); stopped != nil {
		err = errors.Join(err, fmt.Errorf("the server did not stop cleanly: %w", stopped))
	}
	if err != nil {
		return nil, err
	}
	figures := map[results.Metric]float64{
		results.Rate: float64(len(latencies)) / duration.Seconds(),
		results.Time: results.Median(latencies), results.P95: results.Percentile(latencies, 95),
	}
	if peak := peakMemory(server.ProcessState); peak > 0 {
		figures[results.Memory] = peak
	}
	return figures, nil
}

// startServer returns once the server has printed its address, which it does when it is ready.
func (b *Bench) startServer(serve command) (server *process, url string, err error) {
	const loopback = "http://127.0.0.1:"
	server = b.process(serve)
	out, err := server.StdoutPipe()
	if err != nil {
		return nil, "", err
	}
	if err := server.Start(); err != nil {
		return nil, "", err
	}
	for lines := bufio.NewScanner(out); lines.Scan(); {
		if _, port, ready := strings.Cut(lines.Text(), " at "+loopback); ready {
			go func() { _, _ = io.Copy(io.Discard, out) }()
			return server, loopback + port, nil
		}
	}
	return nil, "", server.explain(errors.Join(errors.New("the server did not start"), server.Wait()))
}
