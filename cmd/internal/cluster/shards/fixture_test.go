package shards

import (
	"context"
	"iter"
	"testing"
	"time"

	"github.com/sigsearch/sigsearch/cmd/internal/cluster"
	"github.com/sigsearch/sigsearch/cmd/internal/cluster/hub"
	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
	"github.com/sigsearch/sigsearch/search"
)

// A fixture is a hub and members in the test's own process. Each shard is a subfolder of the tree.
type fixture struct {
	indextest.Tree
	t   testing.TB
	url string
}

func newFixture(t testing.TB, texts map[string]string) *fixture {
	f, data := &fixture{Tree: indextest.NewTree(t, texts), t: t}, t.TempDir()
	f.run(func(ctx context.Context, ready func()) error {
		return hub.Run(ctx, cluster.HubOptions{
			Listen: "127.0.0.1:0", Data: data, Notice: func(string) {},
			Ready: func(url string) { f.url = url; ready() },
		})
	})
	return f
}

// run starts a service and waits until it is ready. It runs until stop is called, or the test ends.
func (f *fixture) run(service func(ctx context.Context, ready func()) error) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	ready, ended := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(ended)
		if err := service(ctx, func() { close(ready) }); err != nil {
			f.t.Error(err)
		}
	}()
	stop = func() { cancel(); <-ended }
	f.t.Cleanup(stop)
	select {
	case <-ready:
	case <-ended:
		f.t.FailNow()
	}
	return stop
}

func (f *fixture) join(shard string, configure func(*search.Settings)) (stop func()) {
	return f.joinFolder(shard, f.Path(shard), configure)
}

func (f *fixture) joinFolder(shard, dir string, configure func(*search.Settings)) (stop func()) {
	watch := search.WatchOptions{
		UpdateOptions: search.UpdateOptions{Configure: configure, IndexPath: f.t.TempDir()},
		Updated:       func(search.UpdateReport) {}, Notice: func(string) {},
	}
	return f.run(func(ctx context.Context, ready func()) error {
		return Join(ctx, cluster.JoinOptions{URL: f.url, Shard: shard, Dir: dir, Watch: watch, Ready: ready})
	})
}

func (f *fixture) dial(partial bool) cluster.Client {
	c, err := Dial(cluster.Options{URL: f.url, Partial: partial, Timeout: time.Minute})
	indextest.Must(f.t, err)
	f.t.Cleanup(func() { _ = c.Close() })
	return c
}

// whole returns one index of all the shards.
func (f *fixture) whole(configure func(*search.Settings)) *search.Index {
	dir := f.t.TempDir()
	_, err := search.Update(f.t.Context(), f.Root, search.UpdateOptions{Configure: configure, IndexPath: dir})
	indextest.Must(f.t, err)
	x, err := search.Open(f.Root, search.OpenOptions{IndexPath: dir})
	indextest.Must(f.t, err)
	f.t.Cleanup(func() { _ = x.Close() })
	return x
}

func collect[T any](stream iter.Seq2[T, error]) (all []T, err error) {
	for value, err := range stream {
		if err != nil {
			return all, err
		}
		all = append(all, value)
	}
	return all, nil
}

func names(files []search.File) (all []string) {
	for _, file := range files {
		all = append(all, file.Name)
	}
	return all
}
