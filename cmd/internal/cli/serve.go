package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/cmd/internal/backend"
	"github.com/sigsearch/sigsearch/cmd/internal/server"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
)

func newServeCommand() *cobra.Command {
	var flags updateFlags
	var opts server.Options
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
		RunE:              func(cmd *cobra.Command, args []string) error { return runServe(cmd, &flags, opts, args) },
	}
	cmd.Flags().StringVar(&opts.Listen, "listen", "127.0.0.1:7700",
		"listen on `ADDRESS`: a host and port, or a port on this machine")
	cmd.Flags().StringVar(&opts.Token, "token", "",
		"answer only callers who send `TOKEN` (default $SIGSEARCH_TOKEN, which other users cannot see)")
	cmd.Flags().StringSliceVar(&opts.Hosts, "allow-host", nil,
		"also answer to the host `NAME`, as behind a proxy; may be repeated")
	cmd.Flags().DurationVar(&opts.Timeout, "timeout", 30*time.Second, "give up on a request after this `TIME`")
	flags.register(cmd)
	return cmd
}

func runServe(cmd *cobra.Command, flags *updateFlags, opts server.Options, args []string) error {
	if opts.Timeout <= 0 {
		return errors.New("--timeout leaves no time: give one such as 30s")
	}
	dir, update, err := flags.prepare(args)
	if err != nil {
		return err
	}
	opts.Token = cmp.Or(opts.Token, os.Getenv("SIGSEARCH_TOKEN"))
	watch := reportingWatch(update, cmd.OutOrStdout(), cmd.ErrOrStderr())
	answers, err := backend.OpenFolder(dir, backend.FolderOptions{WatchOptions: watch})
	if err != nil {
		return err
	}
	defer answers.Close()
	opts.Notice = watch.Notice
	opts.Ready = func(url string) {
		fmt.Fprintf(cmd.OutOrStdout(), "serving %s at %s\n", termtext.Safe(dir), url)
	}
	return untilSignal(cmd, func(ctx context.Context) error { return server.Run(ctx, answers, opts) })
}
