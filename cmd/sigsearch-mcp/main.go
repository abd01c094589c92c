// Command sigsearch-mcp is `sigsearch mcp`, which starts it. It is a program of its own so that the libraries of
// the Model Context Protocol do not slow the start of every search.
package main

import (
	"context"
	"os"

	"github.com/sigsearch/sigsearch/cmd/internal/agent"
	"github.com/sigsearch/sigsearch/cmd/internal/cli"
	"github.com/sigsearch/sigsearch/cmd/internal/cluster"
	"github.com/sigsearch/sigsearch/cmd/internal/cluster/shards"
)

func main() { cli.Main(cli.Extension{ServeMCP: serve, Cluster: cluster.Functions{Dial: shards.Dial}}) }

func serve(ctx context.Context, s cli.MCPSession) error {
	opts := agent.Options{In: os.Stdin, Out: os.Stdout, Name: s.Name, Version: s.Version, Notice: s.Notice}
	return agent.Serve(ctx, s.Backend, opts)
}
