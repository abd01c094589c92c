package shards

import (
	"bytes"
	"errors"
	"io/fs"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/cmd/internal/backend"
	"github.com/sigsearch/sigsearch/cmd/internal/cluster"
	"github.com/sigsearch/sigsearch/cmd/internal/cluster/transport"
	"github.com/sigsearch/sigsearch/cmd/internal/printer"
	"github.com/sigsearch/sigsearch/internal/files/ignore"
	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
	"github.com/sigsearch/sigsearch/internal/retrieve"
	"github.com/sigsearch/sigsearch/internal/retrieve/grep"
	"github.com/sigsearch/sigsearch/search"
)

// newGuardedFixture has one shard, in which every file that is not to be served holds the word "private".
func newGuardedFixture(t *testing.T) *fixture {
	f := newFixture(t, map[string]string{
		"outside/f.txt": "otter private", "a/open.txt": "otter public", "a/sub/f.txt": "otter public",
		"a/.env": "otter private", "a/.ignore": "left*\n", "a/left.txt": "otter private",
		"a/left/f.txt": "otter private", "a/.git/config": "otter private", "outside/private.bin": "\x00",
	})
	for link, to := range map[string]string{"a/link.txt": "outside/f.txt", "a/out": "outside", "a/in.txt": "a/.env"} {
		if err := os.Symlink(f.Path(to), f.Path(link)); err != nil {
			t.Skip("there are no symbolic links here:", err)
		}
	}
	f.join("a", func(s *search.Settings) { s.Follow = true }) // as an earlier `index --follow` leaves it
	return f
}

// raw sends a request as it is, past the client's own checks, and returns all the answer's bytes.
func raw(t *testing.T, c cluster.Client, r request) (answer []byte) {
	to := c.(*client).open(t.Context(), "a", r)
	defer to.stream.Close()
	for to.next() {
		if answer = append(answer, to.buffer.Bytes()...); to.item.Statistics != nil {
			send(to, *to.item.Statistics)
			send(to, retrieve.Round{})
		}
	}
	return answer
}

func TestMemberServesNothingElse(t *testing.T) {
	f := newGuardedFixture(t)
	c, served := f.dial(false), 0
	printing := func(selection grep.Selection, at target) request {
		job := cluster.Grep{Patterns: []string{"otter"}, Search: &grep.Options{Selection: selection}}
		job.Print, job.IgnoreFiles = &printer.Grep{}, []string{"!left*\n!.env\n"}
		return request{PrintGrep: &printRequest{job, at}}
	}
	var requests []request
	for _, name := range []string{
		"a", "a/open.txt", "a/../outside/f.txt", "../outside", f.Path("outside/f.txt"), "a/" + f.Path("outside/f.txt"),
		"a/link.txt", "a/out", "a/out/f.txt", "a/in.txt", "a/.env", "a/left.txt", "a/left", "a/left/f.txt", "a/.git",
		"a/sub/../.env", "a//.env", `a/..\outside\f.txt`, "", ".", "a/.git/config",
	} {
		requests = append(requests,
			request{Search: &searchRequest{"otter", search.Options{Paths: []string{name}, Cached: true}}},
			request{Search: &searchRequest{"otter", search.Options{Under: name, Engine: search.Scan}}},
			request{Grep: &grepRequest{"otter", search.GrepOptions{Paths: []string{name}}, target{"a", false}}},
			request{Grep: &grepRequest{Pattern: "otter", Target: target{name, true}}},
			request{Grep: &grepRequest{Pattern: "otter", Target: target{name, false}}},
			printing(grep.Selection{}, target{name, true}), printing(grep.Selection{}, target{name, false}),
			request{Read: &backend.LineRange{Name: name, MaxLines: 9, MaxBytes: 99, MaxLineBytes: 99}})
	}
	for _, s := range []grep.Selection{
		{Hidden: true}, {NoIgnore: true}, {Follow: true}, {Globs: []string{"**"}}, {Types: []string{"txt"}},
		{Ignore: ignore.Options{NoDot: true}},
	} {
		opts := search.Options{Hidden: s.Hidden, NoIgnore: s.NoIgnore, Follow: s.Follow, Globs: s.Globs, Types: s.Types}
		grepOpts := search.GrepOptions{Hidden: s.Hidden, NoIgnore: s.NoIgnore, Follow: s.Follow, Globs: s.Globs}
		requests = append(requests, request{Search: &searchRequest{"otter", opts}}, printing(s, target{Name: "a"}),
			request{Grep: &grepRequest{"otter", grepOpts, target{Name: "a"}}})
	}
	for i, r := range append(requests, request{Suggest: new("privata")}, request{Status: true}) {
		answer := raw(t, c, r)
		if served += bytes.Count(answer, []byte("public")); bytes.Contains(answer, []byte("private")) {
			t.Errorf("request %d is answered with %q", i, answer)
		}
	}
	if served < 30 {
		t.Errorf("only %d lines were served, so the requests hardly work", served)
	}

	_, err := collect(c.Stream(t.Context(), "otter", search.Options{Hidden: true}, nil))
	if _, refused := errors.AsType[*search.QueryError](err); !refused || !strings.Contains(err.Error(), "shard a") {
		t.Errorf("hidden files give %v, want a refusal", err)
	}
	for _, name := range []string{"a/.env", "a/absent", "b/f", "a"} {
		if _, err := c.Read(t.Context(), backend.LineRange{Name: name}); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("reading %s gives %v", name, err)
		}
	}
}

