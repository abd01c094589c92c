package cli

import (
	"fmt"
	"io"
	"slices"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/cmd/internal/cluster"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
)

func newClusterStatusCommand() *cobra.Command {
	var flags clusterFlags
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "status --cluster URL",
		Short:   "List the shards and their members",
		Long:    `List each shard of the cluster, with the members that answer. Exit with 2 if a shard has none.`,
		Example: `  sigsearch cluster status --cluster nats://127.0.0.1:4222`,
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			client, err := flags.dial(cmd)
			if err != nil {
				return err
			}
			defer client.Close()
			shards, err := client.Shards(cmd.Context())
			switch {
			case err != nil:
			case asJSON:
				err = printIndented(cmd.OutOrStdout(), shards)
			case len(shards) == 0:
				note(cmd.ErrOrStderr(), "the cluster has no shards; add one with `sigsearch cluster join`")
			default:
				err = printShards(cmd.OutOrStdout(), shards)
			}
			if err != nil {
				return err
			}
			return noteTrouble(cmd.ErrOrStderr(), shards)
		},
	}
	flags.registerHub(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

func printShards(w io.Writer, shards []cluster.Shard) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "shard\tfiles\ttext\tpending\tsearches\tmember")
	for _, shard := range shards {
		if len(shard.Members) == 0 {
			fmt.Fprintf(table, "%s\t-\t-\t-\t-\tnone answers\n", shard.Name)
		}
		for _, m := range shard.Members {
			place := termtext.Safe(m.Host + ":" + m.Directory)
			fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%d\t%s\n", shard.Name, termtext.Number(m.Files),
				termtext.Bytes(m.TextBytes), termtext.Number(m.Pending), m.Searches, place)
		}
	}
	return table.Flush()
}

// noteTrouble says what the user should see to. It returns an error if a search would fail.
func noteTrouble(w io.Writer, shards []cluster.Shard) (failure error) {
	releases := map[string]bool{}
	for _, shard := range shards {
		for _, m := range shard.Members {
			releases[m.Release] = true
		}
		if shard.Problem != "" {
			note(w, shard.Problem)
		}
		if len(shard.Members) == 0 {
			noteError(w, fmt.Errorf("shard %s does not answer: start its member, or retire it with "+
				"`sigsearch cluster remove`", shard.Name))
			failure = errReported
		}
		differs := func(m cluster.Member) bool {
			first := shard.Members[0]
			return m.Pending+first.Pending == 0 && (m.Files != first.Files || m.TextBytes != first.TextBytes)
		}
		if slices.ContainsFunc(shard.Members, differs) {
			note(w, "the replicas of "+shard.Name+" have different files, so answers depend on which is asked")
		}
	}
	if len(releases) > 1 {
		note(w, "the members run different releases, whose scores may not compare; --json shows which")
	}
	return failure
}
