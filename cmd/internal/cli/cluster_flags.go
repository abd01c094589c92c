package cli

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/cmd/internal/cluster"
	"github.com/sigsearch/sigsearch/search"
)

const (
	hubUsage       = "the hub is the NATS server at `URL`; separate several with commas"
	clusterUsage   = "search the shards of the hub at `URL`; a PATH then starts with a shard's name"
	partialUsage   = "with --cluster, leave out the shards that do not answer, and name them"
	timeoutUsage   = "with --cluster, give up after this `TIME`"
	defaultTimeout = time.Minute
)

// clusterFlags are the flags of every command that asks a cluster.
type clusterFlags struct{ cluster.Options }

// register adds --cluster and --partial.
func (f *clusterFlags) register(cmd *cobra.Command, usage string) {
	f.Timeout = defaultTimeout
	cmd.Flags().StringVar(&f.URL, "cluster", "", usage)
	cmd.Flags().BoolVar(&f.Partial, "partial", false, partialUsage)
}

// registerHub is register for a command that does not search.
func (f *clusterFlags) registerHub(cmd *cobra.Command) {
	f.Timeout = defaultTimeout
	cmd.Flags().StringVar(&f.URL, "cluster", "", hubUsage)
}

// wanted reports whether the command is to ask a cluster. It refuses the flags that only make sense with one,
// and those that make none.
func (f *clusterFlags) wanted(cmd *cobra.Command, onlyWith, notWith []string) (bool, error) {
	changed := cmd.Flags().Changed
	wanted := changed("cluster")
	if i := slices.IndexFunc(onlyWith, changed); i >= 0 && !wanted {
		return false, fmt.Errorf("--%s is only for a cluster: give --cluster URL too", onlyWith[i])
	}
	if i := slices.IndexFunc(notWith, changed); i >= 0 && wanted {
		return false, fmt.Errorf("--%s is not for --cluster, whose members keep their own indexes: "+
			"give one or the other", notWith[i])
	}
	return wanted, nil
}

// dial connects to the cluster. In sigsearch itself it starts the companion, and returns only if that fails.
func (f *clusterFlags) dial(cmd *cobra.Command) (cluster.Client, error) {
	dial := extensionOf(cmd).Cluster.Dial
	switch {
	case f.URL == "":
		return nil, errors.New("the hub's URL is missing: give one such as --cluster nats://127.0.0.1:4222")
	case f.Timeout <= 0:
		return nil, errors.New("--timeout must be above zero: give a time such as 30s")
	case dial == nil:
		return nil, runCompanion("cluster")
	}
	return dial(f.Options)
}

// runWith dials, and runs a command so that Ctrl-C lets it cancel the members' work.
func (f *clusterFlags) runWith(cmd *cobra.Command, run func(cluster.Client) error) error {
	client, err := f.dial(cmd)
	if err != nil {
		return err
	}
	defer client.Close()
	return withInterrupt(func(*cobra.Command, []string) error { return run(client) })(cmd, nil)
}

// noteMissing names the shards that --partial has left out, and returns what else was skipped.
func noteMissing(w io.Writer, skipped []search.Skipped) []search.Skipped {
	for len(skipped) > 0 && cluster.MissingShard(skipped[0]) != "" {
		note(w, cluster.MissingShard(skipped[0]))
		skipped = skipped[1:]
	}
	return skipped
}

// registerCluster adds the same flags to grep, which parses in its own way.
func (f *grepFlags) registerCluster() {
	f.cluster.Timeout = defaultTimeout
	f.text("cluster URL", clusterUsage, func(url string) { f.cluster.URL = url })
	f.toggle("partial", partialUsage, &f.cluster.Partial)
	f.add("timeout TIME", timeoutUsage+" (default 1m)", func(value string) (err error) {
		if f.cluster.Timeout, err = time.ParseDuration(value); err != nil {
			return errors.New("write a time such as 30s or 5m")
		}
		return nil
	})
}
