package records

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/internal/vfs"
)

// build indexes the file at path, or in a temporary folder if it cannot go there.
func (f *File) build(ctx context.Context, k kind, path string) (*index, error) {
	defer f.progress(1, 1)
	var s source
	defer s.release()
	indexer := k.newIndexer()
	var spans []byte
	err := store.Guard(func() (err error) {
		if err = f.load(ctx, &s); err == nil {
			spans, err = f.parse(ctx, &s, indexer)
		}
		return err
	})
	if errors.Is(err, store.ErrCorrupt) {
		return nil, errChanged
	} else if err != nil {
		return nil, err
	}
	if s.plain {
		s.release() // its memory is wanted for the index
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

// progressEvery is the bytes of spans between looks at the clock and the context.
const progressEvery = 256 * spanSize

// parse passes the records to an indexer, and returns their spans.
func (f *File) parse(ctx context.Context, s *source, x indexer) (spans []byte, err error) {
	p := s.parser()
	err = p.each(s.text, s.start, x, func(start, end int) error {
		x.endRecord()
		spans = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(spans, uint64(start)), uint64(end))
		if len(spans)%progressEvery != 0 {
			return nil
		}
		f.progress(end, 2*len(s.text)) // writing takes about as long again
		return ctx.Err()
	})
	if j, ok := p.(*jsonParser); ok && len(spans) == spanSize && j.longest != nil {
		path := strings.TrimPrefix(s.recordsAt+"."+j.longest.name, ".")
		s.notes = append(s.notes, fmt.Sprintf("it holds a single record; pass --records-at %q if the elements of that array are the records", path))
	}
	switch {
	case err != nil || len(spans) > 0:
	case s.recordsAt != "":
		err = fmt.Errorf("there are no records at %q: give --records-at the keys that lead to their array, such as data.items", s.recordsAt)
	default:
		s.notes = append(s.notes, "it holds no records")
	}
	return spans, err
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

// publish opens a finished draft, and gives it its lasting name if it has one. It
// opens first, because another run may replace or remove what has that name.
func (f *File) publish(draft, path string) (*index, error) {
	ix, err := openIndex(draft)
	if err != nil || path == "" || os.Rename(draft, path) == nil {
		return ix, err
	}
	// Windows does not rename a mapped file.
	_ = ix.file.Close() // it was only read
	if err := (vfs.OS{}).Rename(draft, path); err != nil {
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
