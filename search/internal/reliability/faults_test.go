package reliability

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
	"github.com/sigsearch/sigsearch/internal/index/writer"
	"github.com/sigsearch/sigsearch/search"
)

// A trial is an update to be disturbed, again and again from the same start.
type trial struct {
	indextest.Tree
	opts     writer.Options
	start    image
	old, new string
	disk     *disk   // of an undisturbed run
	cuts     []image // during that run
}

func eachTrial(t *testing.T, try func(*testing.T, *trial)) {
	for name, scenario := range map[string]struct {
		updatesBefore, segmentsAfter int
		opts                         writer.Options
	}{
		"build":              {0, 1, smallBlocks()},
		"build that spills":  {0, 2, limited(smallBlocks(), writer.Limits{Builder: 1})},
		"update":             {1, 2, writer.Options{}},
		"merge":              {3, 1, writer.Options{}},
		"change of engines":  {1, 2, smallBlocks("sliced")},
		"rebuild from texts": {2, 1, writer.Options{Rebuild: true}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			long := indextest.Text(rand.New(rand.NewPCG(1, 1)), 1000)
			tr := &trial{Tree: indextest.NewTree(t, map[string]string{"long": long}), opts: scenario.opts}
			if scenario.updatesBefore > 0 {
				tr.Write("long", long+long+long) // so that few dead files cause no rewrite
				tr.Write("gone", "a lock that goes")
			}
			for i := range scenario.updatesBefore {
				tr.Write(fmt.Sprint("kept/", i), indextest.UTF16("a lock that stays"))
				update(t, tr.Location, smallBlocks())
			}
			tr.Remove("gone")
			tr.Write("new", "a new lock")

			tr.start, tr.old = readImage(t, tr.Dir), contents(t, tr.Location)
			tr.disk = newDisk(tr.start)
			tr.disk.before = func() { tr.cuts = appendNew(tr.cuts, tr.disk.cuts()) }
			must(t, tr.run(t, tr.disk))
			tr.new = contents(t, tr.Location)
			if tr.new == tr.old || segments(t, tr.Location) != scenario.segmentsAfter {
				t.Fatalf("the scenario is not what it says: %d segments with %s", segments(t, tr.Location), tr.new)
			}
			try(t, tr)
		})
	}
}

func (tr *trial) run(t *testing.T, d *disk) error {
	tr.start.restore(t, tr.Dir)
	opts := tr.opts
	opts.FS = d
	_, err := writer.Update(t.Context(), tr.Location, opts)
	return err
}

func (tr *trial) expect(t *testing.T, allowed ...string) {
	t.Helper()
	if got := contents(t, tr.Location); !slices.Contains(allowed, got) {
		t.Fatalf("the index holds %s, want one of %q", got, allowed)
	}
}

// recovers holds a search, and then the next update, to the right result.
func (tr *trial) recovers(t *testing.T) {
	t.Helper()
	x := Open(t, tr.Tree)
	Agree(t, x, "stays OR goes OR new", search.Options{})
	must(t, x.Close())
	if report := update(t, tr.Location, tr.opts); report.Repaired != nil {
		t.Fatalf("the next update found the index %v", report.Repaired)
	}
	tr.expect(t, tr.new)
	segments(t, tr.Location)
}

func TestEveryOperationFails(t *testing.T) {
	eachTrial(t, func(t *testing.T, tr *trial) {
		t.Log(tr.disk.operations, "operations")
		for n := range tr.disk.operations {
			for _, lasting := range []bool{false, true} {
				d := newDisk(tr.start)
				d.fails = func(operation int) bool { return operation == n || lasting && operation > n }
				allowed := []string{tr.new}
				if err := tr.run(t, d); errors.Is(err, errInjected) {
					allowed = append(allowed, tr.old)
				} else if err != nil || n == 0 {
					t.Fatalf("a fault in operation %d gave %v", n, err)
				}
				tr.expect(t, allowed...)
				if lasting {
					tr.recovers(t)
					continue
				}
				for _, cut := range appendNew(nil, d.cuts()) {
					cut.restore(t, tr.Dir)
					tr.expect(t, allowed...)
				}
			}
		}
	})
}

func TestPowerCutAtEveryOperation(t *testing.T) {
	eachTrial(t, func(t *testing.T, tr *trial) {
		t.Log(len(tr.cuts), "states of the disk")
		for _, cut := range tr.cuts {
			cut.restore(t, tr.Dir)
			tr.expect(t, tr.old, tr.new)
			tr.recovers(t)
		}
		for cut := range tr.disk.cuts() { // what was reported done must last
			cut.restore(t, tr.Dir)
			tr.expect(t, tr.new)
		}
		spilled := slices.ContainsFunc(tr.cuts, func(cut image) bool {
			for name := range cut {
				if filepath.Ext(name) == ".tmp" && name != "manifest.tmp" {
					return true
				}
			}
			return false
		})
		if filepath.Base(t.Name()) == "build_that_spills" && !spilled {
			t.Error("the build did not spill")
		}
	})
}
