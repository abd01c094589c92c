package records

import (
	"context"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/internal/vfs"
)

// build indexes the file at path, or in a temporary folder if it cannot go there.
func (f *File) build(ctx context.Context, k kind, path string) (*index, error) {
	s, err := f.load(ctx)
	if err != nil {
		return nil, err
	}
	indexer := k.newIndexer()
	var spans []byte
	err = s.parser().each(s.text, s.start, indexer, func(start, end int) error {
		indexer.endRecord()
		spans = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(spans, uint64(start)), uint64(end))
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	if s.plain {
		s.text = nil // its memory is wanted for the index
	}
	w, draft, path, err := f.createIndex(path)
	if err != nil {
		return nil, err
	}
	defer w.Discard()
	w.Put("about", s.about())
	w.Put("spans", spans)
	w.Put("text", s.text)
	if err := indexer.write(ctx, w); err != nil {
		return nil, err
	}
	if _, err := w.Close(); err != nil {
		return nil, fmt.Errorf("its index cannot be written: %w", err)
	}
	return f.publish(draft, path)
}

func (s *source) about() []byte {
	plain := 0
	if s.plain {
		plain = 1
	}
	b := store.AppendInt(binary.LittleEndian.AppendUint64(nil, uint64(s.stamp)), plain)
	b = store.AppendInt(store.AppendField(b, string(s.format)), int(s.separator))
	return appendList(appendList(store.AppendField(b, s.header), s.columns), s.notes)
}

// createIndex starts a draft, and returns the path at which to keep it: the one
// given, or "" if that cannot be written.
func (f *File) createIndex(wanted string) (w *store.Writer, draft, path string, err error) {
	name := fmt.Sprintf("%016x%s", rand.Uint64(), draftSuffix)
	if wanted != "" {
		evict(f.opts.CacheDir)
		draft = filepath.Join(f.opts.CacheDir, name)
		if err = os.MkdirAll(f.opts.CacheDir, 0o700); err == nil {
			w, err = store.Create(vfs.OS{}, draft)
		}
		if err == nil {
			return w, draft, wanted, nil
		}
		f.note(fmt.Sprintf("its index will not be kept: %v", err))
	}
	dir, err := f.scratchDir()
	if err != nil {
		return nil, "", "", err
	}
	draft = filepath.Join(dir, name)
	w, err = store.Create(vfs.OS{}, draft)
	return w, draft, "", err
}

// publish gives a finished draft its lasting name, if it has one, and opens it.
func (f *File) publish(draft, path string) (*index, error) {
	if path == "" {
		return openIndex(draft)
	}
	if err := os.Rename(draft, path); err != nil {
		f.note(fmt.Sprintf("its index will not be kept: %v", err))
		return openIndex(draft)
	}
	return openIndex(path)
}

// evict removes the indexes that have gone unused, and drafts that a killed
// process left. Whatever cannot be removed only takes up space.
func evict(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		life := map[string]time.Duration{indexSuffix: indexLife, draftSuffix: day}[filepath.Ext(entry.Name())]
		if info, err := entry.Info(); err == nil && life > 0 && time.Since(info.ModTime()) > life {
			_ = os.Remove(filepath.Join(dir, entry.Name()))
		}
	}
}