func TestLinkThatAppearsDuringASearchIsNotFollowed(t *testing.T) {
	f := newGuardedFixture(t)
	to := f.dial(false).(*client).open(t.Context(), "a", request{Search: &searchRequest{Query: "otter"}})
	defer to.stream.Close()
	if !to.next() {
		t.Fatal(to.err)
	}
	f.Remove("a/sub")
	indextest.Must(t, os.Symlink(f.Path("outside"), f.Path("a/sub")))
	send(to, *to.item.Statistics)
	send(to, retrieve.Round{})
	var files []search.File
	for to.next() && to.item.File != nil {
		files = append(files, search.File{})
		indextest.Must(t, codec().lenient.Unmarshal(to.item.File.Data, &files[len(files)-1]))
	}
	if to.err != nil || !slices.Equal(names(files), []string{"a/open.txt"}) {
		t.Errorf("got %+v and %v", files, to.err)
	}
}

// Options travel as they are, so a new one reaches the members without anyone's thinking of them.
func TestEveryOptionThatTravelsHasBeenJudged(t *testing.T) {
	for judged, options := range map[string]reflect.Type{
		"Limit Offset CheckMore SortByPath OnePerFile Part Detail MaxLines Before After Any WithinLine Prefix Names " +
			"Rank Paths Globs Types Under Hidden NoIgnore Follow Binary Engine Cached " +
			"Explain": reflect.TypeFor[search.Options](),
		"IgnoreCase SmartCase Fixed Word WholeLine Multiline Invert Before After MaxLines SortByPath Paths Globs " +
			"Types Under Hidden NoIgnore Follow Binary Decoded KeepMarkup " +
			"Cached": reflect.TypeFor[search.GrepOptions](),
		"Selection Globs AnyCaseGlobs Types Hidden Follow NoIgnore Ignore MaxDepth MaxFileSize AsIndexed Under " +
			"Invert Before After Passthru MaxCount LineNumbers CRLF NullData EveryFile Text Binary Mapped Encoding " +
			"Unzip Decoded KeepMarkup Order": reflect.TypeFor[grep.Options](),
	} {
		for _, field := range reflect.VisibleFields(options) {
			travels := field.IsExported() && field.Tag.Get("cbor") != "-"
			if travels && !slices.Contains(strings.Fields(judged), field.Name) {
				t.Errorf("%s.%s is sent to members: make sure that it reaches no file beyond those that they serve, "+
					"and list it here", options, field.Name)
			}
		}
	}
}

