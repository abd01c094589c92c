package retrieve

import (
	"context"
	"slices"
	"sync"

	"github.com/sigsearch/sigsearch/internal/cpu/parallel"
	"github.com/sigsearch/sigsearch/internal/retrieve/plan"
	"github.com/sigsearch/sigsearch/internal/retrieve/rank"
)

// A textSource is the files that are read whole: those that are new or changed
// since indexing, and in a scan all of them.
type textSource struct {
	*folder
	// The matching messages and members are numbered after the stale files.
	matches countedFiles
	byName  plan.NameMatches
}

func (s *textSource) addStatistics(ctx context.Context, sum *rank.Statistics) (err error) {
	if s.opts.Names {
		paths := func(yield func(int, string) bool) {
			for file := 0; file < len(s.View.Stale) && yield(file, s.View.Stale[file].Path); {
				file++
			}
		}
		if s.byName, err = s.matchNames(ctx, len(s.View.Stale), paths); err != nil {
			return err
		}
	}
	return s.matches.count(ctx, len(s.View.Stale), func(worker, file int) (int, reading, error) {
		found, err := s.reader(worker).readWhole(ctx, s.View.Stale[file].Path, plan.Count, s.byName.Truths(file))
		return file, found, err
	}, func(found reading) {
		sum.Files, sum.Bytes = sum.Files+1, sum.Bytes+found.size
		found.addFrequencies(s.Query, sum)
		s.report.ReadWhole, s.report.ReadWholeBytes = s.report.ReadWhole+1, s.report.ReadWholeBytes+found.size
	})
}

func (s *textSource) rank(sum *rank.Statistics, c *rank.Collector) {
	s.matches.rank(s.scorerUnder(sum), c)
}

func (s *textSource) explain(file int) []rank.Part {
	return s.scorer.Explain(&s.matches.find(file).Features)
}

func (s *textSource) mayOfferMisses() bool { return false }

func (s *textSource) countMatches() (least, most int) { return len(s.matches), len(s.matches) }

func (s *textSource) path(file int) string {
	if file >= len(s.View.Stale) {
		file = s.matches.find(file).partOf
	}
	return s.prefix + s.View.Stale[file].Path
}

func (s *textSource) part(file int) string {
	if file < len(s.View.Stale) {
		return ""
	}
	return s.matches.find(file).part.part
}

func (s *textSource) verify(ctx context.Context, worker int, c rank.Ranked, detail Detail) (*Match, error) {
	match, err := s.newMatch(c)
	if err != nil {
		return nil, err
	}
	if match.Part = s.part(int(c.File)); detail == PathsOnly { // its text was read for its score
		return match, nil
	}
	counted := s.matches.find(int(c.File))
	if match.Title = counted.title; counted.part != nil {
		found, err := s.reader(worker).readKept(ctx, *counted.part)
		return found.complete(match, detail), err
	}
	found, err := s.reader(worker).readWhole(ctx, match.Name, plan.FindLines, s.byName.Truths(counted.file))
	return found.complete(match, detail), err
}

// countedFiles are files that are known to match, in ascending order, with what their scores depend on.
type countedFiles []countedFile

type countedFile struct {
	file  int
	title string
	rank.Features

	part   *reading // nil for a whole file
	partOf int      // the number of that part's file
}

// count reads n files in parallel, and keeps those that match. It calls tally,
// for one file at a time, with each that has text. The parts of files get numbers from n on.
func (all *countedFiles) count(
	ctx context.Context, n int, read func(worker, i int) (file int, _ reading, _ error), tally func(reading),
) error {
	if n == 0 {
		return nil
	}
	var mutex sync.Mutex
	add := func(counted countedFile, found reading) {
		if tally(found); found.Matched {
			counted.title, counted.Evidence = found.title, found.evidence
			counted.Counts, counted.Size = slices.Clone(found.Counts), found.size
			*all = append(*all, counted)
		}
	}
	nextPart := n
	err := parallel.Each(ctx, n, func(worker, i int) error {
		file, found, err := read(worker, i)
		if err != nil {
			return err
		}
		mutex.Lock()
		defer mutex.Unlock()
		if found.Outcome != nil {
			add(countedFile{file: file}, found)
		}
		for _, part := range found.parts {
			add(countedFile{file: nextPart, part: &part, partOf: file}, part)
			nextPart++
		}
		return nil
	})
	slices.SortFunc(*all, func(a, b countedFile) int { return a.file - b.file })
	return err
}

func (all *countedFiles) find(file int) *countedFile {
	i, _ := slices.BinarySearchFunc(*all, file, func(f countedFile, file int) int { return f.file - file })
	return &(*all)[i]
}

func (all *countedFiles) rank(scorer *rank.Scorer, c *rank.Collector) {
	for i := range *all {
		c.Collect((*all)[i].file, scorer.Score(&(*all)[i].Features))
	}
}
