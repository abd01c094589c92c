package freshness_test

import (
	"os"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/freshness"
	"github.com/sigsearch/sigsearch/internal/index/writer"
)

func TestStampsWithoutInodes(t *testing.T) {
	t.Parallel()
	tree := indextest.NewTree(t, map[string]string{"twin1": "hay", "unique": "more hay"})
	indextest.Must(t, os.Link(tree.Path("twin1"), tree.Path("twin2"))) // which gives them one stamp
	_, err := writer.Update(t.Context(), tree.Location, writer.Options{})
	indextest.Must(t, err)
	s, err := index.Open(tree.Location, nil)
	indextest.Must(t, err)
	defer s.Close()
	for noInode, want := range map[bool][]string{false: nil, true: {"twin1", "twin2"}} {
		var files []walk.File
		for _, name := range []string{"twin1", "twin2", "unique"} {
			file, err := walk.Stat(tree.Path(name))
			indextest.Must(t, err)
			file.NoInode = noInode
			files = append(files, file)
		}
		if got := freshness.StaleInChangedRoot(s, files); !slices.Equal(got, want) {
			t.Errorf("with NoInode %v, %q are read again, want %q", noInode, got, want)
		}
	}
}
