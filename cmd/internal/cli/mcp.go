package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/cmd/internal/backend"
	"github.com/sigsearch/sigsearch/search"
)

// An MCPSession is what the mcp command has prepared for [Extension.ServeMCP].
type MCPSession struct {
	Backend backend.Backend // not yet running
	Name    string          // of what it searches
	Version string
	Notice  func(message string)
}

func newMCPCommand() *cobra.Command {
	var flags updateFlags
	var shards clusterFlags
	cmd := &cobra.Command{
		Use:   "mcp [DIR]",
		Short: "Let a coding agent search a folder, by the Model Context Protocol",
		Long: `Serve the tools search, grep and read for DIR, on standard input and output. The agent
starts this command, which ends when the agent disconnects. It creates the index and keeps it current,
and takes the settings of index. Nothing outside DIR can be read, nor what the index leaves out.`,
		Example:           `  {"mcpServers": {"sigsearch": {"command": "sigsearch", "args": ["mcp", "/src/app"]}}}`,
		Args:              optionalDir,
		ValidArgsFunction: completeDirs,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			serve := extensionOf(cmd).ServeMCP
			if serve == nil {
				return runCompanion("mcp")
			}
			open := flags.openForAgent
			if wanted, err := shards.wanted(cmd, []string{"partial"}, append(settingNames(), "memory")); err != nil {
				return err
			} else if wanted {
				open = shards.open
			}
			session := MCPSession{Version: version(), Notice: func(message string) { note(cmd.ErrOrStderr(), message) }}
			if session.Backend, session.Name, err = open(cmd, args); err != nil {
				return err
			}
			defer session.Backend.Close()
			return untilSignal(cmd, func(ctx context.Context) error { return serve(ctx, session) })
		},
	}
	shards.register(cmd, "serve the shards of the hub at `URL`, and no folder of this machine")
	flags.register(cmd)
	cmd.Flags().Lookup("follow").Hidden = true
	return cmd
}

// openForAgent returns the backend of DIR, which follows no link, and the absolute path of DIR.
func (f *updateFlags) openForAgent(cmd *cobra.Command, args []string) (backend.Backend, string, error) {
	if f.given.Follow {
		return nil, "", errors.New("mcp follows no link, as that might lead out of DIR: leave out --follow")
	}
	dir, update, err := f.prepare([]string{dirOf(args)}) // and not the folder of an index around it
	if err != nil {
		return nil, "", err
	}
	absolute, err := filepath.Abs(dir)
	if err != nil {
		return nil, "", err
	}
	// Many clients start their servers in one of these, whatever the user is working on.
	if home, _ := os.UserHomeDir(); len(args) == 0 && (absolute == home || absolute == filepath.Dir(absolute)) {
		return nil, "", fmt.Errorf("this would index all of %s: name the folder, as in `sigsearch mcp DIR`", absolute)
	}
	// Standard output belongs to the protocol, and a line for each update would only fill the client's log.
	watch := search.WatchOptions{
		UpdateOptions: update,
		Updated:       func(report search.UpdateReport) { noteRepair(cmd.ErrOrStderr(), report) },
		Notice:        func(message string) { note(cmd.ErrOrStderr(), message) },
	}
	folder, err := backend.OpenFolder(dir, backend.FolderOptions{WatchOptions: watch, NoFollow: true})
	return folder, absolute, err
}
