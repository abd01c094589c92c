package shards

import (
	"context"
	"errors"
	"slices"

	"github.com/sigsearch/sigsearch/cmd/internal/cluster/transport"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/retrieve"
	"github.com/sigsearch/sigsearch/internal/retrieve/rank"
	"github.com/sigsearch/sigsearch/search"
)

// search runs the usual pipeline, which stops for the client between its steps.
func (m *member) search(ctx context.Context, call *transport.Call, r *searchRequest) (*search.Summary, error) {
	opts := r.Options
	x, err := m.folder.Index()
	if err == nil {
		err = m.checkFiles(opts.Hidden, opts.NoIgnore, opts.Follow)
	}
	if err != nil {
		return nil, err
	}
	shard, err := m.newShard(ctx, opts.Paths)
	if err != nil {
		return nil, err
	}
	opts.Under, _ = m.ownName(cleanUnder(opts.Under))
	opts.Paths, opts.Hidden, opts.NoIgnore, opts.Cached = nil, false, false, false

	var round retrieve.Round
	shard.Sum = func(own rank.Statistics) (rank.Statistics, error) {
		if err := writeItem(call, item{Statistics: &own}); err != nil {
			return own, err
		}
		return receive[rank.Statistics](call)
	}
	shard.NextRound = func(more bool) (_ retrieve.Round, err error) {
		if round.Survey {
			err = writeItem(call, item{Surveyed: true, More: more})
		}
		if err == nil {
			round, err = receive[retrieve.Round](call)
		}
		if err == nil && min(round.Limit, round.Offset) < 0 {
			err = errors.New("it was asked for a negative number of files")
		}
		return round, err
	}
	summary := &search.Summary{}
	for file, err := range x.Stream(retrieve.WithShard(ctx, shard), r.Query, opts, summary) {
		if err != nil {
			return nil, err
		}
		ranked := &rankedFile{Score: file.Score}
		if !round.Survey {
			if opts.Detail != search.PathsOnly && isLinked(x.Root(), file.Name) {
				continue
			}
			file.Name, file.Path = m.clusterName(file.Name), "" // the client makes the path
			ranked.Data, err = codec().encoder.Marshal(&file)
		}
		if err == nil {
			err = writeItem(call, item{File: ranked})
		}
		if err != nil {
			return nil, err
		}
	}
	m.nameSkipped(summary.Skipped)
	summary.LeftOut.FoldersWithLinks = nil
	return summary, nil
}

// newShard returns the member's share of a search of some paths, of which others may be in other shards.
func (m *member) newShard(ctx context.Context, paths []string) (*retrieve.Shard, error) {
	shard, names := &retrieve.Shard{Name: m.Shard}, make([]string, len(paths))
	for i, given := range paths {
		names[i] = cleanName(given)
	}
	base := commonName(names)
	for _, name := range names {
		if name == "" {
			name = m.Shard
		} else if !index.Under(m.Shard, name) {
			continue
		}
		own, isFile, err := m.find(ctx, name)
		if err != nil {
			return nil, err
		}
		if shard.Only = append(shard.Only, own); isFile && name == base {
			base, _ = index.Split(base)
		}
	}
	if len(paths) > 0 && len(shard.Only) == 0 {
		return nil, notServedError(paths[0])
	}
	if slices.Contains(shard.Only, "") {
		shard.Only = nil
	}
	if base != "" {
		shard.Base = base + "/"
	}
	return shard, nil
}
