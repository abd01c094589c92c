package agent

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/search"
)

func TestAnswers(t *testing.T) {
	const mail = "From a@b Mon Jan  1 00:00:00 2024\nFrom: a@b\nSubject: %s\n\n%s\n\n"
	c := start(t, map[string]string{
		"src (1)/net/a.go": "one\notter\nthree\nfour\nfive\nsix\notter\notter\n", "src (1)/b.go": "otters",
		"page.html": "<p class=walrus>\nseal &amp; pup</p>", "empty": "",
		"old.html": "<meta charset=windows-1252><p>caf\xe9", "torn.docx": "PK\x03\x04 and no more",
		"box": fmt.Sprintf(mail, "first", "a heron") + fmt.Sprintf(mail, "second", "a stork"),
	})
	c.expect("search", arguments{"query": "otter", "lines": 1, "glob": "a.*"},
		"src (1)/net/a.go (1 of 3 matching lines)\n2:otter\n\n[No more: 1 matching file.]")
	c.expect("search", arguments{"query": "oter"}, `None has "oter" ("otter" is near)`)
	c.expect("search", arguments{"query": "where is the seal?"}, "page.html\n2:seal & pup")
	c.expect("search", arguments{"query": "where is the seal?", "any": false}, "No match")
	c.expect("grep", arguments{"pattern": "otter", "context": 1, "path": "./src (1)", "glob": "net/*.go"},
		"src (1)/net/a.go\n1-one\n2:otter\n3-three\n--\n6-six\n7:otter\n8:otter\n[No more: 3 matching lines")
	c.expect("grep", arguments{"pattern": "OTTER", "ignore_case": true, "files_only": true},
		"src (1)/b.go (1)\nsrc (1)/net/a.go (3)\n")
	c.expect("grep", arguments{"pattern": `four\nfive`, "multiline": true}, "4:four\n5:five\n")
	c.expect("read", arguments{"path": "src (1)/net/a.go", "start_line": 3, "end_line": 4},
		"3:three\n4:four\n[Lines 3-4 of 8. For more, use start_line=5.]")
	c.expect("read", arguments{"path": "empty"}, "no text")

	// A programmer's HTML is its markup.
	c.expect("grep", arguments{"pattern": "class=walrus"}, "page.html\n1:<p class=walrus>")
	c.expect("read", arguments{"path": "page.html"}, "2:seal & pup\n")
	c.expect("read", arguments{"path": "page.html", "markup": true}, "1:<p class=walrus>\n")
	c.expect("read", arguments{"path": "old.html", "markup": true}, "<p>café\n")

	c.expect("search", arguments{"query": "narwhal"}, "[Not searched: torn.docx (")
	c.expect("grep", arguments{"pattern": "narwhal"}, "[Not searched: torn.docx (")
	if got, _ := c.try("read", arguments{"path": "torn.docx"}); !strings.Contains(got, "no text to read: ") {
		t.Errorf("reading a broken file gave %s", got)
	}

	// read takes the line numbers of both search and grep, which differ in a mailbox.
	found := strings.Split(c.call("search", arguments{"query": "stork"}), "\n")
	part, err := strconv.Unquote(strings.TrimPrefix(found[0], "box part="))
	must(t, err)
	c.expect("read", arguments{"path": "box", "part": part}, found[1])
	c.expect("read", arguments{"path": "box"}, strings.Split(c.call("grep", arguments{"pattern": "stork"}), "\n")[1])
}

func TestErrorsSayHowToMendTheCall(t *testing.T) {
	c := start(t, map[string]string{"a": "otter\n"})
	for _, bad := range []struct {
		tool string
		args arguments
		want string
	}{
		{"search", arguments{"query": `an "otter`}, "any=true"},
		{"search", arguments{"query": `(\w+`}, "call grep"},
		{"search", arguments{"query": "otter", "path": "b"}, "check the path"},
		{"search", arguments{"query": "otter", "offset": -1}, "0 or more"},
		{"search", arguments{"q": "otter"}, `"q"`},
		{"grep", arguments{"pattern": "otter("}, "set literal=true"},
		{"grep", arguments{"pattern": strings.Repeat("otter", 9000) + "("}, "set literal=true"},
		{"grep", arguments{"pattern": `a\nb`}, "set multiline=true"},
		{"grep", arguments{"pattern": "otter", "glob": "*.c"}, "any depth"},
		{"read", arguments{"path": "a", "start_line": 2}, "only 1 line"},
		{"read", arguments{"path": "a", "start_line": 9, "end_line": 2}, "not a count"},
		{"read", arguments{"path": "a", "part": "b"}, "as search printed"},
		{"read", arguments{"path": ""}, "To list files"},
	} {
		if got, isError := c.try(bad.tool, bad.args); !isError || !strings.Contains(got, bad.want) {
			t.Errorf("%s with %.60v gave %q, want an error with %q", bad.tool, bad.args, got, bad.want)
		}
	}
}

