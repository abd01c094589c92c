package server

import (
	"crypto/sha256"
	"crypto/subtle"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"strings"
)

// With Trusted Types and no policy, the browser refuses to read any string as markup.
const contentSecurityPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; " +
	"connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; " +
	"require-trusted-types-for 'script'; trusted-types 'none'"

// An accessPolicy decides which requests are answered, by their Host header and their token.
type accessPolicy struct {
	token      string
	names      []string // allowed in Host, as hostName returns them
	anyAddress bool     // not only loopback addresses may stand in Host
}

// checkHost refuses an unknown Host header. That stops DNS rebinding, where a web site points its own name
// at this server in order to read from it.
func (g *accessPolicy) checkHost(r *http.Request) error {
	name := hostName(r.Host)
	address, err := netip.ParseAddr(name)
	if err == nil && (g.anyAddress || address.IsLoopback()) || name != "" && slices.Contains(g.names, name) {
		return nil
	}
	return httpErrorf(http.StatusForbidden,
		"this server is not called %q: use localhost, or start it with --allow-host", name)
}

// checkCaller refuses other sites' pages and wrong tokens. It guards every route that reveals anything of the files.
func (g *accessPolicy) checkCaller(r *http.Request) error {
	// Another site cannot read an answer, but could learn much from timing it.
	if site := r.Header.Get("Sec-Fetch-Site"); site == "cross-site" || site == "same-site" {
		return httpErrorf(http.StatusForbidden, "the pages of other sites may not call this API")
	}
	if g.token == "" {
		return nil
	}
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	token = strings.TrimLeft(token, " ") // RFC 6750 allows any number of spaces
	offered := strings.EqualFold(scheme, "Bearer") && token != ""
	sent, wanted := sha256.Sum256([]byte(token)), sha256.Sum256([]byte(g.token))
	if offered && subtle.ConstantTimeCompare(sent[:], wanted[:]) == 1 {
		return nil
	}
	refused := httpErrorf(http.StatusUnauthorized,
		"the token is missing or wrong: send the header `Authorization: Bearer TOKEN`")
	// The challenge needs a parameter, and names an error only if a token was offered.
	if refused.challenge = `Bearer realm="sigsearch"`; offered {
		refused.challenge += `, error="invalid_token"`
	}
	return refused
}

// hostName drops the port, which a tunnel or proxy may change.
func hostName(host string) string {
	if name, _, err := net.SplitHostPort(host); err == nil {
		host = name
	}
	return strings.ToLower(strings.TrimSuffix(strings.Trim(host, "[]"), "."))
}

func setSafetyHeaders(header http.Header) {
	header.Set("Content-Security-Policy", contentSecurityPolicy)
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Cross-Origin-Resource-Policy", "same-origin")
	header.Set("Referrer-Policy", "no-referrer")
	header.Set("Cache-Control", "no-store")
}
