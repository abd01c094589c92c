package collection

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/files/rawfile"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index"
)

// A Listing is the files of a directory that an index would hold.
type Listing struct {
	Folder  string // its name, without a path
	Files   []corpus.Entry
	Skipped int // entries that could not be examined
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
	entries, err := corpus.List(ctx, root, opts)
	files := slices.DeleteFunc(entries, func(e corpus.Entry) bool { return e.Skipped != "" })
	return Listing{Folder: filepath.Base(root), Files: files, Skipped: len(entries) - len(files)}, err
}

// A file is a text with at least one block.
type file struct {
	path       string
	stamp      walk.Stamp // zero if it could not be read to its end
	decoded    []byte     // the text, where that is not the file's own bytes
	first, end int        // its blocks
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
	now, err := walk.Stat(f.path)
	return err == nil && now.Stamp == f.stamp
}