func TestPagesHoldEverythingOnce(t *testing.T) {
	files, wide := map[string]string{}, strings.Repeat(" 語", 200)
	for i := range 40 {
		files[fmt.Sprintf("%02d", i)] = strings.Repeat("otter"+wide+"\nbetween"+wide+"\n", 5)
	}
	c := start(t, files)
	// items returns each file, or each matching line after the name of its file.
	items := func(lines []string, ofFiles bool) (found []string) {
		name := ""
		for _, line := range lines {
			if number, _, matches := strings.Cut(line, ":otter"); matches && !ofFiles {
				found = append(found, name+":"+number)
			} else if _, isName := files[line[:2]]; isName {
				if name = line[:2]; ofFiles {
					found = append(found, name)
				}
			}
		}
		return found
	}
	var wantLines []string
	wantFiles := slices.Sorted(maps.Keys(files))
	for _, name := range wantFiles {
		wantLines = append(wantLines, name+":1", name+":3", name+":5", name+":7", name+":9")
	}
	for _, limit := range []int{7, 1 << 40} { // pages end at the limit, and at the size
		for _, context := range []int{0, 3} {
			got := items(c.pages("grep", arguments{"pattern": "otter", "limit": limit, "context": context}), false)
			if !slices.Equal(got, wantLines) {
				t.Errorf("grep with limit %d and context %d gave %v", limit, context, got)
			}
		}
		listed := c.pages("grep", arguments{"pattern": "otter", "limit": limit, "files_only": true})
		ranked := c.pages("search", arguments{"query": "otter", "limit": limit, "lines": limit})
		if !slices.Equal(items(listed, true), wantFiles) || !slices.Equal(items(ranked, true), wantFiles) {
			t.Errorf("with limit %d, grep listed %v and search %v", limit, items(listed, true), items(ranked, true))
		}
	}
}

func TestAnyTextCanBeReadInPages(t *testing.T) {
	want := []string{
		"short", strings.Repeat("é語 ", 20_000) + "needle", "needle e" + strings.Repeat("\u0301", 30_000),
		strings.Repeat("x", 21_997), strings.Repeat("y", 21_998),
	}
	for i := range 900 {
		want = append(want, strings.Repeat("line ", 1+i%60))
	}
	c := start(t, map[string]string{"a": strings.Join(want, "\r\n")})
	got := make([]string, len(want))
	for _, line := range c.pages("read", arguments{"path": "a"}) {
		number, text, _ := strings.Cut(line, ":")
		n, _ := strconv.Atoi(number)
		got[n-1] += text
	}
	if !slices.Equal(got, want) {
		t.Error("the pages do not add up to the file")
	}
	for tool, args := range map[string]arguments{"grep": {"pattern": "needle"}, "search": {"query": "needle"}} {
		c.expect(tool, args, "needle [at start_byte=120000]\n")
	}
	c.expect("read", arguments{"path": "a", "start_line": 2, "start_byte": 120000}, "2:needle\n")
}

func TestOddNamesCanBeRead(t *testing.T) {
	for _, name := range []string{"caf\xe9", "two\nlines", `"quoted"`} {
		dir := t.TempDir()
		if os.WriteFile(filepath.Join(dir, name), []byte("otter"), 0o600) != nil {
			continue // this file system has no such names
		}
		folder, _ := openFolder(t, dir, search.UpdateOptions{})
		c := connect(t, folder)
		printed, _, _ := strings.Cut(c.call("grep", arguments{"pattern": "otter"}), "\n")
		c.expect("read", arguments{"path": printed}, "1:otter")
		c.leave()
	}
}

func TestNothingIsReachedThatTheIndexLeavesOut(t *testing.T) {
	for _, follow := range []bool{false, true} {
		top := writeFiles(t, t.TempDir(), map[string]string{
			"dir/open": "public", "dir/.ignore": "ignored*\n", "dir/ignored": "secret", "dir/ignored-dir/a": "secret",
			"dir/.env": "secret", "dir/.hidden/a.html": "secret", "outside/a": "secret", "outside/b.html": "secret",
		})
		dir := filepath.Join(top, "dir")
		for name, target := range map[string]string{"folder": "../outside", "file": "../outside/a", "env": ".env"} {
			if err := os.Symlink(target, filepath.Join(dir, name)); err != nil {
				t.Skip("links cannot be made here:", err)
			}
		}
		_, err := search.Update(t.Context(), top, search.UpdateOptions{}) // an index around the folder
		must(t, err)
		configure := func(s *search.Settings) { s.Follow = follow }
		folder, updated := openFolder(t, dir, search.UpdateOptions{Configure: configure})
		c := connect(t, folder)
		for range 2 { // perhaps before the first index, and then with it
			for _, path := range []string{
				"", "ignored", "ignored-dir", "ignored-dir/a", ".env", ".hidden/a.html", "env", "file", "folder",
				"folder/a", "folder/b.html", "..", "../outside/a", `..\outside\a`, `"../outside/a"`,
				"open/../../outside/a", filepath.Join(top, "outside", "a"), ".sigsearch/manifest",
			} {
				read, refused := c.try("read", arguments{"path": path, "markup": true})
				for _, glob := range []string{"", "* .* ignored*/** folder/** ../**"} {
					found, _ := c.try("search", arguments{"query": "secrets OR secrte", "path": path, "glob": glob})
					grepped, _ := c.try("grep", arguments{"pattern": "s.cret", "path": path, "glob": glob})
					if all := read + found + grepped; !refused || regexp.MustCompile(`secret\b`).MatchString(all) {
						t.Errorf("with follow %v, path %q and glob %q: %s", follow, path, glob, all)
					}
				}
			}
			c.expect("grep", arguments{"pattern": ""}, "open\n1:public\n[No more: 1 matching line")
			if updated != nil {
				<-updated
				updated = nil
			}
		}
	}
}
