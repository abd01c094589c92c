package pagedtree

import (
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/conformance"
	"github.com/sigsearch/sigsearch/signature"
)

// tiny has five nodes a page, so that a few signatures make a tall tree.
var tiny = Options{PageSize: 64, BufferPages: 3}

func TestConformance(t *testing.T) { conformance.Run(t, Organisation()) }

func TestUpdatesInTinyPages(t *testing.T) {
	conformance.Updates(t, func(width int) (sigindex.Dynamic, error) {
		return Create(memoryFile{}, memoryFile{}, width, tiny)
	})
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func filled(t *testing.T, pages, rows File, file signature.File, opts Options) *Tree {
	tree, err := Create(pages, rows, file.Width, opts)
	must(t, err)
	for block := range file.Len() {
		must(t, tree.Insert(uint32(block), file.At(block)))
	}
	must(t, tree.Flush())
	return tree
}

// pagesInUse counts what a search of everything reads into an empty buffer.
func pagesInUse(t *testing.T, tree *Tree) int {
	must(t, tree.Flush())
	cold, err := Open(tree.buffer.file, tree.rows, tiny)
	must(t, err)
	_, work := conformance.Search(t, cold, sigindex.Query{}, tree.buffer.limit)
	return work.PagesRead
}

func TestPaperFileSplitsAndMerges(t *testing.T) {
	file := conformance.PaperFile(t)
	tree := filled(t, memoryFile{}, memoryFile{}, file, tiny)
	if got := pagesInUse(t, tree); got != 3 {
		t.Errorf("seven nodes take %d pages, want the root above two pages of three", got)
	}
	_, err := tree.Delete(0, file.At(0))
	must(t, err)
	if got := pagesInUse(t, tree); got != 3 {
		t.Errorf("six nodes take %d pages, and do not fit in one", got)
	}
	_, err = tree.Delete(2, file.At(2))
	must(t, err)
	if got := pagesInUse(t, tree); got != 1 {
		t.Errorf("five nodes take %d pages, want one", got)
	}
}

func TestPagesAreMergedAndReused(t *testing.T) {
	file := conformance.Random(1, 2000, 64, 32).Signatures
	tree := filled(t, memoryFile{}, memoryFile{}, file, Options{PageSize: 256, BufferPages: 8})
	full, size := pagesInUse(t, tree), tree.buffer.pages
	for block := 200; block < file.Len(); block++ {
		_, err := tree.Delete(uint32(block), file.At(block))
		must(t, err)
	}
	if left := pagesInUse(t, tree); left > full/6 {
		t.Errorf("a tenth of the signatures keep %d of %d pages", left, full)
	}
	for block := 200; block < file.Len()/2; block++ {
		must(t, tree.Insert(uint32(block), file.At(block)))
	}
	if tree.buffer.pages != size || len(tree.buffer.frames) > 8 {
		t.Errorf("the file went from %d to %d pages, with %d in a buffer of 8",
			size, tree.buffer.pages, len(tree.buffer.frames))
	}
}

func TestRealFilesReopenAndCountReads(t *testing.T) {
	var files [2]*os.File
	for i := range files {
		var err error
		files[i], err = os.Create(filepath.Join(t.TempDir(), "tree"))
		must(t, err)
		defer files[i].Close()
	}
	c := conformance.NewCorpus(signature.Code{Width: 70, Weight: 3}, 150, 10)
	all := pagesInUse(t, filled(t, files[0], files[1], c.Signatures, tiny))
	tree, err := Open(files[0], files[1], Options{BufferPages: all})
	must(t, err)
	for _, want := range []int{all, 0} {
		drops, work := conformance.Search(t, tree, sigindex.Query{}, c.Blocks)
		if work.PagesRead != want || drops.Weight() != c.Blocks {
			t.Errorf("%d drops from %d pages, want %d from %d", drops.Weight(), work.PagesRead, c.Blocks, want)
		}
	}
	live := signature.New(c.Blocks)
	live.SetFirst(c.Blocks)
	c.Churn(t, tree, live)
}

func TestDamagedFilesNeverPanic(t *testing.T) {
	file, pages, rows := conformance.Random(1, 40, 64, 20).Signatures, memoryFile{}, memoryFile{}
	filled(t, pages, rows, file, tiny)
	rng, refused := rand.New(rand.NewPCG(1, 1)), 0
	for range 300 {
		damaged := memoryFile{}
		for offset, page := range pages {
			damaged[offset] = slices.Clone(page)
		}
		damaged[64*rng.Int64N(int64(len(pages)))][4*rng.IntN(16)+3*rng.IntN(2)] ^= 1 << rng.IntN(8)
		tree, err := Open(damaged, rows, tiny)
		if err == nil {
			_, err = tree.Search(sigindex.Query{}, signature.New(file.Len()))
			for block := range file.Len() {
				if found, _ := tree.Delete(uint32(block), file.At(block)); found && block%2 == 0 {
					_ = tree.Insert(uint32(block), file.At(block))
				}
			}
		}
		if errors.Is(err, sigindex.ErrCorrupt) {
			refused++
		}
	}
	if refused == 0 {
		t.Error("no damage was noticed")
	}
}

type fullFile struct{ memoryFile }

var errFull = errors.New("disk full")

func (fullFile) WriteAt([]byte, int64) (int, error) { return 0, errFull }

func TestAFailedUpdateIsNotForgotten(t *testing.T) {
	file := conformance.Random(1, 100, 64, 32).Signatures
	tree, err := Create(fullFile{}, memoryFile{}, 64, tiny)
	for block := 0; block < file.Len() && err == nil; block++ {
		err = tree.Insert(uint32(block), file.At(block))
	}
	_, searchErr := tree.Search(sigindex.Query{}, signature.New(100))
	if !errors.Is(err, errFull) || !errors.Is(searchErr, errFull) || !errors.Is(tree.Flush(), errFull) {
		t.Errorf("Insert gave %v, and then Search gave %v", err, searchErr)
	}
}

func TestBadOptions(t *testing.T) {
	for _, opts := range []Options{{PageSize: 60}, {PageSize: 66}, {PageSize: 2 * maxPageSize}, {BufferPages: -1}} {
		if _, err := Create(memoryFile{}, memoryFile{}, 64, opts); err == nil {
			t.Errorf("accepted %+v", opts)
		}
	}
	if _, err := Open(memoryFile{}, memoryFile{}, Options{}); !errors.Is(err, sigindex.ErrCorrupt) {
		t.Errorf("opening an empty file gave %v", err)
	}
}
