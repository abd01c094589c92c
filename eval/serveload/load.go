package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"
)

// A load is a load test: its clients, and the latencies and failures that they record.
type load struct {
	settings
	url    string
	client http.Client

	mutex             sync.Mutex
	latencies         []time.Duration
	changed, failures int
	firstFailure      error
}

func newLoad(s settings, url string) *load {
	transport := &http.Transport{MaxIdleConnsPerHost: s.clients + 1}
	return &load{settings: s, url: url, client: http.Client{Timeout: 10 * time.Second, Transport: transport}}
}

func (l *load) run(ctx context.Context, queries, files []string, server int) (memory []string, elapsed time.Duration) {
	started := time.Now()
	ctx, cancel := context.WithCancel(ctx)
	var clients sync.WaitGroup
	for client := range l.clients {
		clients.Go(func() { l.searchAtRandom(ctx, queries, uint64(client)) })
	}
	if l.changes > 0 {
		clients.Go(func() { l.changeAtRandom(ctx, files) })
	}
	for tenth := time.Tick(l.duration / 10); len(memory) < 10 && ctx.Err() == nil; {
		select {
		case <-tenth:
			memory = append(memory, residentMB(server))
		case <-ctx.Done():
		}
	}
	cancel()
	clients.Wait()
	return memory, time.Since(started)
}

func (l *load) searchAtRandom(ctx context.Context, queries []string, seed uint64) {
	var answer bytes.Buffer
	for random := rand.New(rand.NewPCG(seed, 1)); ctx.Err() == nil; {
		started := time.Now()
		if err := l.search(queries[random.IntN(len(queries))], &answer); err != nil {
			l.fail(err)
			continue
		}
		l.mutex.Lock()
		l.latencies = append(l.latencies, time.Since(started))
		l.mutex.Unlock()
	}
}

// changeAtRandom adds a new word to a file, and counts it as an error if the
// very next search does not find it.
func (l *load) changeAtRandom(ctx context.Context, files []string) {
	var answer bytes.Buffer
	random := rand.New(rand.NewPCG(0, 2))
	for tick := time.Tick(time.Second / time.Duration(l.changes)); ctx.Err() == nil; <-tick {
		l.changed++
		word := fmt.Sprintf("change%dmark", l.changed)
		err := cmp.Or(appendLine(files[random.IntN(len(files))], word), l.search(word, &answer))
		if err == nil && !bytes.Contains(answer.Bytes(), []byte(`"score"`)) {
			err = fmt.Errorf("a stale answer lacks %s", word)
		}
		if err != nil {
			l.fail(err)
		}
	}
}

func (l *load) search(query string, answer *bytes.Buffer) error {
	response, err := l.client.Get(l.url + "api/search?q=" + url.QueryEscape(query) + "&" + l.parameters)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	answer.Reset()
	if _, err := answer.ReadFrom(response.Body); err != nil {
		return err
	}
	if response.StatusCode != http.StatusOK || bytes.Contains(answer.Bytes(), []byte(`"skipped":[`)) {
		return fmt.Errorf("%s gave %s: %.500s", query, response.Status, answer)
	}
	return nil
}

func (l *load) fail(err error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.failures, l.firstFailure = l.failures+1, cmp.Or(l.firstFailure, err)
}

func appendLine(path, line string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(file, "\n%s\n", line)
	return errors.Join(err, file.Close())
}

// copyCorpus returns the files of the copy that are plain text by their names.
func copyCorpus(from, to string) (texts []string, err error) {
	if err := os.CopyFS(to, os.DirFS(from)); err != nil {
		return nil, err
	}
	err = filepath.WalkDir(to, func(path string, entry fs.DirEntry, err error) error {
		isText := slices.Contains([]string{".txt", ".rst", ".md"}, filepath.Ext(path))
		if err == nil && entry.Type().IsRegular() && isText {
			texts = append(texts, path)
		}
		return err
	})
	if err == nil && len(texts) == 0 {
		err = fmt.Errorf("%s has no .txt, .rst or .md file to change", from)
	}
	return texts, err
}
