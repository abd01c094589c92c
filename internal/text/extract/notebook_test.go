package extract

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
)

var notebooks = map[string]string{
	`{"cells": [{"outputs": [{"text": ["1\n", "2\f3"]}], "source": ["for x in y:\r\n", "\tcaf\u00e9()"]},
		{"source": []}, {"source": "# Title"}]}`: "for x in y:\n\tcafé()\n1\n2 3\n\f\f# Title\n",
	`{"cells": [{"outputs": [{"data": {"image/png": "AAAA", "image/svg+xml": ["<svg/>"], "text/plain": "plain",
		"text/html": ["<style>p{}</style><td>a", "b<td>c"]}}]}]}`: "plain\nab\tc\n",
	`{"cells": [{"outputs": [{"ename": "KeyError", "traceback": ["\u001b[0;31mone\u001b[0m", "two"]}]}]}`: "" +
		"KeyError\none\ntwo\n",
	`{"cells": [{"attachments": {"a.png": {"image/png": "AAAA"}},
		"source": "![](data:image/png;base64,` + strings.Repeat("A/", 50) + `)"}]}`: "![](data:image/png;base64,)\n",
	"\ufeff" + `{"metadata": {"a": [NaN, -Infinity, "\\"]}, "cells": [{"source": "NaN \"I\""}]}`:   "NaN \"I\"\n",
	`{"worksheets": [{"cells": [{"input": "old", "outputs": [{"png": "AAAA", "text": "out"}]}]}]}`: "old\nout\n",
}

func TestNotebooks(t *testing.T) {
	for source, want := range notebooks {
		expectDocument(t, source, Identify("a.ipynb", []byte(source)), []byte(source), want)
	}
	if format := Identify("a.ipynb", []byte("version https://git-lfs")); format != Text {
		t.Errorf("a file that is not JSON is taken for %s", format)
	}
}

func TestNotebooksThatAreRefused(t *testing.T) {
	for source, want := range map[string]string{
		`{"cells": [{"source": "a`: "unexpected EOF", "{\"cells\": [\n<<<<<<< HEAD": "invalid at byte 12",
		`{"a": 1}`: "no list of cells",
	} {
		if _, err := documentText(Notebook, []byte(source)); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s gives %v, want %q", source, err, want)
		}
	}
	long := []byte(`{"cells": [{"source": "` + strings.Repeat("a", 1<<20) + `"}]}`)
	err := Convert(t.Context(), io.Discard, Notebook, Input{Content: sectionOf(long), Memory: 1 << 20})
	if refusal, ok := errors.AsType[*Refusal](err); !ok || refusal.Memory == 0 {
		t.Errorf("a long string in little memory gives %v", err)
	}
}

func FuzzNotebook(f *testing.F) {
	for source := range notebooks {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		text, _ := documentText(Notebook, []byte(source))
		for line := range strings.Lines(text) {
			if strings.ContainsAny(strings.TrimLeft(line, "\f"), "\f\x00\x1b") {
				t.Errorf("%q gives the line %q", source, line)
			}
		}
	})
}
