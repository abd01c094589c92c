package cli

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/cmd/internal/cluster"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
)

func newClusterCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "cluster",
		Short: "Search the folders of several machines as one",
		Long: `Run a hub, and join it from each machine that has a folder to share. Then search, grep, serve and mcp
take --cluster URL, and answer as one index of all those folders would. Files stay where they are.

The hub is a NATS server, and any other with JetStream will do. Credentials come from the URL, or from
NATS_TOKEN, NATS_USER and NATS_PASSWORD, NATS_CREDS or NATS_NKEY. For TLS, NATS_CA names the file of the hub's
authority, and NATS_CERT and NATS_KEY those of your own certificate.`,
		Example: `  sigsearch cluster hub --data ~/hub &
  sigsearch cluster join --cluster nats://127.0.0.1:4222 --shard notes ~/notes &
  sigsearch search --cluster nats://127.0.0.1:4222 'memory barrier'`,
		Args: cobra.ArbitraryArgs,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				return fmt.Errorf("cluster has no command %q: choose from hub, join, status, remove", args[0])
			}
			return cmd.Help()
		},
	}
	cmd.AddCommand(newHubCommand(), newJoinCommand(), newClusterStatusCommand(), newRemoveCommand())
	return cmd
}

func newHubCommand() *cobra.Command {
	var opts cluster.HubOptions
	cmd := &cobra.Command{
		Use:   "hub",
		Short: "Run the server that connects searches to the shards",
		Long: `Run a NATS server until interrupted. It passes messages on, and stores only the list of shards.

Whoever can connect can read every shard. To listen beyond this machine the hub needs credentials: a token in
NATS_TOKEN, which clients must have there too, or --tls-client-ca.`,
		Example: `  sigsearch cluster hub --data ~/hub
  NATS_TOKEN=$(cat token) sigsearch cluster hub --data ~/hub --listen :4222 --tls-cert hub.pem --tls-key hub.key`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			run := extensionOf(cmd).Cluster.Hub
			if opts.Data == "" {
				return errors.New("the hub needs a folder for its list of shards: give --data DIR")
			} else if run == nil {
				return runCompanion("cluster")
			}
			opts.Token = os.Getenv("NATS_TOKEN")
			opts.Notice = func(message string) { note(cmd.ErrOrStderr(), message) }
			opts.Ready = func(url string) { fmt.Fprintln(cmd.OutOrStdout(), "the hub is at", url) }
			return untilSignal(cmd, func(ctx context.Context) error { return run(ctx, opts) })
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&opts.Listen, "listen", "127.0.0.1:4222",
		"listen on `ADDRESS`: a host and port, or a port on this machine")
	flags.StringVar(&opts.Data, "data", "", "keep the list of shards in the folder `DIR`")
	flags.StringVar(&opts.Cert, "tls-cert", "", "encrypt with the certificate in `FILE`")
	flags.StringVar(&opts.Key, "tls-key", "", "read the private key of --tls-cert from `FILE`")
	flags.StringVar(&opts.ClientCA, "tls-client-ca", "",
		"let in only clients with a certificate from the authority in `FILE`")
	return cmd
}

func newJoinCommand() *cobra.Command {
	var flags updateFlags
	var opts cluster.JoinOptions
	cmd := &cobra.Command{
		Use:   "join --cluster URL --shard NAME DIR",
		Short: "Index, watch and serve a folder as a shard",
		Long: `Create or update the index of DIR, keep it current as watch does, and answer the cluster's searches until
interrupted. Its files appear as NAME/path. It takes the settings of index, and serves only the files that those
include. It follows no symbolic link.

Members with the same NAME are replicas, and should have the same files: any one of them answers. The shard stays on
the hub's list when they stop, so that searches know that it is missing.`,
		Example:           `  sigsearch cluster join --cluster nats://127.0.0.1:4222 --shard notes ~/notes`,
		ValidArgsFunction: completeDirs,
		RunE: func(cmd *cobra.Command, args []string) error {
			join := extensionOf(cmd).Cluster.Join
			switch {
			case len(args) != 1 || opts.URL == "" || opts.Shard == "":
				return errors.New("join takes a hub, a name and one folder: sigsearch cluster " + cmd.Use)
			case flags.given.Follow:
				return errors.New("a member follows no symbolic links, which might lead out of its folder: " +
					"leave out --follow, and join their targets as shards of their own")
			case join == nil:
				return runCompanion("cluster")
			}
			dir, update, err := flags.prepare(args)
			if err != nil {
				return err
			}
			stdout, stderr := cmd.OutOrStdout(), cmd.ErrOrStderr()
			opts.Dir, opts.Release = dir, version()
			opts.Watch = remembering(reportingWatch(update, stdout, stderr), stderr, dir)
			opts.Ready = func() { fmt.Fprintf(stdout, "serving %s as shard %s\n", termtext.Safe(dir), opts.Shard) }
			return untilSignal(cmd, func(ctx context.Context) error { return join(ctx, opts) })
		},
	}
	cmd.Flags().StringVar(&opts.URL, "cluster", "", hubUsage)
	cmd.Flags().StringVar(&opts.Shard, "shard", "", "serve the folder under this `NAME`")
	flags.register(cmd)
	cmd.Flags().Lookup("follow").Hidden = true
	return cmd
}

func newRemoveCommand() *cobra.Command {
	var flags clusterFlags
	cmd := &cobra.Command{
		Use:   "remove --cluster URL NAME",
		Short: "Remove a shard from the cluster",
		Long: `Remove the shard NAME from the cluster, so that searches no longer ask for it. Those of its members that
are running stop. Its files and its index stay as they are, and joining again puts it back.`,
		Example: `  sigsearch cluster remove --cluster nats://127.0.0.1:4222 notes`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 {
				return errors.New("remove takes the name of one shard: `sigsearch cluster status` lists them")
			}
			client, err := flags.dial(cmd)
			if err != nil {
				return err
			}
			defer client.Close()
			return client.Remove(cmd.Context(), args[0])
		},
	}
	flags.registerHub(cmd)
	return cmd
}
