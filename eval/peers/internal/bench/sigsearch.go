package bench

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/sigsearch/sigsearch/eval/peers/internal/results"
	"github.com/sigsearch/sigsearch/eval/peers/internal/workload"
)

// everyFile makes sigsearch read the files that the peers are given.
var everyFile = []string{"--hidden", "--no-ignore"}

func (b *Bench) sigsearch() (*system, error) {
	root := filepath.Join(b.Module, "..", "..")
	if err := b.goBuild(root, "./cmd/sigsearch", "sigsearch"); err != nil {
		return nil, err
	}
	binary, err := os.ReadFile(b.program("sigsearch"))
	if err != nil {
		return nil, err
	}
	revision, err := b.output(newCommand("git", "describe", "--always", "--dirty").in(root))
	if err != nil {
		revision = "unknown revision"
	}
	compiler, err := b.output(newCommand("go", "env", "GOVERSION").in(root))
	return &system{
		version:  revision + " with " + compiler,
		identity: fmt.Sprintf("%x", sha256.Sum256(binary)),
		index:    func(dir string) command { return b.indexCommand(dir) },
	}, err
}

// serveProduct starts the library's driver, with some of its flags, on the index of a corpus.
func (b *Bench) serveProduct(corpus, index string, queries workload.Queries, flags ...string) (server, error) {
	if err := b.goBuild(b.Module, "./drivers/sigsearch", "sigsearch-driver"); err != nil {
		return nil, err
	}
	return b.startDriver(newCommand(b.program("sigsearch-driver"), flags...).in(corpus), index, queries)
}

func (b *Bench) product(args ...string) command { return newCommand(b.program("sigsearch"), args...) }

func (b *Bench) indexCommand(dir string, flags ...string) command {
	return b.product(slices.Concat([]string{"index", "--index", dir}, everyFile, flags, []string{"."})...)
}

// A status is part of what `sigsearch status --json` prints.
type status struct {
	Files      int   `json:"files"`
	Watched    bool  `json:"watched"`
	NgramBytes int64 `json:"ngram_bytes"`
}

func (b *Bench) status(corpus, index string) (s status, err error) {
	out, err := b.output(b.product("status", "--json", "--index", index).in(corpus))
	if err != nil {
		return s, err
	}
	return s, json.Unmarshal([]byte(out), &s)
}

// watching makes a trial run while a watcher keeps, in dir, a copy of an index. The trial's own preparation comes
// last, and build makes the index first.
func (b *Bench) watching(build func() error, index, dir string, t *trial) *trial {
	prepare := t.prepare
	t.prepare = func() error {
		if err := build(); err != nil {
			return err
		}
		stop, err := b.watch(index, dir)
		if err != nil {
			return err
		}
		t.stops = append(t.stops, stop)
		return prepare()
	}
	return t
}

func (b *Bench) ensureProductIndex() error { return b.ensureIndex(results.Sigsearch) }

// watch starts a watcher on a copy of the index, so that the other searches run without one.
func (b *Bench) watch(index, dir string) (stop func(), err error) {
	if err := os.RemoveAll(dir); err != nil {
		return nil, err
	}
	if err := errors.Join(os.CopyFS(dir, os.DirFS(index)), os.Chmod(dir, 0o700)); err != nil {
		return nil, err
	}
	watcher := b.process(b.product("watch", "--index", dir, "."))
	if err := watcher.Start(); err != nil {
		return nil, err
	}
	stop = func() {
		_ = watcher.Process.Kill() // its index is thrown away
		_ = watcher.Wait()
	}
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(100 * time.Millisecond) {
		if err = b.checkWatched(dir); err == nil {
			return stop, nil
		} else if time.Now().After(deadline) || b.ctx.Err() != nil {
			stop()
			return nil, watcher.explain(err)
		}
	}
}

func (b *Bench) checkWatched(dir string) error {
	s, err := b.status(b.Corpus.Dir, dir)
	if err == nil && !s.Watched {
		return errors.New("status does not report the index as watched")
	}
	return err
}
