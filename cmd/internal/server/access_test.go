package server

import (
	"net/http"
	"strings"
	"testing"
)

// Addresses beyond loopback are only planned for here: none is listened on or called.
func TestBeyondLoopbackNeedsAToken(t *testing.T) {
	for address, beyond := range map[string]bool{
		"7700": false, "127.0.0.1:7700": false, "127.0.0.2:0": false, "[::1]:7700": false,
		":7700": true, "0.0.0.0:7700": true, "[::]:7700": true, "192.0.2.1:7700": true,
	} {
		_, _, err := resolveAddress(Options{Listen: address})
		if (err != nil) != beyond || beyond && !strings.Contains(err.Error(), "needs a token") {
			t.Errorf("%s without a token gave %v", address, err)
		}
		_, g, err := resolveAddress(Options{Listen: address, Token: "sesame"})
		must(t, err)
		if err := g.checkHost(&http.Request{Host: "192.0.2.1:7700"}); (err == nil) != beyond {
			t.Errorf("on %s, another address as the Host gave %v", address, err)
		}
		for _, host := range []string{"foreign.example", ""} {
			if g.checkHost(&http.Request{Host: host}) == nil {
				t.Errorf("on %s, the Host %q passed", address, host)
			}
		}
	}
	for _, opts := range []Options{
		{Listen: ""}, {Listen: "127.0.0.1"}, {Listen: "70000"}, {Listen: "7700", Token: "two words"},
	} {
		if _, _, err := resolveAddress(opts); err == nil {
			t.Errorf("%+v was accepted", opts)
		}
	}
}

func TestGate(t *testing.T) {
	opts := testOptions()
	opts.Token, opts.Hosts = "sesame", []string{"Search.Example"}
	s := start(t, writeFiles(t, t.TempDir(), sampleFiles()), opts)
	check := func(want int, method, path string, headers ...string) {
		t.Helper()
		got := s.send(t, method, path, headers...)
		if got.status != want {
			t.Errorf("%s %s with %q gave %d, want %d", method, path, headers, got.status, want)
		}
		policy := got.header.Get("Content-Security-Policy")
		if !strings.HasPrefix(policy, "default-src 'none'") || got.header.Get("X-Content-Type-Options") != "nosniff" {
			t.Errorf("%s has the headers %v", path, got.header)
		}
	}
	const get, authorisation, token = http.MethodGet, "Authorization", "Bearer sesame"
	for _, path := range []string{
		"/api/search?q=reef", "/api/file?path=reef.md", "/api/similar?path=reef.md", "/api/status",
	} {
		check(http.StatusOK, get, path, authorisation, token)
		check(http.StatusUnauthorized, get, path)
		for _, wrong := range []string{"Bearer", "Bearer sesam", "Bearer sesame2", "Basic sesame", "sesame"} {
			check(http.StatusUnauthorized, get, path, authorisation, wrong)
		}
		check(http.StatusForbidden, get, path, authorisation, token, "Host", "foreign.example")
		check(http.StatusForbidden, get, path, authorisation, token, "Sec-Fetch-Site", "cross-site")
		check(http.StatusMethodNotAllowed, http.MethodPost, path, authorisation, token)
	}
	for _, path := range []string{"/", "/app.js", "/healthz", "/api/openapi.json"} {
		check(http.StatusOK, http.MethodHead, path, "Sec-Fetch-Site", "cross-site")
		for _, host := range []string{
			"localhost", "LOCALHOST.:8000", "127.0.0.1:7700", "[::1]:7700", "search.example:443",
		} {
			check(http.StatusOK, get, path, "Host", host)
		}
		for _, host := range []string{
			"foreign.example:7700", "localhost.foreign.example", "127.0.0.1.foreign.example", "0.0.0.0:7700",
		} {
			check(http.StatusForbidden, get, path, "Host", host)
		}
	}
}

func TestBearerSyntaxAndChallenge(t *testing.T) {
	opts := testOptions()
	opts.Token = "sesame+/=="
	s := start(t, t.TempDir(), opts)
	const missing, wrong = `Bearer realm="sigsearch"`, `Bearer realm="sigsearch", error="invalid_token"`
	for header, want := range map[string]string{
		"Bearer sesame+/==": "", "Bearer    sesame+/==": "", "bEARER sesame+/==": "", " Bearer sesame+/== \t": "",
		"": missing, "Bearer  ": missing, "Basic sesame+/==": missing, "Bearersesame+/==": missing,
		"Bearer  SESAME+/==": wrong, "Bearer sesame+/== more": wrong,
	} {
		got := s.send(t, http.MethodGet, "/api/status", "Authorization", header)
		challenge := got.header.Get("WWW-Authenticate")
		if challenge != want || (got.status == http.StatusOK) != (want == "") {
			t.Errorf("%q gave %d with the challenge %q, want %q", header, got.status, challenge, want)
		}
	}
}
