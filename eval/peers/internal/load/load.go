// Package load searches through the HTTP API of `sigsearch serve` with many clients at once.
package load

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/url"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"
)

const (
	changeInterval = 100 * time.Millisecond
	requestTimeout = time.Minute
)

// A Test is clients that each send one search after another, without pause.
type Test struct {
	Clients    int
	Queries    []string // which each client picks from at random
	Parameters string   // more for /api/search, such as lines=0
	// Change, if not nil, is called ten times a second to add a new word to a file. The very next search must find it.
	Change func(word string) error
}

// Run returns the latency in seconds of each search that ended within the duration that follows the warming up.
// Any answer that is an error, or stale, fails the test.
func (t Test) Run(ctx context.Context, server string, warmUp, duration time.Duration) ([]float64, error) {
	transport := &http.Transport{MaxIdleConnsPerHost: t.Clients + 1}
	defer transport.CloseIdleConnections()
	r := &run{Test: t, server: server, client: http.Client{Timeout: requestTimeout, Transport: transport}}
	r.start = time.Now().Add(warmUp)
	r.end = r.start.Add(duration)
	clients, ctx := errgroup.WithContext(ctx)
	latencies := make([][]float64, t.Clients)
	for i := range latencies {
		clients.Go(func() (err error) {
			latencies[i], err = r.searchAtRandom(ctx, uint64(i))
			return err
		})
	}
	if t.Change != nil {
		clients.Go(func() error { return r.changeFiles(ctx) })
	}
	if err := clients.Wait(); err != nil {
		return nil, err
	}
	all := slices.Concat(latencies...)
	if len(all) == 0 {
		return nil, errors.New("no search ended in time")
	}
	return all, nil
}

type run struct {
	Test
	server     string
	client     http.Client
	start, end time.Time // of the searches that count
}

func (r *run) searchAtRandom(ctx context.Context, seed uint64) (latencies []float64, err error) {
	var answer bytes.Buffer
	random := rand.New(rand.NewPCG(seed, 1))
	for {
		sent := time.Now()
		if err := r.search(ctx, r.Queries[random.IntN(len(r.Queries))], &answer); err != nil {
			return nil, err
		}
		if now := time.Now(); now.After(r.end) {
			return latencies, nil
		} else if now.After(r.start) {
			latencies = append(latencies, now.Sub(sent).Seconds())
		}
	}
}

func (r *run) changeFiles(ctx context.Context) error {
	var answer bytes.Buffer
	tick := time.Tick(changeInterval)
	for n := 0; time.Now().Before(r.end); n++ {
		word := fmt.Sprintf("change%dmark", n)
		if err := r.Change(word); err != nil {
			return err
		}
		if err := r.search(ctx, word, &answer); err != nil {
			return err
		}
		if !bytes.Contains(answer.Bytes(), []byte(`"score"`)) {
			return fmt.Errorf("a stale answer lacks %s", word)
		}
		<-tick
	}
	return nil
}

func (r *run) search(ctx context.Context, query string, answer *bytes.Buffer) error {
	address := r.server + "api/search?q=" + url.QueryEscape(query) + "&" + r.Parameters
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, http.NoBody)
	if err != nil {
		return err
	}
	response, err := r.client.Do(request)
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
