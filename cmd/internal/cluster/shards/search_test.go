package shards

import (
	"archive/zip"
	"flag"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
	"github.com/sigsearch/sigsearch/search"
)

var queryCount = flag.Int("queries", 120, "how many random queries to compare")

func pick[T any](random *rand.Rand, from ...T) T { return from[random.IntN(len(from))] }

// The names count in the ranking: one is a word of the queries, one demotes, and two differ in order by the slash.
var shardNames = []string{"a", "a-b", "lock", "vendor", "void"}

func drawFiles(t *testing.T, random *rand.Rand) map[string]string {
	texts := map[string]string{"a/caf\xe9 \xff": "lock \xff page", "a-b/zero.bin": "lock\x00page zebra"}
	for _, shard := range shardNames[:4] {
		for i := range 14 {
			folder := pick(random, "", "sub/", "page/", "tests/", "sub/deep/")
			name := fmt.Sprint(indextest.Word(random), i, pick(random, ".md", ".go", "-walk.txt"))
			texts[shard+"/"+folder+name] = indextest.Text(random, 1+random.IntN(60))
		}
		texts[shard+"/sub/same.txt"] = "the lock of the page\n" // for ties
		texts[shard+"/def.go"] = "package x\n\nfunc filter() {}\n" + indextest.Text(random, 9)
		var mailbox, archive strings.Builder
		members := zip.NewWriter(&archive)
		for i := range 4 {
			fmt.Fprintf(&mailbox, "From a@example.com Thu Jan  1 00:00:00 2026\nFrom: a@example.com\n"+
				"Date: Thu, 1 Jan 2026 00:00:00 +0000\nSubject: %s\n\n%s\n\n",
				indextest.Word(random), indextest.Text(random, 20))
			member, err := members.Create(fmt.Sprint("mark/", i, ".txt"))
			indextest.Must(t, err)
			fmt.Fprint(member, indextest.Text(random, 20))
		}
		indextest.Must(t, members.Close())
		texts[shard+"/inbox"], texts[shard+"/sub/old.zip"] = mailbox.String(), archive.String()
	}
	texts["void/.hidden"] = "lock"
	return texts
}

func drawOptions(random *rand.Rand) search.Options {
	seldom := func() bool { return random.IntN(5) == 0 }
	o := search.Options{
		Limit: pick(random, 0, 1, 3, 10, 10, 40), Offset: pick(random, 0, 0, 0, 1, 7, 500), CheckMore: !seldom(),
		SortByPath: seldom(), OnePerFile: seldom(), Any: seldom(), Prefix: seldom(), Names: seldom(), Binary: seldom(),
		Detail:   pick(random, search.WithLines, search.WithLines, search.CountOnly, search.PathsOnly),
		MaxLines: random.IntN(4), After: random.IntN(2), Explain: seldom(), Cached: seldom(),
		Rank: pick(random, "", "", search.RankBM25), Engine: pick(random, "", "", "sliced", search.Scan),
	}
	o.WithinLine = !o.Names && seldom()
	switch random.IntN(12) {
	case 0:
		o.Globs = pick(random, []string{"*.md"}, []string{"!vendor"}, []string{"lock/**", "!sub"}, []string{"!/a/sub"})
	case 1:
		o.Types = []string{pick(random, "go", "!md")}
	case 2:
		o.Under = pick(random, "a", "vendor/sub", "lock/inbox", "nowhere", "a/nowhere")
	case 3, 4:
		o.Paths = pick(random, []string{"vendor"}, []string{"lock/sub", "vendor"}, []string{"vendor/sub/same.txt"},
			[]string{"a/sub", "a/def.go"}, []string{"vendor/sub/", "./vendor/inbox"})
	}
	return o
}

// sameAnswer keeps of a summary what must not depend on how the files are divided.
func sameAnswer(s search.Summary) search.Summary {
	kept := search.Summary{More: s.More, Searched: s.Searched, SearchedBytes: s.SearchedBytes, LeftOut: s.LeftOut}
	if s.Searched > 0 {
		kept.Absent, kept.Present = s.Absent, s.Present
	}
	return kept
}

