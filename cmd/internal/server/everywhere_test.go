package server

import (
	"context"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/cmd/internal/backend"
	"github.com/sigsearch/sigsearch/cmd/internal/printer"
	"github.com/sigsearch/sigsearch/cmd/internal/registry"
	"github.com/sigsearch/sigsearch/search"
)

func TestServingEverywhere(t *testing.T) {
	t.Setenv("XDG_STATE_HOME", t.TempDir())
	top := filepath.ToSlash(writeFiles(t, t.TempDir(), map[string]string{
		"a/.hidden": "otter", "a/in/.dot": "otter", "a/in/one": "an otter\nswims", "a/in/two": "a seal swims",
		"b/three": "otter", "b/.env": "otter", "late/four": "otter", "outside": "otter",
	})) + "/"
	index := func(name string, hidden bool) {
		opts := search.UpdateOptions{Configure: func(s *search.Settings) { s.Hidden = hidden }}
		report, err := search.Update(t.Context(), top+name, opts)
		must(t, err)
		must(t, registry.Add(top+name, report.IndexPath))
	}
	index("a", true)
	index("a/in", false)
	index("b", false)
	s := startRunning(t, func(ctx context.Context, ready func(string)) error {
		opts := testOptions().Options
		opts.Ready = ready
		answers, err := backend.OpenEverywhere(0, opts.Notice)
		if err != nil {
			return err
		}
		defer answers.Close()
		return Run(ctx, answers, opts)
	})
	expectFound := func(parameters string, want ...string) {
		t.Helper()
		var grepped string
		for _, file := range fetch[grepAnswer](t, s, "/api/grep?pattern=otter"+parameters, http.StatusOK).Files {
			grepped += " " + file.Path
		}
		for _, got := range []string{s.found(t, "q=otter"+parameters), grepped} {
			lacks := func(name string) bool { return !strings.Contains(got, top+name) }
			if strings.Count(got, top) != len(want) || slices.ContainsFunc(want, lacks) {
				t.Errorf("with %q it found %s, want %s", parameters, got, want)
			}
		}
	}
	expectFound("", "a/.hidden", "a/in/.dot", "a/in/one", "b/three")
	expectFound("&folder="+url.QueryEscape(top+"a/in"), "a/in/.dot", "a/in/one")

	path := func(name string) string { return "path=" + url.QueryEscape(top+name) }
	for _, name := range []string{"a/in/one", "a/in/.dot"} {
		for _, marks := range []string{"&q=otters", "&pattern=ot.er"} {
			file := fetch[fileAnswer](t, s, "/api/file?"+path(name)+marks, http.StatusOK)
			if got := bracketed(file.Lines[0]); !strings.HasSuffix(got, "[otter]") || len(file.Matching) != 1 {
				t.Errorf("%s with %s is %+v", name, marks, file)
			}
		}
	}
	for _, name := range []string{"outside", "b/../outside", "b/.env", "late/four", "b"} {
		fetch[httpError](t, s, "/api/file?"+path(name), http.StatusNotFound)
		fetch[httpError](t, s, "/api/similar?"+path(name), http.StatusNotFound)
	}
	like := fetch[similarAnswer](t, s, "/api/similar?"+path("a/in/one"), http.StatusOK).Files
	if len(like) != 1 || like[0].Path != top+"a/in/two" {
		t.Errorf("the similar files are %+v", like)
	}
	if status := fetch[printer.Status](t, s, "/api/status", http.StatusOK); status.Files != 7 {
		t.Errorf("the status is %+v", status)
	}

	index("late", false)
	must(t, registry.Forget(top+"a"))
	expectFound("", "a/in/one", "b/three", "late/four")
	if runtime.GOOS == "windows" { // which does not let an open folder be moved
		return
	}
	must(t, os.Rename(top+"b", top+"moved"))
	skipped := fetch[searchAnswer](t, s, "/api/search?q=otter", http.StatusOK).Skipped
	if len(skipped) != 1 || skipped[0].Path != top+"b" || !strings.Contains(skipped[0].Reason, "sigsearch forget") {
		t.Errorf("without a folder it skipped %+v", skipped)
	}
	fetch[struct{}](t, s, "/healthz", http.StatusOK)
}
