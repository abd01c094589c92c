package server

import (
	"context"
	"encoding/json"
	"net/http"
	"runtime"
	"time"

	"github.com/sigsearch/sigsearch/cmd/internal/backend"
	"github.com/sigsearch/sigsearch/cmd/internal/printer"
)

// workersPerProcessor bounds the memory in use, yet leaves room for quick
// searches beside a few slow ones.
const workersPerProcessor = 32

// An api implements the routes under /api on a backend.
type api struct {
	backend backend.Backend
	timeout time.Duration
	working chan struct{} // a semaphore, with an element for each running request
}

func newAPI(answers backend.Backend, timeout time.Duration) *api {
	return &api{answers, timeout, make(chan struct{}, workersPerProcessor*runtime.GOMAXPROCS(0))}
}

// endpoint turns an API call into a route, which checks the caller and waits for a free worker.
// The call is cancelled when the client disconnects or the timeout passes.
func endpoint[Answer any](a *api, g *accessPolicy, work func(context.Context, *parameters) (Answer, error)) route {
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
	status, err := a.backend.Status(ctx)
	if err != nil {
		return printer.Status{}, err
	}
	return printer.NewStatus(status), nil
}

func (a *api) health(r *http.Request) ([]byte, error) {
	if err := a.backend.Health(r.Context()); err != nil {
		return nil, httpErrorf(http.StatusServiceUnavailable, "%s", err)
	}
	return []byte(`{"status":"ok"}`), nil
}
