//go:build unix

package main

import (
	"io"
	"math/rand/v2"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
)

func TestOutputIsThatOfOneFolder(t *testing.T) {
	random, texts := rand.New(rand.NewPCG(1, 1)), map[string]string{"b/zero": "lock\x00", "a/.hidden": "lock"}
	for _, name := range strings.Fields("a/f.go a/sub/g.md a/sub/deep/h.go a-b/f.md b/f.go b/sub/i.txt") {
		texts[name] = indextest.Text(random, 60)
	}
	s := newSite(t, texts)
	s.hub("")
	for _, shard := range []string{"a", "a-b", "b"} {
		s.join(shard)
	}
	s.Write(".rules", "*.md\n")
	s.expect("index --index STATE/whole .", 0)
	// The one folder's own path would count in a ranking, and so these queries have no word of it.
	commands := []string{
		"search lock", "search -c page", "search -l --sort path --limit 3 lock", "search --vimgrep lock a/sub b",
		"search --json -C1 walk", "search --names sub", "search filtre", "search --prefix mar", "search (lock",
		"search -t go -g !b lock", "search -q lock", "search --limit 2 --color always lock",
	}
	for flags := range strings.SplitSeq("-n|-c|-l|--files-without-match|-C1|--heading -A1|-p|-o -r X|--json|--stats|"+
		"-U -e lock\\s+\\w|-v --max-depth 2|--max-depth 1 -e page a|-t go|-g !a -g *.go|-g a/sub/**|-q|-e ( |--binary|"+
		"--ignore-file .rules|--sortr path|-0 --count-matches|-H -e page b a/sub|--type-add x:*.md -t x|-m1 -b", "|") {
		commands = append(commands, "grep --sort path -e lock "+flags)
	}
	varies := regexp.MustCompile(`"elapsed(_total)?":\{.*?\}|[\d.]+ seconds|"filter":\{.*?\}`)
	for _, command := range append(commands, "grep --files --sort path", "grep otter") {
		want, wantNotes, wantStatus := s.run(command + " --index STATE/whole")
		got, notes, status := s.run(command + " --cluster URL")
		if varies.ReplaceAllString(got, "") != varies.ReplaceAllString(want, "") || status != wantStatus ||
			notes != wantNotes {
			t.Errorf("%s exits with %d:\n%s%s\nwant %d:\n%s%s",
				command, status, got, notes, wantStatus, want, wantNotes)
		}
	}
	want, _, _ := s.run("grep --heading -n -C1 lock")
	got, _, _ := s.run("grep --heading -n -C1 lock --cluster URL")
	files := func(output string) []string {
		return slices.Sorted(strings.SplitSeq(strings.TrimSuffix(output, "\n"), "\n\n"))
	}
	if !slices.Equal(files(got), files(want)) {
		t.Errorf("in any order, grep prints\n%s\nwant\n%s", got, want)
	}
	s.expect("grep --cluster URL -uu lock", 2, "does not serve hidden files")
	s.expect("search --cluster URL lock a/.hidden", 2, "is no file or folder that the cluster serves")
	s.expect("search --cluster URL lock c", 2, `"c" is no file or folder`, "put the whole query in quotes")
	s.expect("search --cluster URL lock.*page", 0, "try: sigsearch grep --cluster "+s.url)
}

func TestServe(t *testing.T) {
	s := newSite(t, map[string]string{"a/f": "an otter\n", "a/.env": "private", "b/g": "first\notters swim\n"})
	s.hub("")
	s.join("a")
	member := s.join("b")
	_, address := s.startUntil("serve --cluster URL --listen 0", "serving the cluster")
	expect := func(route string, status int, text string) {
		t.Helper()
		response, err := http.Get(address + route)
		indextest.Must(t, err)
		defer response.Body.Close()
		body, _ := io.ReadAll(response.Body)
		if response.StatusCode != status || !strings.Contains(string(body), text) {
			t.Errorf("%s gives %s: %s", route, response.Status, body)
		}
	}
	expect("api/search?q=otter&offset=1", 200, `"path":"b/g"`)
	expect("api/search?q=ottre", 200, `"suggestion":"otter"`)
	expect("api/search?q=(otter", 400, `"column"`)
	expect("api/grep?pattern=sw.m&folder=b", 200, "otters swim")
	expect("api/file?path=b/g&q=otter", 200, `"matching":[2]`)
	expect("api/file?path=a/.env", 404, "not an indexed file")
	expect("api/file?path=a/../b/g", 404, "not an indexed file")
	expect("api/status", 200, `"files":2`)
	expect("healthz", 200, "ok")
	member.kill()
	expect("api/search?q=otter", 503, "shard b")
	expect("healthz", 503, "shard b")
}
