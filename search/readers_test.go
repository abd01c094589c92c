package search_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
	"github.com/sigsearch/sigsearch/search"
)

// testdata/misread was made from these texts by the first release, which found only the words of the last two.
func misreadTexts(t *testing.T) map[string]struct{ text, word string } {
	t.Helper()
	pack := func(comment, text string) string {
		var packed bytes.Buffer
		packer := gzip.NewWriter(&packed)
		packer.Comment = comment
		_, err := packer.Write([]byte(text))
		if err = errors.Join(err, packer.Close()); err != nil {
			t.Fatal(err)
		}
		return packed.String()
	}
	const russian = "\xcf\xf0\xe8\xe2\xe5\xf2 \xec\xe8\xf0" // in windows-1251
	return map[string]struct{ text, word string }{
		"late.csv":    {strings.Repeat("id,row\n", 160_000) + "Montr\xe9al\n", "Montréal"},
		"page.html":   {"<!-- <meta charset=latin1> --><meta charset=cp1251>" + russian, "привет"},
		"styled.xml":  {"<?xml-stylesheet href='a?encoding=koi8-r'?><a>Z\xfcrich f\xfcr sch\xf6n</a>", "Zürich"},
		"comment.gz":  {pack(strings.Repeat("c", 600), "heron"), "heron"},
		"padded.gz":   {pack("", "first ") + "\x00\x00\x00\x00" + pack("", "stoat"), "stoat"},
		"frames.zstd": {"\x51\x2a\x4d\x18\x00\x00\x00\x00\x28\xb5\x2f\xfd\x00\x00\x21\x00\x00vole", "vole"},
		"plain.txt":   {"otter", "otter"},
		"latin.txt":   {"Le caf\xe9 \xe9tait d\xe9j\xe0 ferm\xe9.", "café"},
	}
}

func TestReleasedIndexFindsWhatItsReadersMissed(t *testing.T) {
	tree, texts := indextest.NewTree(t, nil), misreadTexts(t)
	dir := tree.Root
	for name, file := range texts {
		putFile(t, dir, name, file.text)
	}
	if err := os.CopyFS(filepath.Join(dir, ".sigsearch"), os.DirFS(filepath.Join("testdata", "misread"))); err != nil {
		t.Fatal(err)
	}
	// Without Cached, every copied file would count as changed anyway.
	expect := func(index *search.Index, unindexed int) {
		t.Helper()
		for name, file := range texts {
			got := mustSearch(t, index, file.word, search.Options{Cached: true})
			if len(got.Files) != 1 || got.Files[0].Name != name || got.Unindexed != unindexed {
				t.Errorf("%s finds %+v after reading %d files whole, want %s after %d",
					file.word, got.Files, got.Unindexed, name, unindexed)
			}
		}
	}
	expect(mustOpen(t, dir), len(texts))
	tree.AdoptRules()
	expect(mustOpen(t, dir), len(texts)-2)
	expect(updateAndOpen(t, dir, nil), 0)
}