// The one index counts the words of its own path, which has this name in it. So no query must match the name.
func TestRandomQueries(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	f := newFixture(t, drawFiles(t, random))
	configure := func(s *search.Settings) {
		s.Archives, s.BlockTerms, s.Engines = true, 8, []string{"inverted", "sliced"}
	}
	for _, shard := range shardNames {
		f.join(shard, configure)
	}
	c, whole, matched := f.dial(false), f.whole(configure), 0
	for i := range *queryCount {
		if i%25 == 24 { // an answer is never stale
			f.Write(fmt.Sprint(pick(random, shardNames[:4]...), "/sub/new", i%3), indextest.Text(random, 30))
		}
		query, opts := indextest.Query(random), drawOptions(random)
		if random.IntN(3) == 0 {
			query = fmt.Sprintf(pick(random, "%s", "*%.3s*", "%.4s", "NOT %s", "%s OR otter"), indextest.Word(random))
		}
		var summary search.Summary
		got, err := collect(c.Stream(t.Context(), query, opts, &summary))
		matched += min(len(got), 1)

		local := opts
		local.Cached, local.Paths = false, nil
		for _, path := range opts.Paths {
			local.Paths = append(local.Paths, f.Path(path))
		}
		for _, local.Engine = range []string{"", search.Scan} {
			want, wantErr := whole.Search(t.Context(), query, local)
			if err != nil || wantErr != nil {
				if !reflect.DeepEqual(err, wantErr) {
					t.Fatalf("%s with %+v: the error is %v, want %v", query, opts, err, wantErr)
				}
				continue
			}
			for i := range want.Files {
				want.Files[i].Path = want.Files[i].Name
			}
			if !reflect.DeepEqual(got, want.Files) {
				t.Fatalf("%s with %+v, engine %q:\n got %+v\nwant %+v", query, opts, local.Engine, got, want.Files)
			}
			if got, want := sameAnswer(summary), sameAnswer(want.Summary); !reflect.DeepEqual(got, want) {
				t.Fatalf("%s with %+v: the summary is\n     %+v,\nwant %+v", query, opts, got, want)
			}
			total, exact := summary.Total, want.Total // as the scan counts
			if local.Engine == search.Scan && (total.Min > exact.Min || total.Max < exact.Max) {
				t.Fatalf("%s with %+v: %+v files match, want %+v", query, opts, total, exact)
			}
		}
	}
	if matched < *queryCount/2 {
		t.Errorf("only %d queries matched anything", matched)
	}
}

func TestGrepFindsTheLinesOfOneIndex(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	texts := drawFiles(t, random)
	texts["a/long"], texts["lock/long"] = indextest.Text(random, 20_000), indextest.Text(random, 20_000)
	f := newFixture(t, texts)
	for _, shard := range shardNames {
		f.join(shard, nil)
	}
	c, whole := f.dial(false), f.whole(nil)
	for range 20 {
		pattern, opts := pick(random, `lock(s|ing) \w`, "the", "zebra$", "caf."), search.GrepOptions{
			SortByPath: true, After: random.IntN(2), Decoded: random.IntN(2) == 0, MaxLines: pick(random, 0, 2),
			Under: pick(random, "", "", "lock/sub"), Globs: pick(random, nil, []string{"!a"}, []string{"a/**"}),
		}
		want, err := collect(whole.Grep(t.Context(), pattern, opts, nil))
		indextest.Must(t, err)
		for i := range want {
			want[i].Path = want[i].Name
		}
		opts.SortByPath = random.IntN(2) == 0
		got, err := collect(c.Grep(t.Context(), pattern, opts, nil))
		runs := func(lines []search.GrepLine) int {
			sameFile := func(a, b search.GrepLine) bool { return a.Name == b.Name }
			return len(slices.CompactFunc(slices.Clone(lines), sameFile))
		}
		if runs(got) != runs(want) {
			t.Fatalf("%s with %+v: the lines come in %d runs, for %d files", pattern, opts, runs(got), runs(want))
		}
		if !opts.SortByPath {
			slices.SortStableFunc(got, func(a, b search.GrepLine) int {
				return slices.Compare(strings.Split(a.Name, "/"), strings.Split(b.Name, "/"))
			})
		}
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("%s with %+v: %d lines and %v, want %d lines", pattern, opts, len(got), err, len(want))
		}
	}
}

var topTen = search.Options{Limit: 10, MaxLines: 3, CheckMore: true}

func TestTopTenTakesTwoRoundTrips(t *testing.T) {
	f := newFixture(t, drawFiles(t, rand.New(rand.NewPCG(1, 1))))
	f.join("a", nil)
	f.join("lock", nil)
	listener, err := nats.Connect(f.url)
	indextest.Must(t, err)
	defer listener.Close()
	requests, err := listener.SubscribeSync("sigsearch.>")
	indextest.Must(t, err)
	c, fewest, before := f.dial(false), 100, 0
	for range 10 { // a member that is slow for a moment is asked again
		indextest.Must(t, listener.Flush())
		files, err := collect(c.Stream(t.Context(), "lock", topTen, nil))
		if err != nil || len(files) != 10 {
			t.Fatal(len(files), err)
		}
		indextest.Must(t, listener.Flush())
		count, _, _ := requests.Pending()
		fewest, before = min(fewest, count-before), count
	}
	if fewest != 2*2 {
		t.Errorf("two shards got %d messages, want two each", fewest)
	}
}

var corpus = flag.String("corpus", "", "for benchmarks, a folder whose first four subfolders become shards")

// BenchmarkTopTen is for profiles: the hub, the members and the client share its process.
func BenchmarkTopTen(b *testing.B) {
	dirs, _ := filepath.Glob(filepath.Join(*corpus, "*", "."))
	if *corpus == "" || len(dirs) < 4 {
		b.Skip("it needs -corpus")
	}
	f := newFixture(b, nil)
	for i, dir := range dirs[:4] {
		f.joinFolder(fmt.Sprint(i), dir, nil)
	}
	c := f.dial(false)
	b.ReportAllocs()
	for b.Loop() {
		_, err := collect(c.Stream(b.Context(), "memory", topTen, nil))
		indextest.Must(b, err)
	}
}
