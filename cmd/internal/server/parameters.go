package server

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
)

const (
	maxTextBytes = 4096 // bytes in a query, path or glob
	maxValues    = 32   // of a parameter that may be repeated
)

// parameters reads the query string of a request. It keeps the first error, which check returns.
type parameters struct {
	values url.Values
	known  []string
	err    error
}

func newParameters(rawQuery string) *parameters {
	values, err := url.ParseQuery(rawQuery)
	p := &parameters{values: values}
	if err != nil {
		p.fail("the parameters are malformed (%s): percent-encode their values", err)
	}
	return p
}

func (p *parameters) fail(format string, args ...any) {
	if p.err == nil {
		p.err = httpErrorf(http.StatusBadRequest, format, args...)
	}
}

// check reports an unknown or invalid parameter. Call it after all have been read, and before any is used.
func (p *parameters) check() error {
	for name := range p.values {
		if !slices.Contains(p.known, name) {
			known := strings.Join(p.known, ", ")
			return httpErrorf(http.StatusBadRequest, "unknown parameter %q: this path takes [%s]", name, known)
		}
	}
	return p.err
}

// list returns the values of a repeated parameter, without the empty ones that a form sends.
func (p *parameters) list(name string) []string {
	p.known = append(p.known, name)
	values := slices.DeleteFunc(slices.Clone(p.values[name]), func(value string) bool { return value == "" })
	if len(values) > maxValues {
		p.fail("%s is given %d times: the most is %d", name, len(values), maxValues)
	}
	for _, value := range values {
		if len(value) > maxTextBytes {
			p.fail("%s has %d bytes: the most is %d", name, len(value), maxTextBytes)
		}
	}
	return values
}

func (p *parameters) text(name string) string {
	values := p.list(name)
	if len(values) > 1 {
		p.fail("%s is given more than once: give one value", name)
	}
	return cmp.Or(values...)
}

func (p *parameters) required(name string) string {
	value := p.text(name)
	if value == "" {
		p.fail("%s is missing: add %s=… to the address", name, name)
	}
	return value
}

func (p *parameters) number(name string, fallback, least, most int) int {
	text := p.text(name)
	if text == "" {
		return fallback
	}
	n, err := strconv.Atoi(text)
	if err != nil || n < least || n > most {
		p.fail("%s is %q: give a whole number from %d to %d", name, text, least, most)
	}
	return n
}

// flag returns a Boolean parameter. A name without a value is true.
func (p *parameters) flag(name string) bool {
	text := p.text(name)
	if text == "" {
		return p.values.Has(name)
	}
	set, err := strconv.ParseBool(text)
	if err != nil {
		p.fail("%s is %q: give true or false", name, text)
	}
	return set
}

// choice returns one of the allowed values, by default the first.
func (p *parameters) choice(name string, allowed ...string) string {
	text := p.text(name)
	if text == "" {
		return allowed[0]
	}
	if !slices.Contains(allowed, text) {
		p.fail("%s is %q: choose from %s", name, text, strings.Join(allowed, ", "))
	}
	return text
}
