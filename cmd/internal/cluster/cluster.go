// Package cluster says what the commands need of a cluster. It links no NATS: the packages below it do, and only
// the companion programs import those.
//
//	hub         an embedded NATS server
//	shards      a member, which answers for one folder, and the client, which merges the answers of all
//	transport   the connection, the roster and streams
package cluster

import (
	"context"
	"strings"
	"time"

	"github.com/sigsearch/sigsearch/cmd/internal/backend"
	"github.com/sigsearch/sigsearch/cmd/internal/printer"
	"github.com/sigsearch/sigsearch/internal/files/filetype"
	"github.com/sigsearch/sigsearch/internal/retrieve/grep"
	"github.com/sigsearch/sigsearch/internal/retrieve/regex"
	"github.com/sigsearch/sigsearch/search"
)

// Options say how to search a cluster.
type Options struct {
	URL string // of a NATS server, or of several, divided by commas
	// Partial answers without the shards that do not. Each is then among the skipped files: see [SkippedShard].
	Partial bool
	// Timeout limits each call whose context has no deadline.
	Timeout time.Duration
	// Notice, if set, is told when the hub goes and comes back.
	Notice func(message string)
}

// A Client searches a cluster as if it were one folder, with a subfolder for each shard. Unlike other backends it
// takes Options.Paths, such as NAME or NAME/docs.
type Client interface {
	backend.Backend
	// PrintGrep is the command grep. It returns the shards that it left out under [Options.Partial].
	PrintGrep(ctx context.Context, g *Grep) (_ grep.Report, missing []search.Skipped, _ error)
	// Shards asks every member of every shard on the roster how it is.
	Shards(ctx context.Context) ([]Shard, error)
	// Remove takes a shard off the roster, and stops its members.
	Remove(ctx context.Context, shard string) error
}

const missingShard = "the shard gave no whole answer: "

// SkippedShard returns what stands for a shard that a partial answer lacks.
func SkippedShard(name string, cause error) search.Skipped {
	return search.Skipped{Name: name, Reason: missingShard + cause.Error(), Fault: true}
}

// MissingShard returns a sentence about what was skipped, if that is a [SkippedShard], and otherwise "".
func MissingShard(skipped search.Skipped) string {
	if cause, isShard := strings.CutPrefix(skipped.Reason, missingShard); isShard {
		return "this answer is partial, since it lacks shard " + skipped.Name + ": " + cause
	}
	return ""
}

// A Grep is one run of the command grep. Each member formats its own output, so that only that travels: a count
// in place of the lines counted.
type Grep struct {
	Patterns []string // none if files are only listed
	Syntax   regex.Options
	Search   *grep.Options
	Print    *printer.Grep
	// These are what the KnownTypes and IgnoreRules of Search were made from.
	Types       []filetype.Type
	IgnoreFiles []string
}

// A Shard is a name on the roster, with those of its members that answer.
type Shard struct {
	Name    string   `json:"name"`
	Members []Member `json:"members"`
	Problem string   `json:"problem,omitempty"` // why one did not answer
}

// A Member is a process that serves a shard.
type Member struct {
	Host      string `json:"host"`
	Directory string `json:"directory"`
	Release   string `json:"release"`
	Files     int    `json:"files"`
	TextBytes int64  `json:"text_bytes"`
	Pending   int    `json:"pending_files"` // files that differ from its index, and so are read by each search
	Searches  int    `json:"searches"`      // running now
}

// JoinOptions say what a member serves. All the functions must be set.
type JoinOptions struct {
	URL, Shard, Dir string
	Release         string // of this program
	Watch           search.WatchOptions
	Ready           func() // is called once the shard is on the roster
}

// HubOptions configure a hub. All the functions must be set.
type HubOptions struct {
	Listen string // host and port, or a port on this machine
	Data   string // the folder of the roster
	// A client must send the Token, if that is set, and have a certificate from the authority ClientCA, if that is.
	Token               string
	Cert, Key, ClientCA string // files
	Notice              func(message string)
	Ready               func(url string)
}

// Functions are what a companion program links in. Each runs until its context ends, except Dial.
type Functions struct {
	Dial func(Options) (Client, error)
	Join func(context.Context, JoinOptions) error
	Hub  func(context.Context, HubOptions) error
}
