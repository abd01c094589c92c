package server

import (
	"context"
	"encoding/json"
	"net/http"
	"runtime"
	"time"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/cmd/internal/printer"
	"github.com/sigsearch/sigsearch/search"
)

// workersPerProcessor bounds the memory in use, yet leaves room for quick
// searches beside a few slow ones.
const workersPerProcessor = 32

// An api answers from an index.
type api struct {
	index   *search.Index
	timeout time.Duration
	working chan struct{} // has an element for each request at work
}

func newAPI(index *search.Index, timeout time.Duration) *api {
	return &api{index, timeout, make(chan struct{}, workersPerProcessor*runtime.GOMAXPROCS(0))}
}

// endpoint makes a route that lets a caller through the gate and waits for its
// turn. The work ends when the caller leaves or the time runs out.
func endpoint[Answer any](a *api, g *gate, work func(context.Context, *parameters) (Answer, error)) route {
	return func(r *http.Request) ([]byte, error) {
		if err := g.checkCaller(r); err != nil {
			return nil, err
		}
		ctx, cancel := context.WithTimeout(r.Context(), a.timeout)
		defer cancel()
		select {
		case a.working <- struct{}{}:
			defer func() { <-a.working }()
		case <-ctx.Done():
			return nil, ctx.Err()
		}
		answer, err := work(ctx, newParameters(r.URL.RawQuery))
		if err != nil {
			return nil, err
		}
		return json.Marshal(answer)
	}
}

func (a *api) status(ctx context.Context, p *parameters) (printer.Status, error) {
	if err := p.check(); err != nil {
		return printer.Status{}, err
	}
	status, err := a.index.Status(ctx)
	if err != nil {
		return printer.Status{}, err
	}
	return printer.NewStatus(status), nil
}

// A fileName is given as base64 too where JSON cannot spell it.
type fileName struct {
	Path      string `json:"path"`
	PathBytes []byte `json:"path_bytes,omitempty"`
}

func newFileName(name string) fileName {
	if utf8.ValidString(name) {
		return fileName{Path: name}
	}
	return fileName{name, []byte(name)}
}
