// Package ocrcache keeps the text that OCR has read, so that no page is read twice: not after a file
// is renamed or the index is rebuilt, and not by a search that reads files whole.
//
// The cache is a folder. A file KEY holds a checksum and a text. An empty file KEY.STAMP says that the text
// belongs to the document with that stamp, and [Prune] removes the texts that belong to none.
// An entry that cannot be read or written is only a miss.
package ocrcache

import (
	"encoding/binary"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/zeebo/xxh3"
)

// Cache is the cache as one document uses it.
type Cache struct {
	Dir   string // empty for no cache; it is created if its parent exists
	Stamp uint64 // of the document's file
}

// Get returns the text that was stored under key, by any document.
func (c Cache) Get(key string) (text []byte, ok bool) {
	const checksumSize = 8
	if c.Dir == "" {
		return nil, false
	}
	data, err := os.ReadFile(filepath.Join(c.Dir, key))
	if err != nil || len(data) < checksumSize || binary.LittleEndian.Uint64(data) != xxh3.Hash(data[checksumSize:]) {
		return nil, false
	}
	c.claim(key)
	return data[checksumSize:], true
}

// Put stores a text under a key, which must be a file's name without a dot.
func (c Cache) Put(key string, text []byte) {
	if c.Dir == "" {
		return
	}
	_ = os.Mkdir(c.Dir, 0o700)
	c.claim(key)
	data := append(binary.LittleEndian.AppendUint64(nil, xxh3.Hash(text)), text...)
	_ = os.WriteFile(filepath.Join(c.Dir, key), data, 0o600)
}

// claim records that the text under key belongs to the document.
func (c Cache) claim(key string) {
	_ = os.WriteFile(filepath.Join(c.Dir, fmt.Sprintf("%s.%x", key, c.Stamp)), nil, 0o600)
}

// Prune removes the texts that belong to no file with one of the stamps, unless they were used after since.
func Prune(dir string, stamps iter.Seq[uint64], since time.Time) {
	entries, _ := os.ReadDir(dir)
	if len(entries) == 0 {
		return
	}
	isLive := map[uint64]bool{} // only for the stamps in the cache, which are far fewer
	for _, entry := range entries {
		_, stamp := splitName(entry.Name())
		isLive[stamp] = false
	}
	for stamp := range stamps {
		if _, claims := isLive[stamp]; claims && stamp != 0 {
			isLive[stamp] = true
		}
	}
	kept := map[string]bool{}
	for _, entry := range entries {
		key, stamp := splitName(entry.Name())
		if isLive[stamp] || isNewer(entry, since) {
			kept[key], kept[entry.Name()] = true, true
		}
	}
	for _, entry := range entries {
		if !kept[entry.Name()] {
			_ = os.Remove(filepath.Join(dir, entry.Name()))
		}
	}
}

// splitName returns the parts of a name in the cache. The stamp is 0 for a text.
func splitName(name string) (key string, stamp uint64) {
	key, digits, _ := strings.Cut(name, ".")
	stamp, _ = strconv.ParseUint(digits, 16, 64)
	return key, stamp
}

func isNewer(entry os.DirEntry, since time.Time) bool {
	info, err := entry.Info()
	return err == nil && info.ModTime().After(since)
}
