package transport

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// The roster lists the shards that an answer must include. It is one JSON array in a key-value bucket, so that one
// request reads all of it. A shard stays on it while its members are down: that is how a missing one is noticed.
const (
	bucketName = "sigsearch"
	rosterKey  = "shards"
)

// CheckName returns an error unless a shard may have this name, which is part of subjects and of paths.
func CheckName(shard string) error {
	const longest = 64
	isOdd := func(r rune) bool {
		return !unicode.In(r, unicode.Letter, unicode.Mark, unicode.Digit) && !strings.ContainsRune("-_.", r)
	}
	if len(shard) > longest || strings.ContainsFunc(shard, isOdd) || slices.Contains(strings.Split(shard, "."), "") {
		return fmt.Errorf("%q cannot name a shard: use up to %d letters, digits, - and _, with dots only between them",
			shard, longest)
	}
	return nil
}

// Roster returns the names of the shards, sorted.
func (c *Conn) Roster(ctx context.Context) (shards []string, err error) {
	err = c.withBucket(ctx, false, func(ctx context.Context, bucket jetstream.KeyValue) (err error) {
		shards, _, err = readRoster(ctx, bucket)
		return err
	})
	return shards, err
}

// enrol puts a shard on the roster.
func (c *Conn) enrol(ctx context.Context, shard string) error {
	return c.changeRoster(ctx, true, func(shards []string) []string {
		if at, found := slices.BinarySearch(shards, shard); !found {
			return slices.Insert(shards, at, shard)
		}
		return shards
	})
}

// Remove takes a shard off the roster, and tells its members to stop. It reports whether the shard was there.
func (c *Conn) Remove(ctx context.Context, shard string) (found bool, err error) {
	err = c.changeRoster(ctx, false, func(shards []string) []string {
		found = found || slices.Contains(shards, shard)
		return slices.DeleteFunc(shards, func(other string) bool { return other == shard })
	})
	if err != nil || !found {
		return found, err
	}
	c.tell(eachSubject(shard), request{Kind: retire})
	return true, c.nats.FlushTimeout(c.timing.reply)
}

// changeRoster writes only if nobody else has since it read, and otherwise reads again.
func (c *Conn) changeRoster(ctx context.Context, create bool, change func([]string) []string) error {
	return c.withBucket(ctx, create, func(ctx context.Context, bucket jetstream.KeyValue) error {
		for {
			old, revision, err := readRoster(ctx, bucket)
			if err != nil {
				return err
			}
			shards := change(slices.Clone(old))
			if slices.Equal(shards, old) {
				return nil
			}
			value, _ := json.Marshal(shards) // strings always encode
			if _, err = bucket.Update(ctx, rosterKey, value, revision); !errors.Is(err, jetstream.ErrKeyExists) {
				return err
			}
		}
	})
}

var errBadRoster = errors.New("it is no list of names")

func readRoster(ctx context.Context, bucket jetstream.KeyValue) (shards []string, revision uint64, err error) {
	entry, err := bucket.Get(ctx, rosterKey)
	if errors.Is(err, jetstream.ErrKeyNotFound) {
		return nil, 0, nil
	} else if err != nil {
		return nil, 0, err
	}
	isBad := func(shard string) bool { return CheckName(shard) != nil }
	if json.Unmarshal(entry.Value(), &shards) != nil || slices.ContainsFunc(shards, isBad) {
		return nil, 0, errBadRoster
	}
	slices.Sort(shards)
	return slices.Compact(shards), entry.Revision(), nil
}

// withBucket calls do with the roster's bucket, unless there is none and none is to be created. It tries again for as
// long as several servers take to elect a leader.
func (c *Conn) withBucket(ctx context.Context, create bool, do func(context.Context, jetstream.KeyValue) error) error {
	const election = 15 * time.Second
	for started := time.Now(); ; {
		attempt, cancel := context.WithTimeout(ctx, c.timing.reply)
		bucket, err := c.findBucket(attempt, create)
		if err == nil {
			err = do(attempt, bucket)
		}
		cancel()
		if err == nil || !create && errors.Is(err, jetstream.ErrBucketNotFound) {
			return nil
		}
		c.keepBucket(nil) // a hub may have started afresh
		alone := c.nats.ConnectedClusterName() == ""
		isOff := errors.Is(err, jetstream.ErrJetStreamNotEnabled) || errors.Is(err, nats.ErrNoResponders)
		switch waited := time.Since(started); {
		case ctx.Err() != nil:
			return fmt.Errorf("reading the roster from the hub at %s: %w", c.shown, ctx.Err())
		case !c.nats.IsConnected() && waited > c.timing.rollCall:
			return c.noHub()
		case errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount), isOff && alone && bucket == nil:
			return fmt.Errorf("the server at %s has no JetStream for the roster: start it with --jetstream", c.shown)
		case errors.Is(err, errBadRoster), waited > election, alone && waited > c.timing.reply:
			return fmt.Errorf("cannot use the roster at %s, key %s in bucket %s: %v", c.shown, rosterKey, bucketName,
				err.Error())
		}
		sleep(ctx, c.timing.poll)
	}
}

func (c *Conn) keepBucket(bucket jetstream.KeyValue) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.bucket = bucket
}

func (c *Conn) findBucket(ctx context.Context, create bool) (jetstream.KeyValue, error) {
	c.mutex.Lock()
	bucket := c.bucket
	c.mutex.Unlock()
	if bucket != nil {
		return bucket, nil
	}
	streams, err := jetstream.New(c.nats)
	if err != nil {
		return nil, err
	}
	if bucket, err = streams.KeyValue(ctx, bucketName); create && errors.Is(err, jetstream.ErrBucketNotFound) {
		bucket, err = streams.CreateKeyValue(ctx, jetstream.KeyValueConfig{
			Bucket: bucketName, Description: "the shards of a sigsearch cluster", Replicas: c.rosterCopies(),
			MaxBytes: 1 << 20, // some accounts demand a limit
		})
	}
	if err != nil {
		return nil, err
	}
	c.keepBucket(bucket)
	return bucket, nil
}

// rosterCopies returns how many servers should keep the roster. It is never left to one of several, whose loss would
// stop every search. With fewer than three the bucket must be made by hand.
func (c *Conn) rosterCopies() int {
	if c.nats.ConnectedClusterName() == "" {
		return 1
	}
	return 3
}
