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
}

func (s *textSource) addStatistics(ctx context.Context, sum *rank.Statistics) error {
	return s.matches.count(ctx, len(s.View.Stale), func(worker, file int) (int, reading, error) {
		found, err := s.reader(worker).readWhole(ctx, s.View.Stale[file].Path, plan.Count)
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
	if match.Part != "" {
		found, err := s.reader(worker).readKept(ctx, *s.matches.find(int(c.File)).part)
		return found.complete(match, detail), err
	}
	found, err := s.reader(worker).readWhole(ctx, match.Name, plan.FindLines)
	return found.complete(match, detail), err
}

// countedFiles are files that are known to match, in ascending order, with the counts of the query's atoms in their text.
type countedFiles []countedFile

type countedFile struct {
	file   int
	size   int64
	counts []uint32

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
			counted.size, counted.counts = found.size, slices.Clone(found.Counts)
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
	for _, f := range *all {
		c.Collect(f.file, scorer.Score(f.counts, f.size))
	}
}
