package server

import (
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"path"
	"strconv"

	"github.com/sigsearch/sigsearch/search"
)

//go:embed page
var page embed.FS

//go:embed openapi.json
var description []byte

const jsonType = "application/json"

// A route returns the body of an answer.
type route func(*http.Request) ([]byte, error)

type handler struct {
	access *accessPolicy
	routes map[string]route // all that answer in JSON
}

func newHandler(a *api, g *accessPolicy) *handler {
	return &handler{g, map[string]route{
		"/api/search":       endpoint(a, g, a.search),
		"/api/grep":         endpoint(a, g, a.grep),
		"/api/file":         endpoint(a, g, a.file),
		"/api/similar":      endpoint(a, g, a.similar),
		"/api/status":       endpoint(a, g, a.status),
		"/api/types":        endpoint(a, g, a.types),
		"/api/openapi.json": func(*http.Request) ([]byte, error) { return description, nil },
		"/healthz":          a.health,
	}}
}

func (h *handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	setSafetyHeaders(w.Header())
	contentType, body, err := h.answer(r)
	status := http.StatusOK
	if err != nil {
		refused := asHTTPError(err)
		status, contentType = refused.status, jsonType
		body, _ = json.Marshal(refused) // it always encodes
		if refused.challenge != "" {
			w.Header().Set("WWW-Authenticate", refused.challenge)
		}
	}
	if status == http.StatusMethodNotAllowed {
		w.Header().Set("Allow", "GET, HEAD")
	}
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	w.WriteHeader(status)
	_, _ = w.Write(body) // a client that has left needs no answer
}

func (h *handler) answer(r *http.Request) (contentType string, body []byte, err error) {
	if err := h.access.checkHost(r); err != nil {
		return "", nil, err
	}
	if r.Method != http.MethodGet && r.Method != http.MethodHead {
		return "", nil, httpErrorf(http.StatusMethodNotAllowed, "%s is not allowed: use GET", r.Method)
	}
	if route, ok := h.routes[r.URL.Path]; ok {
		body, err = route(r)
		return jsonType, body, err
	}
	return pageFile(r.URL.Path)
}

func pageFile(name string) (contentType string, body []byte, err error) {
	if name == "/" {
		name = "/index.html"
	}
	if body, err = page.ReadFile("page" + name); err != nil {
		return "", nil, httpErrorf(http.StatusNotFound, "there is nothing at %q: see /api/openapi.json", name)
	}
	// The system's table of types cannot be trusted to know JavaScript.
	types := map[string]string{
		".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml",
	}
	return types[path.Ext(name)] + "; charset=utf-8", body, nil
}

// An httpError is a response other than 200, and its JSON body.
type httpError struct {
	status    int
	challenge string // for WWW-Authenticate
	Cause     string `json:"error"`
	Column    int    `json:"column,omitempty"`
}

func (r *httpError) Error() string { return r.Cause }

func httpErrorf(status int, format string, args ...any) *httpError {
	return &httpError{status: status, Cause: fmt.Sprintf(format, args...)}
}

// unavailable is the error of a cluster whose hub or shard does not answer.
type unavailable interface{ Unavailable() bool }

func asHTTPError(err error) *httpError {
	if refused, ok := errors.AsType[*httpError](err); ok {
		return refused
	}
	if fault, ok := errors.AsType[*search.QueryError](err); ok {
		return &httpError{status: http.StatusBadRequest, Cause: fault.Message, Column: fault.Column}
	}
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return httpErrorf(http.StatusServiceUnavailable,
			"the time for a request ran out: narrow the query, or start the server with a longer --timeout")
	case errors.Is(err, context.Canceled), errors.Is(err, search.ErrNoIndex), errors.As(err, new(unavailable)):
		return httpErrorf(http.StatusServiceUnavailable, "%s", err)
	}
	return httpErrorf(http.StatusInternalServerError, "%s", err)
}
