package server

import (
	"context"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/sigsearch/sigsearch/internal/index/watch"
)

// watcherTimeout is how long the watcher may take to respond before it counts as stuck.
const watcherTimeout = 2 * time.Second

// health answers /healthz from the state of the server's watcher.
type health struct {
	indexPath atomic.Pointer[string] // nil while another process keeps the index current
}

func (h *health) answer(r *http.Request) ([]byte, error) {
	if path := h.indexPath.Load(); path != nil {
		ctx, cancel := context.WithTimeout(r.Context(), watcherTimeout)
		defer cancel()
		if err := watch.Health(ctx, *path); err != nil {
			return nil, httpErrorf(http.StatusServiceUnavailable, "%s", err)
		}
	}
	return []byte(`{"status":"ok"}`), nil
}
