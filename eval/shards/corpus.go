package main

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/sigsearch/sigsearch/internal/files/walk"
)

// listFiles returns the files that an index of the corpus would have, sorted.
func listFiles(ctx context.Context, corpus string) (files []string, err error) {
	root, err := filepath.Abs(corpus)
	if err != nil {
		return nil, err
	}
	var mutex sync.Mutex
	err = walk.Walk(ctx, root, "", walk.Options{}, nil, func(dir *walk.Dir) error {
		mutex.Lock()
		defer mutex.Unlock()
		for _, file := range dir.Files {
			files = append(files, strings.Clone(path.Join(dir.Path, file.Name)))
		}
		return dir.Err
	})
	slices.Sort(files)
	return files, err
}

// split copies the files into so many folders, and adds some empty ones. A directory's hash chooses its shard.
// Hard links would be quicker, but a watcher cannot answer for a file that has several names.
func split(ctx context.Context, corpus string, files []string, into string, count, empty int) ([]string, error) {
	var dirs []string
	for i := range count + empty {
		dirs = append(dirs, filepath.Join(into, fmt.Sprintf("s%03d", i)))
		if err := os.MkdirAll(dirs[i], 0o700); err != nil {
			return nil, err
		}
	}
	for _, name := range files {
		to := filepath.Join(dirs[crc32.ChecksumIEEE([]byte(path.Dir(name)))%uint32(count)], name)
		content, err := os.ReadFile(filepath.Join(corpus, name))
		err = errors.Join(err, ctx.Err(), os.MkdirAll(filepath.Dir(to), 0o700), os.WriteFile(to, content, 0o600))
		if err != nil {
			return nil, err
		}
	}
	return dirs, nil
}

// drawQueries takes two neighbouring words from files chosen at random. In turn it asks for the first alone, for both,
// for either, and for the phrase.
func drawQueries(corpus string, files []string, count int, seed uint64) (queries []string, err error) {
	random, pair := rand.New(rand.NewPCG(seed, 0)), regexp.MustCompile(` ([a-z]{4,}) ([a-z]{4,}) `)
	forms := []string{"%[1]s", "%[1]s %[2]s", "%[1]s OR %[2]s", `"%[1]s %[2]s"`}
	for try := 0; len(queries) < count; try++ {
		if len(files) == 0 || try > 100*count {
			return nil, errors.New("the corpus has too few words in lower-case Latin letters to draw queries from")
		}
		content, err := os.ReadFile(filepath.Join(corpus, files[random.IntN(len(files))]))
		if err != nil {
			return nil, err
		}
		if found := pair.FindAllSubmatch(content, -1); len(found) > 0 {
			words := found[random.IntN(len(found))]
			queries = append(queries, fmt.Sprintf(forms[len(queries)%len(forms)], words[1], words[2]))
		}
	}
	return queries, nil
}
