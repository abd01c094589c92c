package reliability

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/engines"
	"github.com/sigsearch/sigsearch/internal/index/writer"
	"github.com/sigsearch/sigsearch/search"
)

func TestRandomHistories(t *testing.T) {
	t.Parallel()
	seeds := 3
	if *thorough {
		seeds = 200
	}
	for seed := range seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			random, tree := rand.New(rand.NewPCG(uint64(seed), 3)), indextest.NewTree(t, nil)
			x, report := Open(t, tree), update(t, tree.Location, smallBlocks())
			agree := func(opts search.Options) {
				opts.Engine = report.Settings.Engines[random.IntN(len(report.Settings.Engines))]
				opts.Detail, opts.Limit = search.Detail(random.IntN(3)), random.IntN(2)*3
				Agree(t, x, indextest.Query(random), opts)
			}
			for range 150 {
				t.Log(tree.Change(random))
				if agree(search.Options{}); random.IntN(5) == 0 {
					report = update(t, tree.Location, randomUpdate(random))
					t.Logf("update: %+v", report)
					must(t, report.Repaired)
					contents(t, tree.Location)
					agree(search.Options{Cached: true})
				}
			}
			equalsFreshBuild(t, tree, random)
		})
	}
}

func randomUpdate(random *rand.Rand) (opts writer.Options) {
	switch names, n := engines.Names(), random.IntN(1000); random.IntN(16) {
	case 0:
		pair := []string{names[n%len(names)], names[n/31%len(names)]}
		opts.Configure = func(s *index.Settings) { s.Engines = pair }
	case 1:
		opts.Configure = func(s *index.Settings) { s.Engines = index.DefaultSettings().Engines }
	case 2:
		opts.Configure = func(s *index.Settings) { s.BlockTerms, s.Triplets = 1+n%9, n%2 == 0 }
	case 3:
		opts.Configure = func(s *index.Settings) { s.Hidden, s.NoIgnore, s.Binary = n&1 != 0, n&2 != 0, n&4 != 0 }
	case 4, 5:
		opts.Limits.Builder = 1
	case 6:
		opts.Limits.Batch = n
	case 7:
		opts.Limits.Merge = 1 + 20*n
	}
	return opts
}

func equalsFreshBuild(t *testing.T, tree indextest.Tree, random *rand.Rand) {
	report := update(t, tree.Location, writer.Options{})
	elsewhere := index.Location{Root: tree.Root, Dir: filepath.Join(t.TempDir(), "fresh"), Named: true}
	freshReport := update(t, elsewhere, writer.Options{Configure: func(s *index.Settings) { *s = report.Settings }})
	got, want := contents(t, tree.Location), contents(t, elsewhere)
	if got != want || report.Skipped != freshReport.Skipped {
		t.Fatalf("the index holds\n%s\nand a fresh one\n%s", got, want)
	}
	fresh, err := search.Open(tree.Root, search.OpenOptions{IndexPath: elsewhere.Dir})
	must(t, err)
	defer fresh.Close()
	x := Open(t, tree)
	for range 10 {
		query := indextest.Query(random)
		want, err := fresh.Search(t.Context(), query, search.Options{})
		if must(t, err); !reflect.DeepEqual(Agree(t, x, query, search.Options{}).Files, want.Files) {
			t.Fatalf("%s differs from a fresh build", query)
		}
	}
}

func TestOnlyChangedFilesAreRead(t *testing.T) {
	t.Parallel()
	tree := indextest.NewTree(t, map[string]string{"same": "unchanged text", "changed": "old", "gone": "text"})
	first := update(t, tree.Location, writer.Options{})
	var read int64
	opts := writer.Options{Progress: func(done, _ int64) { read = done }}
	before := readImage(t, tree.Dir)
	report := update(t, tree.Location, opts)
	if read != 0 || report.Differences != (index.Differences{}) || report.Generation > first.Generation+1 {
		t.Errorf("with no change, %d bytes were read: %+v", read, report)
	}
	for name := range before {
		_, err := os.Stat(filepath.Join(tree.Dir, name))
		must(t, err)
	}
	tree.Write("changed", "12345")
	tree.Write("new", "67")
	tree.Remove("gone")
	report = update(t, tree.Location, opts)
	if read != 7 || report.Differences != (index.Differences{Added: 1, Changed: 1, Removed: 1}) {
		t.Errorf("%d bytes were read: %+v", read, report)
	}
}

func TestDeadSpaceIsReclaimed(t *testing.T) {
	t.Parallel()
	random, tree := rand.New(rand.NewPCG(5, 5)), indextest.NewTree(t, nil)
	for i := range 20 {
		tree.Write(fmt.Sprint(i), indextest.Text(random, 1000))
	}
	full := update(t, tree.Location, smallBlocks()).IndexBytes
	for i := range 20 {
		tree.Remove(fmt.Sprint(i))
		const overhead = 8 << 10
		size, live := update(t, tree.Location, writer.Options{}).IndexBytes, full*int64(19-i)/20
		if size > live*4/3+overhead {
			t.Errorf("%d bytes hold what needs about %d", size, live)
		}
	}
	if n := segments(t, tree.Location); n != 0 {
		t.Errorf("%d segments hold nothing", n)
	}
}
