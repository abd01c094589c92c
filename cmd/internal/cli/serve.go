package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/sigsearch/sigsearch/cmd/internal/backend"
	"github.com/sigsearch/sigsearch/cmd/internal/server"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
)

func newServeCommand() *cobra.Command {
	var flags updateFlags
	var opts server.Options
	var everywhere bool
	var shards clusterFlags
	cmd := &cobra.Command{
		Use:   "serve [DIR]",
		Short: "Keep the index current, and serve a search page and a JSON API",
		Long: `Create or update the index of DIR, keep it current as watch does, and serve a
search page and a JSON API until interrupted. /api/openapi.json describes the API.
It takes the settings of index.

Whoever can reach the server can read the indexed files. To listen beyond this
machine it needs a token, which callers send as "Authorization: Bearer TOKEN".`,
		Example: `  sigsearch serve ~/notes
  curl 'http://127.0.0.1:7700/api/search?q=memory+barrier'
  SIGSEARCH_TOKEN=$(cat ~/.sigsearch-token) sigsearch serve --listen :7700`,
		Args:              optionalDir,
		ValidArgsFunction: completeDirs,
		RunE: func(cmd *cobra.Command, args []string) error {
			if opts.Timeout <= 0 {
				return errors.New("--timeout must be above zero: give a time such as 30s")
			}
			open := flags.openFolder
			if everywhere {
				open = flags.openEverywhere
			}
			notWith := append(settingNames(), "everywhere", "memory")
			if wanted, err := shards.wanted(cmd, []string{"partial"}, notWith); err != nil {
				return err
			} else if wanted {
				open = shards.open
			}
			answers, name, err := open(cmd, args)
			if err != nil {
				return err
			}
			defer answers.Close()
			return runServe(cmd, answers, name, opts)
		},
	}
	cmd.Flags().StringVar(&opts.Listen, "listen", "127.0.0.1:7700",
		"listen on `ADDRESS`: a host and port, or a port on this machine")
	cmd.Flags().StringVar(&opts.Token, "token", "",
		"answer only callers who send `TOKEN` (default $SIGSEARCH_TOKEN, which other users cannot see)")
	cmd.Flags().StringSliceVar(&opts.Hosts, "allow-host", nil,
		"also answer to the host `NAME`, as behind a proxy; may be repeated")
	cmd.Flags().DurationVar(&opts.Timeout, "timeout", 30*time.Second, "give up on a request after this `TIME`")
	cmd.Flags().BoolVar(&everywhere, "everywhere", false, "watch and serve every folder that you have indexed")
	shards.register(cmd, "serve the shards of the hub at `URL`, and no folder of this machine")
	flags.register(cmd)
	return cmd
}

// openFolder returns the backend of DIR, and what to call it.
func (f *updateFlags) openFolder(cmd *cobra.Command, args []string) (backend.Backend, string, error) {
	dir, update, err := f.prepare(args)
	if err != nil {
		return nil, "", err
	}
	watch := remembering(reportingWatch(update, cmd.OutOrStdout(), cmd.ErrOrStderr()), cmd.ErrOrStderr(), dir)
	folder, err := backend.OpenFolder(dir, backend.FolderOptions{WatchOptions: watch})
	return folder, dir, err
}

// settingNames returns the flags that are about the index of one folder.
func settingNames() (names []string) {
	folderFlags := &cobra.Command{}
	new(updateFlags).register(folderFlags)
	folderFlags.Flags().VisitAll(func(flag *pflag.Flag) {
		if flag.Name != "memory" {
			names = append(names, flag.Name)
		}
	})
	return names
}

// openEverywhere is openFolder for --everywhere.
func (f *updateFlags) openEverywhere(cmd *cobra.Command, args []string) (backend.Backend, string, error) {
	if err := refuseBesideEverywhere(cmd, args, settingNames()...); err != nil {
		return nil, "", err
	}
	limitMemory(int64(f.memory))
	notice := func(message string) { note(cmd.ErrOrStderr(), message) }
	everywhere, err := backend.OpenEverywhere(int64(f.memory), notice)
	return everywhere, "all your folders", err
}

func runServe(cmd *cobra.Command, answers backend.Backend, name string, opts server.Options) error {
	opts.Token = cmp.Or(opts.Token, os.Getenv("SIGSEARCH_TOKEN"))
	opts.Notice = func(message string) { note(cmd.ErrOrStderr(), message) }
	opts.Ready = func(url string) {
		fmt.Fprintf(cmd.OutOrStdout(), "serving %s at %s\n", termtext.Safe(name), url)
	}
	return untilSignal(cmd, func(ctx context.Context) error { return server.Run(ctx, answers, opts) })
}
