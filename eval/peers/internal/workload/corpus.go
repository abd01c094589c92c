// Package workload provides what the benchmark runs on: a corpus, and queries
// drawn from its text.
package workload

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"
)

// A File is a text file of a corpus.
type File struct {
	Name string // from the corpus's folder
	Size int64
}

// A Corpus is every text file under a folder, hidden and ignored ones included.
type Corpus struct {
	Dir   string // absolute
	Files []File
	Bytes int64
	// LeftOut counts the files that are binary or unreadable, or whose name is not UTF-8.
	LeftOut int
	// Pruned names the kinds of folder that were met and not entered.
	Pruned []string
	// Fingerprint changes when a file's name, size or time does.
	Fingerprint string
}

// sniffBytes is how far a zero byte makes a file binary, as it does for sigsearch.
const sniffBytes = 1 << 20

// Load lists a corpus. It reads every file, so that all systems find a warm page cache.
func Load(dir string) (*Corpus, error) {
	c, hash, buffer := &Corpus{Dir: dir}, sha256.New(), make([]byte, sniffBytes)
	err := filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (entry.Name() == ".git" || entry.Name() == ".sigsearch"):
			if !slices.Contains(c.Pruned, entry.Name()) {
				c.Pruned = append(c.Pruned, entry.Name())
			}
			return filepath.SkipDir
		case !entry.Type().IsRegular():
			return nil
		}
		info, err := entry.Info()
		if err != nil {
			return err
		}
		name, err := filepath.Rel(dir, path)
		if err != nil {
			return err
		}
		if !utf8.ValidString(name) || !isText(path, buffer) {
			c.LeftOut++
			return nil
		}
		c.Files = append(c.Files, File{name, info.Size()})
		c.Bytes += info.Size()
		fmt.Fprintln(hash, name, info.Size(), info.ModTime().Unix())
		return nil
	})
	if err == nil && c.Bytes == 0 {
		err = fmt.Errorf("%s holds no text: choose another directory", dir)
	}
	c.Fingerprint = fmt.Sprintf("%.8x", hash.Sum(nil))
	return c, err
}

func isText(path string, buffer []byte) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	n, err := io.ReadFull(file, buffer)
	if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
		return false
	}
	_, err = io.Copy(io.Discard, file)
	return err == nil && bytes.IndexByte(buffer[:n], 0) < 0
}

// Path returns where a file of the corpus is.
func (c *Corpus) Path(file File) string { return filepath.Join(c.Dir, file.Name) }

// Globs returns one glob for the commonest extension and one for the top folder with the most files, where the
// corpus has such.
func (c *Corpus) Globs() (globs []string) {
	byExtension, byFolder := map[string]int{}, map[string]int{}
	for _, file := range c.Files {
		if extension := filepath.Ext(file.Name); extension != "" {
			byExtension["*"+extension]++
		}
		if folder, _, found := strings.Cut(filepath.ToSlash(file.Name), "/"); found {
			byFolder[folder+"/**"]++
		}
	}
	for _, counts := range []map[string]int{byExtension, byFolder} {
		globs = append(globs, mostFrequent(counts, 1)...)
	}
	return globs
}

// PlainFiles returns, in an order that the seed decides, the files in which a line added at the end is text to
// search, as it is not in a PDF or a notebook. They are known by their names.
func (c *Corpus) PlainFiles(seed uint64) []File {
	plain := []string{".txt", ".rst", ".md", ".log", ".c", ".h", ".go", ".py", ".js", ".java", ".rs"}
	files := slices.DeleteFunc(slices.Clone(c.Files), func(file File) bool {
		return !slices.Contains(plain, filepath.Ext(file.Name))
	})
	rand.New(rand.NewPCG(seed, 0)).Shuffle(len(files), func(i, j int) { files[i], files[j] = files[j], files[i] })
	return files
}

// Copy copies the corpus's files into a new folder.
func (c *Corpus) Copy(dir string) (*Corpus, error) { return c.replicate(dir, copyFile) }

// Link is Copy with hard links, which take no room on disk or in the page cache.
// It changes the originals' link counts and change times.
func (c *Corpus) Link(dir string) (*Corpus, error) { return c.replicate(dir, os.Link) }

func (c *Corpus) replicate(dir string, place func(from, to string) error) (*Corpus, error) {
	replica, made := &Corpus{Dir: dir, Files: c.Files, Bytes: c.Bytes}, ""
	for _, file := range c.Files {
		to := replica.Path(file)
		if parent := filepath.Dir(to); parent != made {
			if err := os.MkdirAll(parent, 0o700); err != nil {
				return nil, err
			}
			made = parent
		}
		if err := place(c.Path(file), to); err != nil {
			return nil, err
		}
	}
	return replica, nil
}

func copyFile(from, to string) error {
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer source.Close()
	target, err := os.Create(to)
	if err != nil {
		return err
	}
	_, err = io.Copy(target, source)
	return errors.Join(err, target.Close())
}
