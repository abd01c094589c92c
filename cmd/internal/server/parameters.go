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
	longestText = 4096 // bytes in a query, path or glob
	mostValues  = 32   // of a parameter that may be repeated
)

// parameters reads those of a request, and keeps the first fault for check.
type parameters struct {
	values url.Values
	known  []string
	fault  error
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
	if p.fault == nil {
		p.fault = refuse(http.StatusBadRequest, format, args...)
	}
}

// check must be called when all have been read, and before any is used.
func (p *parameters) check() error {
	for name := range p.values {
		if !slices.Contains(p.known, name) {
			return refuse(http.StatusBadRequest, "unknown parameter %q: this path takes [%s]", name, strings.Join(p.known, ", "))
		}
	}
	return p.fault
}

// list leaves out empty values, as a form sends them.
func (p *parameters) list(name string) []string {
	p.known = append(p.known, name)
	values := slices.DeleteFunc(slices.Clone(p.values[name]), func(value string) bool { return value == "" })
	if len(values) > mostValues {
		p.fail("%s is given %d times: the most is %d", name, len(values), mostValues)
	}
	for _, value := range values {
		if len(value) > longestText {
			p.fail("%s has %d bytes: the most is %d", name, len(value), longestText)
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

func (p *parameters) number(name string, usual, least, most int) int {
	text := p.text(name)
	if text == "" {
		return usual
	}
	n, err := strconv.Atoi(text)
	if err != nil || n < least || n > most {
		p.fail("%s is %q: give a whole number from %d to %d", name, text, least, most)
	}
	return n
}

// flag takes a name without a value as true.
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
