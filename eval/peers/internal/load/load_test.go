package load

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

func TestRun(t *testing.T) {
	const delay, duration = 5 * time.Millisecond, 200 * time.Millisecond
	var requests atomic.Int64
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests.Add(1)
		time.Sleep(delay)
		switch r.FormValue("q") {
		case "bad":
			http.Error(w, "no", http.StatusBadRequest)
		case "a b":
			fmt.Fprint(w, `{"files":[{"score":1}]}`)
		}
	}))
	defer server.Close()
	test := Test{Clients: 3, Queries: []string{"a b"}}
	latencies, err := test.Run(t.Context(), server.URL+"/", 0, duration)
	// Each client's last search ends too late to count.
	if err != nil || len(latencies) != int(requests.Load())-test.Clients || slices.Min(latencies) < delay.Seconds() {
		t.Errorf("%d requests gave %v, %v", requests.Load(), latencies, err)
	}
	for want, failing := range map[string]Test{
		"400 Bad Request": {Clients: 1, Queries: []string{"bad"}},
		"a stale answer":  {Clients: 1, Queries: test.Queries, Change: func(string) error { return nil }},
	} {
		if _, err := failing.Run(t.Context(), server.URL+"/", 0, duration); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
