package shards

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/sigsearch/sigsearch/cmd/internal/backend"
	"github.com/sigsearch/sigsearch/cmd/internal/cluster"
	"github.com/sigsearch/sigsearch/internal/retrieve/query"
	"github.com/sigsearch/sigsearch/search"
)

// This file has the client's calls whose answer is one item from each shard asked.

// askAll returns the remotes of the shards that hold a name, or for "" of all, each with its item or its error.
func (c *client) askAll(ctx context.Context, name string, r request) (remotes []*remote, err error) {
	ctx, stop := c.withDeadline(ctx)
	defer stop()
	roster, err := c.roster(ctx)
	if err != nil {
		return nil, err
	}
	for _, shard := range roster {
		if name == "" || shard == (target{Name: name}).shard() {
			remotes = append(remotes, c.open(ctx, shard, r))
		}
	}
	defer closeAll(remotes)
	eachAtOnce(remotes, func(r *remote) { r.expect(r.next() && r.item.End) })
	return remotes, c.judge(ctx, remotes)
}

func (c *client) Read(ctx context.Context, want backend.LineRange) (*backend.Excerpt, error) {
	remotes, err := c.askAll(ctx, want.Name+"/", request{Read: &want})
	switch {
	case err != nil:
		return nil, err
	case len(remotes) == 0:
		return nil, notServedError(want.Name)
	case !remotes[0].expect(remotes[0].item.Excerpt != nil):
		return nil, remotes[0].err
	}
	return remotes[0].item.Excerpt, nil
}

func (c *client) Similar(context.Context, string, search.SimilarOptions) ([]search.Neighbour, error) {
	return nil, &search.QueryError{
		Message: "a cluster does not compare files: run `sigsearch similar` on the machine that has them",
	}
}

// Suggest returns the nearest of the shards' suggestions, and of equally near ones that of the most shards.
func (c *client) Suggest(ctx context.Context, word string) (best string, err error) {
	remotes, err := c.askAll(ctx, "", request{Suggest: &word})
	points := map[string]int{}
	for _, r := range remotes {
		suggestion := r.item.Suggestion
		if suggestion == "" {
			continue
		}
		if points[suggestion]++; query.WithinEdits([]byte(suggestion), []byte(word), 1) {
			points[suggestion] += len(remotes)
		}
		if points[suggestion] > points[best] {
			best = suggestion
		}
	}
	return best, err
}

// Health returns nil if a search would be answered.
func (c *client) Health(ctx context.Context) error {
	_, err := c.askAll(ctx, "", request{})
	return err
}

func (c *client) Status(ctx context.Context) (*search.Status, error) {
	remotes, err := c.askAll(ctx, "", request{Status: true})
	if err != nil {
		return nil, err
	}
	var all []*search.Status
	var shards []string
	for _, r := range remotes {
		if r.expect(r.item.Status != nil) {
			all, shards = append(all, r.item.Status), append(shards, r.shard)
		}
	}
	if err := c.judge(ctx, remotes); err != nil {
		return nil, err
	}
	sum := backend.SumStatus(all, func(i int, name string) string { return shards[i] + "/" + name })
	sum.Skipped = append(skippedShards(remotes), sum.Skipped...)
	return sum, nil
}

func (c *client) Shards(ctx context.Context) ([]cluster.Shard, error) {
	ctx, stop := c.withDeadline(ctx)
	defer stop()
	roster, err := c.conn.Roster(ctx)
	shards := make([]cluster.Shard, len(roster))
	var group sync.WaitGroup
	for i, name := range roster {
		group.Go(func() { shards[i] = c.describe(ctx, name) })
	}
	group.Wait()
	return shards, err
}

func (c *client) describe(ctx context.Context, name string) cluster.Shard {
	shard := cluster.Shard{Name: name, Members: []cluster.Member{}}
	members, err := c.conn.Members(ctx, name)
	for _, id := range members {
		r := newRemote(name, c.conn.OpenAt(ctx, name, id), request{Describe: true})
		if r.expect(r.next() && r.item.Member != nil) {
			shard.Members = append(shard.Members, *r.item.Member)
		} else {
			err = r.err
		}
		r.stream.Close()
	}
	if err != nil {
		shard.Problem = err.Error()
	}
	slices.SortFunc(shard.Members, func(a, b cluster.Member) int {
		return slices.Compare([]string{a.Host, a.Directory}, []string{b.Host, b.Directory})
	})
	return shard
}

func (c *client) Remove(ctx context.Context, shard string) error {
	found, err := c.conn.Remove(ctx, shard)
	if err == nil && !found {
		err = fmt.Errorf("the cluster has no shard %q: `sigsearch cluster status` lists those that it has", shard)
	}
	return err
}
