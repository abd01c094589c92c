package reliability

import (
	"errors"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
	"github.com/sigsearch/sigsearch/internal/index/writer"
	"github.com/sigsearch/sigsearch/search"
)

// An upgrade is the first update of an index that the first release wrote.
type upgrade struct {
	trial
	settings search.Settings
}

// newUpgrade runs one undisturbed. The index has every engine and blocks of 16 terms, and lacks one file.
func newUpgrade(t *testing.T) *upgrade {
	u := &upgrade{trial: trial{Tree: indextest.NewTree(t, indextest.FormatTexts(t))}}
	u.Adopt(filepath.Join("..", "..", "testdata", "format1"))
	u.Write("late.txt", "An afterthought.\n")
	u.start, u.old, u.settings = readImage(t, u.Dir), contents(t, u.Location), u.status(t).Settings
	if u.settings.BlockTerms != 16 || len(u.settings.Engines) != 12 {
		t.Fatalf("the stored settings are read as %+v", u.settings)
	}
	u.disk = newDisk(u.start)
	u.disk.before = func() { u.cuts = appendNew(u.cuts, u.disk.cuts()) }
	must(t, u.run(t, u.disk))
	u.new = contents(t, u.Location)
	u.checkFinished(t)
	return u
}

func (u *upgrade) status(t *testing.T) *search.Status {
	t.Helper()
	x := Open(t, u.Tree)
	defer x.Close()
	status, err := x.Status(t.Context())
	must(t, err)
	return status
}

// checkAnswers holds searches, with and without the check for changes, to the answers that the texts have.
func (u *upgrade) checkAnswers(t *testing.T) {
	t.Helper()
	x := Open(t, u.Tree)
	defer x.Close()
	expect := func(query string, opts search.Options, want []string) {
		t.Helper()
		opts.SortByPath = true
		results, err := x.Search(t.Context(), query, opts)
		must(t, err)
		if !slices.EqualFunc(results.Files, want, func(f search.File, name string) bool { return f.Name == name }) {
			t.Fatalf("%s with %+v finds %s, want %v", query, opts, Names(results), want)
		}
	}
	for query, want := range indextest.FormatAnswers() {
		expect(query, search.Options{}, want)
		expect(query, search.Options{Cached: true, Engine: "tree"}, want)
	}
	expect("afterthought", search.Options{}, []string{"late.txt"})
}

// checkFinished wants an index of today's format with the old settings, which covers every file.
func (u *upgrade) checkFinished(t *testing.T) {
	t.Helper()
	u.expect(t, u.new)
	segments(t, u.Location)
	s := u.status(t)
	if !reflect.DeepEqual(s.Settings, u.settings) || s.Added+s.Changed+s.Removed > 0 || s.PairBytes*s.NgramBytes == 0 {
		t.Fatalf("after the upgrade the status is %+v, and the settings were %+v", s, u.settings)
	}
}

// checkResumes wants the old index or the new one, right answers, and that the next update finishes the upgrade.
func (u *upgrade) checkResumes(t *testing.T) {
	t.Helper()
	u.expect(t, u.old, u.new)
	u.checkAnswers(t)
	if report := update(t, u.Location, writer.Options{}); report.Repaired != nil {
		t.Fatalf("the next update found the index %v", report.Repaired)
	}
	u.checkFinished(t)
}

// Among the states that a power cut can leave are those with every write so far, which a kill leaves.
func TestUpgradeSurvivesAPowerCutAtEveryOperation(t *testing.T) {
	t.Parallel()
	u := newUpgrade(t)
	u.checkAnswers(t)
	t.Log(u.disk.operations, "operations leave", len(u.cuts), "states of the disk")
	for _, cut := range u.cuts {
		cut.restore(t, u.Dir)
		u.checkResumes(t)
	}
	for cut := range u.disk.cuts() { // what was reported done must last
		cut.restore(t, u.Dir)
		u.expect(t, u.new)
	}
}

func TestUpgradeSurvivesADiskThatFailsAtAnyOperation(t *testing.T) {
	t.Parallel()
	u := newUpgrade(t)
	for n := range u.disk.operations {
		d := newDisk(u.start)
		d.fails = func(operation int) bool { return operation >= n }
		if err := u.run(t, d); !errors.Is(err, errInjected) && (err != nil || n == 0) {
			t.Fatalf("a fault in operation %d gave %v", n, err)
		}
		u.checkResumes(t)
	}
}
