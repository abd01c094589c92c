package reliability

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
	"github.com/sigsearch/sigsearch/internal/index/engines"
	"github.com/sigsearch/sigsearch/internal/index/writer"
	"github.com/sigsearch/sigsearch/search"
)

// With a budget of one byte, blocks are spilled in parts, spills are merged in several
// rounds, and the signatures are read from a file.
func TestSpillingChangesNoByte(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 1))
	long := strings.Repeat(strings.Repeat("z", 997)+"é\n", 400) // in ASCII it would be noise
	tree := indextest.NewTree(t, map[string]string{"a": indextest.Text(random, 3000) + " " + long + "last words"})
	segment := func(opts writer.Options) string {
		opts.Rebuild = true
		update(t, tree.Location, opts)
		for name, data := range readImage(t, tree.Dir) {
			if name != "manifest" {
				return data
			}
		}
		t.Fatal("there is no segment")
		return ""
	}
	opts := smallBlocks(engines.Names()...)
	if segment(opts) != segment(limited(opts, writer.Limits{Builder: 1, Merge: 1})) {
		t.Error("the segments of all engines differ")
	}
	opts = smallBlocks("inverted", "sliced", "tree", "gtree")
	if segment(opts) != segment(limited(opts, writer.Limits{Builder: 1, Merge: 4000})) {
		t.Error("the segments differ when the signatures stay in a file")
	}
}

// A spill ends a run of noise, and the spills' runs are joined in several rounds.
func TestNoiseSurvivesSpills(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(2, 2))
	var lines []string
	for i := range 6000 {
		lines = append(lines, fmt.Sprintf("%016x%016x file%d", random.Uint64(), random.Uint64(), i%500))
	}
	tree := indextest.NewTree(t, map[string]string{"a": strings.Join(lines, "\n"), "b": lines[0]})
	update(t, tree.Location, limited(writer.Options{}, writer.Limits{Builder: 1, Merge: 1}))
	x := Open(t, tree)
	must(t, x.Check(t.Context()))
	queries := []string{"a*", "*00*", lines[0][:32]}
	for range 10 {
		line := lines[random.IntN(len(lines))]
		queries = append(queries, `"`+line+`"`, line[:7]+"*")
	}
	for _, query := range queries {
		if len(Agree(t, x, query, search.Options{}).Files) == 0 {
			t.Errorf("%s matches nothing", query)
		}
	}
}

func TestCancellingStopsInsideOneBlock(t *testing.T) {
	t.Parallel()
	tree := indextest.NewTree(t, map[string]string{"a": strings.Repeat("a", 8<<20)})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var reached []int64
	_, err := writer.Update(ctx, tree.Location, writer.Options{FS: newDisk(nil), Progress: func(done, _ int64) {
		reached = append(reached, done)
		cancel()
	}})
	if !errors.Is(err, context.Canceled) || len(reached) > 2 || reached[0] > 1<<20 {
		t.Errorf("the update reached the offsets %v, and gave %v", reached, err)
	}
}

func zstdWithWindow(t *testing.T, window int) string {
	var packed bytes.Buffer
	w, err := zstd.NewWriter(&packed, zstd.WithWindowSize(1<<10))
	must(t, err)
	_, err = w.Write([]byte(strings.Repeat("otter ", 1000)))
	must(t, errors.Join(err, w.Close()))
	const descriptorAt = 5 // RFC 8878, 3.1.1.1.2
	packed.Bytes()[descriptorAt] = byte(window-10) << 3
	return packed.String()
}

func TestTooLittleMemoryIsRefusedWithEnough(t *testing.T) {
	t.Parallel()
	for name, text := range map[string]string{
		"window.zst": zstdWithWindow(t, 25),
		"token.html": "<p>otter" + strings.Repeat(" ", 5<<20),
	} {
		tree := indextest.NewTree(t, map[string]string{name: text, "fits.zst": zstdWithWindow(t, 23)})
		_, err := writer.Update(t.Context(), tree.Location, writer.Options{Memory: writer.LeastMemory})
		advice := regexp.MustCompile(name + `.*--memory (\d+)M`).FindStringSubmatch(fmt.Sprint(err))
		if advice == nil {
			t.Fatalf("%s gives %v", name, err)
		}
		enough, _ := strconv.ParseInt(advice[1], 10, 64)
		update(t, tree.Location, writer.Options{Memory: enough << 20})
		if found := Agree(t, Open(t, tree), "otter", search.Options{Cached: true}); len(found.Files) != 2 {
			t.Errorf("with %d MB for %s, the index finds %q", enough, name, Names(found))
		}
		must(t, os.Remove(tree.Path(name)))
		report := update(t, tree.Location, writer.Options{Memory: writer.LeastMemory, Rebuild: true})
		if report.Files != 1 || report.Skipped != 0 {
			t.Errorf("the usual window of xz and zstd does not fit the least memory: %+v", report)
		}
	}
}
