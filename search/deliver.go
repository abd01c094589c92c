package search

import (
	"math"
	"slices"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/parallel"
	"github.com/sigsearch/sigsearch/internal/plan"
	"github.com/sigsearch/sigsearch/internal/walk"
)

// Candidates are verified in batches: at first just as many as could be
// needed, and more at a time, on more processors, the longer it goes on.
const (
	largestBatch  = 128
	parallelBatch = 16
)

// deliver verifies the candidates in order, and yields those that were asked for.
func (r *run) deliver(yield func(File) bool) error {
	defer r.addWork()
	limit := r.Limit
	if limit == 0 {
		limit = math.MaxInt
	}
	if _, err := r.pass(r.Offset, PathsOnly, func(namedCandidate, File) bool { return true }); err != nil {
		return err
	}
	if r.SortByPath {
		return r.deliverByPath(limit, yield)
	}
	stopped, err := r.pass(limit, r.Detail, func(_ namedCandidate, file File) bool { return yield(file) })
	if err != nil || stopped {
		return err
	}
	return r.checkMore()
}

func (r *run) deliverByPath(limit int, yield func(File) bool) error {
	var chosen []namedCandidate
	if r.Limit == 0 {
		chosen = r.candidates.next(len(r.candidates.found), r.name)
	} else {
		_, err := r.pass(limit, PathsOnly, func(c namedCandidate, _ File) bool {
			chosen = append(chosen, c)
			return true
		})
		if err != nil {
			return err
		}
	}
	if err := r.checkMore(); err != nil {
		return err
	}
	slices.SortFunc(chosen, func(a, b namedCandidate) int { return index.ComparePaths(a.name, b.name) })
	r.candidates.replace(chosen)
	_, err := r.pass(len(chosen), r.Detail, func(_ namedCandidate, file File) bool { return yield(file) })
	return err
}

func (r *run) checkMore() (err error) {
	if r.CheckMore {
		_, err = r.pass(1, PathsOnly, func(namedCandidate, File) bool { r.summary.More = true; return true })
	}
	return err
}

// pass verifies candidates until so many have matched or visit returns false.
func (r *run) pass(wanted int, detail Detail, visit func(namedCandidate, File) bool) (stopped bool, err error) {
	for tried := 0; wanted > 0; {
		batch := r.candidates.next(min(max(wanted, tried/4), parallelBatch+tried, largestBatch), r.name)
		if len(batch) == 0 {
			break
		}
		tried += len(batch)
		files, matched := make([]File, len(batch)), make([]bool, len(batch))
		workers := 1
		if len(batch) >= parallelBatch || detail != PathsOnly {
			workers = parallel.Workers()
		}
		err := parallel.EachOn(r.ctx, workers, len(batch), func(worker, i int) (err error) {
			files[i], matched[i], err = r.confirm(worker, batch[i], detail)
			return err
		})
		if err == nil {
			err = r.snapshot.Err()
		}
		if err != nil {
			return false, err
		}
		for i, file := range files {
			if matched[i] && !visit(batch[i], file) {
				return true, nil
			}
			if matched[i] {
				wanted--
			}
			if wanted == 0 {
				r.candidates.putBack(batch[i+1:])
				break
			}
		}
	}
	return false, nil
}

// confirm reads as little of a candidate as the detail needs: often nothing.
func (r *run) confirm(worker int, c namedCandidate, detail Detail) (file File, matched bool, err error) {
	file = File{Path: r.scope.shown(c.name), Name: c.name, Score: c.score}
	purpose := plan.FindLines
	if detail == PathsOnly {
		if purpose = plan.Decide; r.certain(c) {
			return file, true, nil
		}
	}
	found, err := r.reader(worker).examine(r, c.source, c.name, purpose)
	if err != nil || found.outcome == nil {
		return file, false, err
	}
	if detail != PathsOnly {
		file.Size, file.Matching, file.Lines = found.size, found.outcome.Lines, found.lines
	}
	return file, found.outcome.Matched, nil
}

// certain reports whether a candidate is known to match as it is now.
func (r *run) certain(c namedCandidate) bool {
	if c.part == unindexed || !r.plans[c.part].Exact() {
		return true // its text was read for its score
	}
	p := r.plans[c.part]
	if !p.Sure.Has(int(c.file)) {
		return false
	}
	if !r.Cached {
		return true
	}
	now, err := walk.Stat(r.scope.absolute(c.name))
	return err == nil && now.Stamp == p.Stamp(int(c.file))
}

func (r *run) addWork() {
	for _, p := range r.plans {
		r.summary.Filter.SignaturesChecked += p.Work.SignaturesChecked
		r.summary.Filter.NodesVisited += p.Work.NodesVisited
	}
}
