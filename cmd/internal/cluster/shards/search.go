package shards

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"math"
	"slices"

	"github.com/sigsearch/sigsearch/cmd/internal/cluster/transport"
	"github.com/sigsearch/sigsearch/internal/retrieve"
	"github.com/sigsearch/sigsearch/internal/retrieve/query"
	"github.com/sigsearch/sigsearch/internal/retrieve/rank"
	"github.com/sigsearch/sigsearch/search"
)

// mostUnsurveyed is the highest limit at which each shard simply sends that many files with their lines. Above it,
// a further round trip costs less than finding lines that would be thrown away.
const mostUnsurveyed = 32

// A searchRun is one try at a ranked search.
type searchRun struct {
	*client
	searchRequest
	ctx     context.Context
	remotes []*remote // in the order of their names
	yielded bool
	more    bool // a match lies beyond the limit
}

func (c *client) Stream(
	ctx context.Context, text string, opts search.Options, summary *search.Summary,
) iter.Seq2[search.File, error] {
	return func(yield func(search.File, error) bool) {
		ctx, stop := c.withDeadline(ctx)
		defer stop()
		var s *searchRun
		try := func() error {
			s = &searchRun{client: c, searchRequest: searchRequest{text, opts}, ctx: ctx}
			defer func() { closeAll(s.remotes) }()
			return s.run(func(file search.File) bool { return yield(file, nil) })
		}
		err := try()
		if errors.Is(err, transport.ErrDiffers) && !s.yielded { // the other replica has other files
			err = try()
		}
		if summary != nil {
			*summary = s.summary()
		}
		if err != nil {
			yield(search.File{}, err)
		}
	}
}

func (s *searchRun) run(yield func(search.File) bool) error {
	if err := s.gatherStatistics(); err != nil {
		return err
	}
	o := &s.searchRequest.Options
	rounds := map[*remote]retrieve.Round{}
	for _, r := range s.remotes {
		rounds[r] = retrieve.Round{Limit: o.Limit, CheckMore: o.CheckMore, SortByPath: o.SortByPath}
	}
	if o.Offset > 0 || o.Limit > 0 && o.SortByPath || o.Limit > mostUnsurveyed && o.Detail != search.PathsOnly {
		if err := s.survey(rounds); err != nil {
			return err
		}
	}
	if err := s.startRound(func(r *remote) retrieve.Round { return rounds[r] }); err != nil {
		return err
	}
	count, wanted := 0, true
	err := s.merge(o.SortByPath, func(r *remote) bool {
		if count++; o.Limit > 0 && count > o.Limit { // the rest is read for the summaries behind it
			s.more = true
			return true
		}
		var file search.File
		if !r.expect(codec().lenient.Unmarshal(r.item.File.Data, &file) == nil) {
			return true // merge judges the failure
		}
		s.yielded, file.Path = true, file.Name
		wanted = yield(file)
		return wanted
	})
	if err != nil || !wanted {
		return err
	}
	for _, r := range s.remotes {
		r.expect(r.item.Summary != nil)
	}
	return s.judge(s.ctx, s.remotes)
}

// gatherStatistics takes the first round trip, and queues the sum for the second. A client that has read the roster
// before asks those shards at once, and meanwhile makes sure that the roster is still the same.
func (s *searchRun) gatherStatistics() error {
	var roster []string
	var rosterErr, err error
	read, guess := make(chan struct{}), s.lastRoster.Load()
	go func() {
		defer close(read)
		roster, rosterErr = s.roster(s.ctx)
	}()
	if guess != nil {
		err = s.askStatistics(*guess)
	}
	if <-read; rosterErr != nil {
		return rosterErr
	}
	if guess == nil || !slices.Equal(*guess, roster) {
		err = s.askStatistics(roster)
	}
	if err = cmp.Or(err, s.judge(s.ctx, s.remotes)); err != nil {
		return err
	}
	sum := rank.Statistics{DocumentFrequency: map[query.Key]int{}}
	for _, r := range s.working() {
		own := r.item.Statistics
		sum.Files, sum.Bytes = sum.Files+own.Files, sum.Bytes+own.Bytes
		for key, files := range own.DocumentFrequency {
			sum.DocumentFrequency[key] += files
		}
	}
	for _, r := range s.working() {
		send(r, sum)
	}
	return nil
}

func (s *searchRun) askStatistics(roster []string) error {
	closeAll(s.remotes)
	o := &s.searchRequest.Options
	targets, err := chooseTargets(roster, o.Paths, o.Under, o.Globs, nil)
	s.remotes = nil
	for _, shard := range roster {
		if slices.ContainsFunc(targets, func(t target) bool { return t.shard() == shard }) {
			s.remotes = append(s.remotes, s.open(s.ctx, shard, request{Search: &s.searchRequest}))
		}
	}
	eachAtOnce(s.remotes, func(r *remote) { r.expect(r.next() && r.item.Statistics != nil) })
	return err
}

// working returns the remotes that have not failed.
func (s *searchRun) working() []*remote {
	return slices.DeleteFunc(slices.Clone(s.remotes), func(r *remote) bool { return r.err != nil })
}

// startRound sends each shard its round, and waits for the first item of each.
func (s *searchRun) startRound(round func(*remote) retrieve.Round) error {
	eachAtOnce(s.working(), func(r *remote) {
		send(r, round(r))
		r.next()
	})
	return s.judge(s.ctx, s.remotes)
}

// survey learns from scores alone how many of each shard's best files fall before the offset, and how many
// within the limit. It sets the rounds that ask for just those.
func (s *searchRun) survey(rounds map[*remote]retrieve.Round) error {
	o := &s.searchRequest.Options
	end := o.Offset + min(o.Limit, math.MaxInt-o.Offset)
	all := retrieve.Round{Survey: true, Limit: end, CheckMore: o.CheckMore && o.Limit > 0}
	if err := s.startRound(func(*remote) retrieve.Round { return all }); err != nil {
		return err
	}
	for r := range rounds {
		rounds[r] = retrieve.Round{SortByPath: o.SortByPath, None: o.Limit > 0}
	}
	count := 0
	err := s.merge(false, func(r *remote) bool {
		round := rounds[r]
		switch count++; {
		case count <= o.Offset:
			round.Offset++
		case count <= end:
			round.Limit, round.None = round.Limit+1, false
		default:
			s.more = s.more || o.Limit > 0
		}
		rounds[r] = round
		return true
	})
	for _, r := range s.remotes {
		s.more = r.expect(r.item.Surveyed) && r.item.More || s.more
	}
	return cmp.Or(err, s.judge(s.ctx, s.remotes))
}

// merge visits the remote that has the next file of a round, by score or by path, until visit returns false. Each
// shard sends its own in that order, and all its paths come before the next shard's. So no paths need be compared.
func (s *searchRun) merge(byPath bool, visit func(*remote) bool) error {
	for {
		var best *remote
		for _, r := range s.remotes {
			file := r.item.File
			if r.err == nil && file != nil && (best == nil || !byPath && file.Score > best.item.File.Score) {
				best = r
			}
		}
		if best == nil || !visit(best) {
			return nil
		}
		if !best.expect(best.next()) {
			if err := s.judge(s.ctx, s.remotes); err != nil {
				return err
			}
		}
	}
}
