// Command serveload measures sigsearch serve under many clients while files change.
// It starts the server itself, on loopback and on a copy of the corpus.
// docs/serve.md has the method.
package main

import (
	"bufio"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

type settings struct {
	binary, corpus, queries, parameters string
	clients, changes                    int
	duration                            time.Duration
}

func main() {
	var s settings
	flag.StringVar(&s.binary, "binary", "sigsearch", "the program to measure")
	flag.StringVar(&s.corpus, "corpus", "", "the directory to copy and serve")
	flag.StringVar(&s.queries, "queries", "", "a file of lines: term, and, or or phrase; a tab; words")
	flag.StringVar(&s.parameters, "parameters", "", "more for /api/search, such as lines=0")
	flag.IntVar(&s.clients, "clients", 64, "the connections that search without pause")
	flag.IntVar(&s.changes, "changes", 10, "the files to change a second, at most")
	flag.DurationVar(&s.duration, "duration", 30*time.Second, "how long")
	flag.Parse()
	if err := run(s); err != nil {
		fmt.Fprintln(os.Stderr, "load:", err)
		os.Exit(1)
	}
}

func run(s settings) error {
	if s.corpus == "" || s.queries == "" || s.clients < 1 || s.duration < time.Second {
		return errors.New("give -corpus and -queries, and at least a client and a second")
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	queries, err := readQueries(s.queries)
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "sigsearch-load-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	files, err := copyCorpus(s.corpus, dir)
	if err != nil {
		return err
	}
	server, url, err := startServer(s.binary, dir)
	if err != nil {
		return err
	}
	l := newLoad(s, url)
	memory, elapsed := l.run(ctx, queries, files, server.Process.Pid)
	if err := errors.Join(server.Process.Signal(os.Interrupt), server.Wait()); err != nil {
		return fmt.Errorf("the server did not stop cleanly: %w", err)
	}
	return l.report(memory, elapsed, server.ProcessState.UserTime()+server.ProcessState.SystemTime())
}

func readQueries(path string) (queries []string, err error) {
	text, err := os.ReadFile(path)
	for line := range strings.Lines(string(text)) {
		switch kind, words, _ := strings.Cut(strings.TrimSpace(line), "\t"); kind {
		case "term", "and":
			queries = append(queries, words)
		case "or":
			queries = append(queries, strings.ReplaceAll(words, " ", " OR "))
		case "phrase":
			queries = append(queries, `"`+words+`"`)
		}
	}
	if err == nil && len(queries) == 0 {
		err = fmt.Errorf("%s has no query", path)
	}
	return queries, err
}

// startServer returns once the server is ready.
func startServer(binary, dir string) (server *exec.Cmd, url string, err error) {
	server = exec.Command(binary, "serve", "--listen", "127.0.0.1:0", dir)
	server.Env, server.Stderr = append(os.Environ(), "SIGSEARCH_INDEX=", "SIGSEARCH_TOKEN="), os.Stderr
	server.Env = append(server.Env, "XDG_STATE_HOME="+filepath.Join(dir, ".state")) // not the user's own
	out, err := server.StdoutPipe()
	if err != nil {
		return nil, "", err
	}
	if err := server.Start(); err != nil {
		return nil, "", err
	}
	for lines := bufio.NewScanner(out); lines.Scan(); {
		if _, port, ready := strings.Cut(lines.Text(), " at http://127.0.0.1:"); ready {
			go func() { _, _ = io.Copy(io.Discard, out) }()
			return server, "http://127.0.0.1:" + port, nil
		}
	}
	return nil, "", errors.Join(errors.New("the server did not start"), server.Wait())
}

func (l *load) report(memory []string, elapsed, serverTime time.Duration) error {
	if n := len(l.latencies); n > 0 {
		slices.Sort(l.latencies)
		at := func(percent int) time.Duration { return l.latencies[(n-1)*percent/100].Round(100 * time.Microsecond) }
		fmt.Printf("%d searches by %d clients in %.1f s: %.0f a second\n",
			n, l.clients, elapsed.Seconds(), float64(n)/elapsed.Seconds())
		fmt.Printf("latency: median %v, 99%% %v, worst %v\n", at(50), at(99), at(100))
		fmt.Printf("the server's processor time, with indexing: %d µs a search\n", serverTime.Microseconds()/int64(n))
	}
	fmt.Printf("%d changes to files, each searched for at once\n", l.changed)
	fmt.Printf("the server's resident MB, at each tenth of the run: %s\n", strings.Join(memory, " "))
	fmt.Printf("%d errors\n", l.failures)
	return l.firstFailure
}

// residentMB is known on Linux only.
func residentMB(pid int) string {
	var size, resident int
	pages, _ := os.ReadFile(fmt.Sprintf("/proc/%d/statm", pid))
	if _, err := fmt.Sscan(string(pages), &size, &resident); err != nil {
		return "?"
	}
	return fmt.Sprint(resident * os.Getpagesize() / 1e6)
}
