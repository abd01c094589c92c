package bench

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/sigsearch/sigsearch/eval/peers/internal/results"
	"github.com/sigsearch/sigsearch/eval/peers/internal/workload"
)

const editedFiles, copies = 10, 10

// ensureCopy copies the corpus, so that the user's own is never edited or linked to.
func (b *Bench) ensureCopy() (err error) {
	if b.copy == nil {
		b.copy, err = b.Corpus.Copy(b.path(scratchDir, "copy"))
	}
	return err
}

// copyBuild times a build of a folder in the scratch space, and counts the files in the index.
func (b *Bench) copyBuild(name, folder string, prepare func() error) (t *trial, index string) {
	corpus, index := b.path(scratchDir, folder), b.path(scratchDir, folder+"-index")
	t = b.buildTrial(name, index, b.indexCommand(index).in(corpus))
	sizes := t.figures
	t.prepare = prepare
	t.figures = func() (map[results.Metric]float64, error) {
		s, err := b.status(corpus, index)
		if err != nil {
			return nil, err
		}
		figures, err := sizes()
		figures[results.Files] = float64(s.Files)
		return figures, err
	}
	return t, index
}

func (b *Bench) update() ([]results.Row, error) {
	build, index := b.copyBuild(results.FullBuild, "copy", b.ensureCopy)
	build.once = true
	var updates writes
	update := b.indexCommand(index).in(b.path(scratchDir, "copy"))
	return b.takeTurns(schedule{least: 3, most: 3}, build, &trial{
		name: results.TenEdits, system: results.Sigsearch, shown: update,
		step: func() error {
			if build.err != nil {
				return errors.New("there is no index to update")
			}
			word, edited, err := b.edit(len(updates.times))
			if err != nil {
				return err
			}
			if err := updates.run(b, results.TenEdits, update); err != nil {
				return err
			}
			// --cached does not read changed files, so only an updated index can find the new word.
			_, found, err := b.timeSearch(b.product("search", "--index", index, "--cached", "-l", word).in(b.copy.Dir))
			if err == nil && found != edited {
				err = fmt.Errorf("the updated index finds %d of %d edited files", found, edited)
			}
			return err
		},
		figures: func() (map[results.Metric]float64, error) { return updates.figures(), nil },
	})
}

// edit adds a line with a new word to some files of the copy.
func (b *Bench) edit(round int) (word string, edited int, err error) {
	word = "editedinround" + strings.Repeat("z", round+1)
	for _, i := range rand.New(rand.NewPCG(uint64(round), 0)).Perm(len(b.copy.Files)) {
		if edited == editedFiles {
			break
		}
		if err := appendLine(b.copy.Path(b.copy.Files[i]), word); err != nil {
			return "", 0, err
		}
		edited++
	}
	if !b.Quick {
		time.Sleep(time.Second) // an update waits for files whose times are too recent to trust
	}
	return word, edited, nil
}

func appendLine(path, line string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	_, err = file.WriteString("\n" + line + "\n")
	return errors.Join(err, file.Close())
}

// scale builds the indexes of the corpus and of ten times as much, and then times warm words in both.
func (b *Bench) scale() ([]results.Row, error) {
	once, onceIndex := b.copyBuild(results.Once, "copy", b.ensureCopy)
	tenfold, tenfoldIndex := b.copyBuild(results.Tenfold, "tenfold", func() error {
		err := b.ensureCopy()
		for i := 0; i < copies && err == nil; i++ {
			_, err = b.copy.Link(b.path(scratchDir, "tenfold", strconv.Itoa(i)))
		}
		return err
	})
	rows, err := b.takeTurns(schedule{least: 1, most: 1}, once, tenfold)
	if err != nil {
		return rows, err
	}
	queries := b.Queries.Of(workload.Term)
	warm := func(name, folder, index string) *trial {
		return b.openIndexTrial(name, results.Sigsearch, queries, false, func() (server, error) {
			return b.serveProduct(b.path(scratchDir, folder), index, queries)
		}).under(tenPaths, checksFound)
	}
	searches, err := b.takeTurns(warmSchedule,
		warm(results.Once, "copy", onceIndex), warm(results.Tenfold, "tenfold", tenfoldIndex))
	for i, search := range searches {
		rows[i].Conditions, rows[i].Problem = search.Conditions, search.Problem
		for _, metric := range []results.Metric{results.Time, results.P95} {
			if term := metric.Of(string(workload.Term)); search.Problem == "" {
				rows[i].Figures[term] = search.Figures[term]
			}
		}
	}
	return rows, err
}
