// Command sigsearch-cluster is sigsearch with NATS linked in. sigsearch starts it for the command cluster and the
// flag --cluster, so that no other search pays for loading those libraries.
package main

import (
	"github.com/sigsearch/sigsearch/cmd/internal/cli"
	"github.com/sigsearch/sigsearch/cmd/internal/cluster"
	"github.com/sigsearch/sigsearch/cmd/internal/cluster/hub"
	"github.com/sigsearch/sigsearch/cmd/internal/cluster/shards"
)

func main() {
	cli.Main(cli.Extension{Cluster: cluster.Functions{Dial: shards.Dial, Join: shards.Join, Hub: hub.Run}})
}
