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
	if shards, ok := c.readDirectly(ctx); ok {
		return shards, nil
	}
	err = c.withBucket(ctx, false, func(ctx context.Context, bucket jetstream.KeyValue) (err error) {
		shards, _, err = readRoster(ctx, bucket)
		return err
	})
	return shards, err
}

// readDirectly asks any server that has a copy of the roster. The library would first ask the bucket's leader about
// it: a further round trip for every search, and seconds of waiting whenever a leader is being elected.
func (c *Conn) readDirectly(ctx context.Context) (shards []string, ok bool) {
	const subject = "$JS.API.DIRECT.GET.KV_" + bucketName + ".$KV." + bucketName + "." + rosterKey
	ctx, stop := context.WithTimeout(ctx, c.timing.first)
	defer stop()
	message, err := c.nats.RequestWithContext(ctx, subject, nil)
	if err == nil {
		shards, err = parseRoster(message.Data) // which is empty if the key is missing or deleted
	}
	return shards, err == nil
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
	return true, opaque(c.nats.FlushTimeout(c.timing.reply))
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
			if revision == 0 {
				_, err = bucket.Create(ctx, rosterKey, value)
			} else {
				_, err = bucket.Update(ctx, rosterKey, value, revision)
			}
			if !errors.Is(err, jetstream.ErrKeyExists) {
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
	shards, err = parseRoster(entry.Value())
	return shards, entry.Revision(), err
}

func parseRoster(value []byte) (shards []string, err error) {
	isBad := func(shard string) bool { return CheckName(shard) != nil }
	if json.Unmarshal(value, &shards) != nil || slices.ContainsFunc(shards, isBad) {
		return nil, errBadRoster
	}
	slices.Sort(shards)
	return slices.Compact(shards), nil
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
		alone := c.nats.ConnectedClusterName() == ""
		isOff := errors.Is(err, jetstream.ErrJetStreamNotEnabled) || errors.Is(err, nats.ErrNoResponders)
		switch waited := time.Since(started); {
		case ctx.Err() != nil:
			return fmt.Errorf("reading the list of shards from the hub at %s: %w", c.shown, ctx.Err())
		case !c.nats.IsConnected() && waited > c.timing.rollCall:
			return &HubError{c.shown}
		case errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount), isOff && alone && bucket == nil:
			return fmt.Errorf("the server at %s has no JetStream for the list of shards: start it with --jetstream",
				c.shown)
		case errors.Is(err, errBadRoster), waited > election, alone && waited > c.timing.reply:
			return fmt.Errorf("cannot use the list of shards at %s: %w; check that its servers are up, and the key "+
				"%s in their key-value bucket %s", c.shown, opaque(err), rosterKey, bucketName)
		}
		sleep(ctx, c.timing.poll)
	}
}

// findBucket returns the roster's bucket. A new one has a copy on three servers, if there are several: were it left to
// one, that one's loss would stop every search. With just two servers it must be made by hand.
func (c *Conn) findBucket(ctx context.Context, create bool) (jetstream.KeyValue, error) {
	streams, err := jetstream.New(c.nats)
	if err != nil {
		return nil, err
	}
	bucket, err := streams.KeyValue(ctx, bucketName)
	if !create || !errors.Is(err, jetstream.ErrBucketNotFound) {
		return bucket, err
	}
	config := jetstream.KeyValueConfig{
		Bucket: bucketName, Description: "the shards of a sigsearch cluster", Replicas: 3,
		MaxBytes: 1 << 20, // some accounts demand a limit
	}
	const notClustered = 10074 // the server's code for "replicas > 1 not supported in non-clustered mode"
	bucket, err = streams.CreateKeyValue(ctx, config)
	if refusal, ok := errors.AsType[*jetstream.APIError](err); ok && refusal.ErrorCode == notClustered {
		config.Replicas = 1
		return streams.CreateKeyValue(ctx, config)
	}
	return bucket, err
}
