package collection

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/rawfile"
)

// A Listing is the files of a directory that an index would hold.
type Listing struct {
	Files   []Entry
	Skipped int // entries that could not be examined
}

// An Entry is a file that is yet to be read.
type Entry struct {
	Path string
	Size int64
}

// List finds the files under dir, in the order of their paths.
func List(ctx context.Context, dir string, opts corpus.Options) (Listing, error) {
	root, isDir, err := index.Resolve(dir)
	if err != nil {
		return Listing{}, err
	}
	if !isDir {
		return Listing{}, fmt.Errorf("%s is a file: name the folder that holds it", dir)
	}
	var listing Listing
	var mutex sync.Mutex
	err = corpus.Walk(ctx, root, "", opts, nil, func(d *corpus.Dir) error {
		mutex.Lock()
		defer mutex.Unlock()
		if d.Err != nil {
			if d.Path == "" {
				return d.Err
			}
			listing.Skipped++
		}
		listing.Skipped += len(d.Passed)
		for _, f := range d.Files {
			listing.Files = append(listing.Files, Entry{filepath.Join(root, filepath.FromSlash(d.Path), f.Name), f.Size})
		}
		return nil
	})
	slices.SortFunc(listing.Files, func(a, b Entry) int { return strings.Compare(a.Path, b.Path) })
	return listing, err
}

// A file is a text with at least one block.
type file struct {
	path       string
	stamp      corpus.Stamp // zero if it could not be read to its end
	decoded    []byte       // the text, where that is not the file's own bytes
	first, end int          // its blocks
}

// read opens the text as a search would: a plain file costs a system call for
// each read, and one that needs decoding was decoded beforehand.
func (f *file) read(use func(text io.ReaderAt) error) error {
	if f.decoded != nil {
		return use(bytes.NewReader(f.decoded))
	}
	handle, err := rawfile.Open(f.path)
	if err != nil {
		return err
	}
	defer handle.Close()
	return use(handle)
}

func (f *file) unchanged() bool {
	if f.decoded != nil {
		return f.stamp != 0
	}
	now, err := corpus.Stat(f.path)
	return err == nil && now.Stamp == f.stamp
}
