package server

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"path"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/jsonschema-go/jsonschema"

	"github.com/sigsearch/sigsearch/cmd/internal/printer"
)

type describedAPI struct {
	Paths      map[string]struct{ Get operation }
	Components struct {
		Parameters map[string]parameter
		Schemas    map[string]*jsonschema.Schema
	}
}

type operation struct {
	Security   []struct{} // empty, but not nil, where no token is needed
	Parameters []parameter
	Responses  map[string]struct {
		Content map[string]struct{ Schema *jsonschema.Schema }
	}
}

type parameter struct {
	Ref           string `json:"$ref"`
	Name, Example string
	Required      bool
	Schema        *jsonschema.Schema
}

func readDescription(t *testing.T) (d describedAPI) {
	t.Helper()
	must(t, json.Unmarshal(bytes.ReplaceAll(description, []byte("#/components/schemas/"), []byte("#/$defs/")), &d))
	for _, item := range d.Paths {
		for i, p := range item.Get.Parameters {
			if p.Ref != "" {
				item.Get.Parameters[i] = d.Components.Parameters[path.Base(p.Ref)]
			}
		}
	}
	return d
}

func (d describedAPI) answerOf(route string) *jsonschema.Schema {
	return d.Paths[route].Get.Responses["200"].Content[jsonType].Schema
}

// call checks the status of an answer, and that it fits its schema.
func (d describedAPI) call(t *testing.T, s site, route string, values url.Values, status int) {
	t.Helper()
	schema := &jsonschema.Schema{Ref: "#/$defs/Error"}
	if status == http.StatusOK {
		schema = d.answerOf(route).CloneSchemas()
	}
	schema.Defs = d.Components.Schemas
	resolved, err := schema.Resolve(nil)
	must(t, err)
	if err := resolved.Validate(fetch[map[string]any](t, s, route+"?"+values.Encode(), status)); err != nil {
		t.Errorf("%s with %v: %v", route, values, err)
	}
}

func TestDescribedPathsAreTheRoutes(t *testing.T) {
	d := readDescription(t)
	routes := newHandler(nil, nil).routes
	described, served := slices.Sorted(maps.Keys(d.Paths)), slices.Sorted(maps.Keys(routes))
	if !slices.Equal(described, served) {
		t.Errorf("the description has %v, and the server %v", described, served)
	}
	opts := testOptions()
	opts.Token = "sesame"
	s := start(t, t.TempDir(), opts)
	for route, item := range d.Paths {
		got := s.send(t, http.MethodGet, route).status
		if (got == http.StatusUnauthorized) != (item.Get.Security == nil) {
			t.Errorf("%s without the token gave %d", route, got)
		}
	}
}

func TestDescribedParametersAreTheHandlers(t *testing.T) {
	d, files := readDescription(t), sampleFiles()
	files["wide.txt"], files["binary"] = "\xff\xfeh\x00i\x00", "\x00\x01\x02\x00\x00"
	s := start(t, writeFiles(t, t.TempDir(), files), testOptions())
	for route, item := range d.Paths {
		needed, names := url.Values{}, []string{}
		for _, p := range item.Get.Parameters {
			if names = append(names, p.Name); p.Required {
				needed.Set(p.Name, p.Example)
			}
		}
		d.call(t, s, route, needed, http.StatusOK)
		for _, p := range item.Get.Parameters {
			for value, status := range trials(p) {
				values := maps.Clone(needed)
				values.Set(p.Name, value)
				d.call(t, s, route, values, status)
			}
		}
		if item.Get.Security == nil {
			_, list, _ := strings.Cut(fetch[httpError](t, s, route+"?surprise", http.StatusBadRequest).Cause, "[")
			taken := strings.FieldsFunc(list, func(r rune) bool { return strings.ContainsRune(", ]", r) })
			if !slices.Equal(slices.Sorted(slices.Values(taken)), slices.Sorted(slices.Values(names))) {
				t.Errorf("%s takes %v, but is described with %v", route, taken, names)
			}
		}
	}
}

// trials returns values on both sides of what a parameter's description allows.
func trials(p parameter) map[string]int {
	statuses, schema := map[string]int{"": http.StatusOK}, p.Schema
	if p.Required {
		statuses[""] = http.StatusBadRequest
	}
	if schema.Default != nil {
		statuses[strings.Trim(string(schema.Default), `"`)] = http.StatusOK
	}
	for _, value := range schema.Enum {
		statuses[fmt.Sprint(value)] = http.StatusOK
	}
	if schema.Enum != nil || schema.Type == "boolean" {
		statuses["other"] = http.StatusBadRequest
	}
	if schema.Type == "integer" {
		least, most := int64(*schema.Minimum), int64(*schema.Maximum)
		statuses[fmt.Sprint(least)], statuses[fmt.Sprint(most)] = http.StatusOK, http.StatusOK
		statuses[fmt.Sprint(least-1)], statuses[fmt.Sprint(most+1)] = http.StatusBadRequest, http.StatusBadRequest
	}
	return statuses
}

// Validating answers would miss the fields that they seldom have.
func TestDescribedFieldsAreTheAnswers(t *testing.T) {
	d := readDescription(t)
	d.compare(t, reflect.TypeFor[searchAnswer](), d.answerOf("/api/search"))
	d.compare(t, reflect.TypeFor[grepAnswer](), d.answerOf("/api/grep"))
	d.compare(t, reflect.TypeFor[typesAnswer](), d.answerOf("/api/types"))
	d.compare(t, reflect.TypeFor[fileAnswer](), d.answerOf("/api/file"))
	d.compare(t, reflect.TypeFor[similarAnswer](), d.answerOf("/api/similar"))
	d.compare(t, reflect.TypeFor[printer.Status](), d.answerOf("/api/status"))
	d.compare(t, reflect.TypeFor[httpError](), d.Components.Schemas["Error"])
}

func (d describedAPI) compare(t *testing.T, answer reflect.Type, schema *jsonschema.Schema) {
	t.Helper()
	if schema.Ref != "" {
		schema = d.Components.Schemas[path.Base(schema.Ref)]
	}
	if answer.Kind() == reflect.Pointer {
		answer = answer.Elem()
	}
	if schema.Items != nil {
		d.compare(t, answer.Elem(), schema.Items)
	}
	if schema.Properties == nil {
		return
	}
	fields := 0
	for _, field := range reflect.VisibleFields(answer) {
		name, _, optional := strings.Cut(field.Tag.Get("json"), ",")
		if name == "" {
			continue
		}
		if fields++; schema.Properties[name] == nil || optional == slices.Contains(schema.Required, name) {
			t.Errorf("the field %s of %v (optional: %v) is not described so", name, answer, optional)
			continue
		}
		d.compare(t, field.Type, schema.Properties[name])
	}
	if fields != len(schema.Properties) {
		t.Errorf("%v has %d fields, and its description %d", answer, fields, len(schema.Properties))
	}
}