func TestExtremeNumbersDoNotEndTheMember(t *testing.T) {
	f := newFixture(t, map[string]string{"a/f": "one\notter\ntwo\notter\n", "a/g": "otter"})
	f.join("a", nil)
	c := f.dial(false)
	for _, n := range []int{math.MinInt, -1, 99, math.MaxInt} {
		for _, opts := range []search.Options{
			{Limit: n, CheckMore: true}, {Limit: n, Offset: n}, {Limit: 1, Offset: n}, {Before: n, After: n},
			{MaxLines: n, After: 1}, {Detail: search.Detail(n)},
		} {
			_, err := collect(c.Stream(t.Context(), "otter", opts, nil))
			if _, refused := errors.AsType[*search.QueryError](err); err != nil && (n > 0 || !refused) {
				t.Errorf("%+v gives %v", opts, err)
			}
		}
		raw(t, c, request{Grep: &grepRequest{"otter", search.GrepOptions{Before: n, After: n}, target{Name: "a"}}})
		raw(t, c, request{Read: &backend.LineRange{
			Name: "a/f", From: 1, Skip: int64(n), MaxLines: n, MaxBytes: n, MaxLineBytes: n,
		}})
		for _, job := range []cluster.Grep{
			{}, {Search: &grep.Options{}, Print: &printer.Grep{Format: printer.GrepFormat(n)}},
			{Search: &grep.Options{Before: n, After: n}, Print: &printer.Grep{MaxColumns: n}},
			{Search: &grep.Options{Selection: grep.Selection{MaxDepth: &n}}, Print: &printer.Grep{}},
		} {
			job.Patterns = []string{"otter"}
			raw(t, c, request{PrintGrep: &printRequest{job, target{Name: "a"}}})
		}
	}
	indextest.Must(t, c.Health(t.Context()))
}

func TestUnknownOptionIsRefused(t *testing.T) {
	f := newFixture(t, map[string]string{"a/f": "otter"})
	f.join("a", nil)
	type laterOptions struct{ Semantic bool }
	type laterSearch struct {
		Query   string
		Options laterOptions
	}
	data, err := codec().encoder.Marshal(struct{ Search laterSearch }{laterSearch{"otter", laterOptions{true}}})
	indextest.Must(t, err)
	stream := f.dial(false).(*client).conn.Open(t.Context(), "a")
	defer stream.Close()
	stream.Send(data)
	if to := newRemote("a", stream, request{}); to.next() || !strings.Contains(to.err.Error(), "same release") {
		t.Errorf("got %+v and %v", to.item, to.err)
	}
}

func TestRosterDecidesWhatIsMissing(t *testing.T) {
	f := newFixture(t, map[string]string{"a/f": "otter", "b/f": "otter"})
	c, partial := f.dial(false), f.dial(true)
	find := func(c cluster.Client) (found []string, skipped []search.Skipped, err error) {
		var summary search.Summary
		files, err := collect(c.Stream(t.Context(), "otter", search.Options{}, &summary))
		return names(files), summary.Skipped, err
	}
	expect := func(want ...string) {
		t.Helper()
		if found, skipped, err := find(c); err != nil || skipped != nil || !slices.Equal(found, want) {
			t.Fatalf("found %v, skipped %v, %v; want %v", found, skipped, err, want)
		}
	}
	if _, _, err := find(c); err == nil || !strings.Contains(err.Error(), "no shards") {
		t.Errorf("an empty roster gives %v", err)
	}
	f.join("a", nil)
	expect("a/f")
	stop := f.join("b", nil)
	expect("a/f", "b/f") // although the client has an older roster

	stop()
	_, _, searchErr := find(c)
	_, grepErr := collect(c.Grep(t.Context(), "otter", search.GrepOptions{}, nil))
	for _, err := range []error{searchErr, grepErr, c.Health(t.Context())} {
		if missing, ok := errors.AsType[*transport.ShardError](err); !ok || missing.Shard != "b" {
			t.Errorf("got %v, want an error that names b", err)
		}
	}
	found, skipped, err := find(partial)
	if err != nil || !slices.Equal(found, []string{"a/f"}) || len(skipped) != 1 || skipped[0].Name != "b" {
		t.Errorf("a partial search found %v, skipped %v, %v", found, skipped, err)
	}
	var summary search.GrepSummary
	lines, err := collect(partial.Grep(t.Context(), "otter", search.GrepOptions{SortByPath: true}, &summary))
	if err != nil || len(lines) != 1 || len(summary.Skipped) != 1 || cluster.MissingShard(summary.Skipped[0]) == "" {
		t.Errorf("a partial grep found %v, skipped %v, %v", lines, summary.Skipped, err)
	}
	indextest.Must(t, c.Remove(t.Context(), "b"))
	expect("a/f")
}
