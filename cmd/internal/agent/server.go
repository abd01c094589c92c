// Package agent offers a backend to coding agents, as the tools search, grep and read of a Model Context Protocol
// server.
//
// The reader of an answer is a language model, which pays for every byte and cannot ask a person. So answers are
// plain text of a bounded size, and each says what to call next if it is not the whole.
package agent

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/sigsearch/sigsearch/cmd/internal/backend"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/search"
)

// stopTimeout is how long the backend may take to stop once the client has gone. An index survives its writer
// being killed.
const stopTimeout = 2 * time.Second

// Options configure [Serve]. All must be set.
type Options struct {
	In      io.ReadCloser
	Out     io.WriteCloser
	Name    string // of what is searched, such as the folder's path
	Version string
	Notice  func(message string) // is told of trouble that ends nothing
}

// Serve runs a backend and answers one client from it, until the client leaves or ctx ends; then it returns nil.
// It does not wait for an index, and goes on without one that cannot be made.
func Serve(ctx context.Context, answers backend.Backend, opts Options) error {
	ctx, cancel := context.WithCancel(ctx)
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		if err := answers.Run(ctx, func() {}); err != nil {
			opts.Notice("answers stay current, but may be slow, as the index is not kept up: " + err.Error())
		}
	}()
	defer func() {
		cancel()
		select {
		case <-stopped:
		case <-time.After(stopTimeout):
		}
	}()
	err := newServer(answers, opts).Run(ctx, &mcp.IOTransport{Reader: opts.In, Writer: opts.Out})
	if ctx.Err() != nil || errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// tools are the tools on one backend.
type tools struct{ backend backend.Backend }

// skippedUnder returns the files at or under a name that an index could not read. A search does not tell of those
// again, but they may be why it found nothing.
func (t tools) skippedUnder(ctx context.Context, under string) []search.Skipped {
	status, err := t.backend.Status(ctx)
	if err != nil { // there is no index yet
		return nil
	}
	return slices.DeleteFunc(status.Skipped, func(file search.Skipped) bool { return !index.Under(under, file.Name) })
}

func newServer(answers backend.Backend, opts Options) *mcp.Server {
	const instructions = "Searches and reads the files of %s, as they are at each call. Start with search for a " +
		"topic or a question, and with grep for exact text or every use of a name; then read the lines around a " +
		"result. Paths are relative and have slashes. Hidden and ignored files and symbolic links cannot be read."
	server := mcp.NewServer(&mcp.Implementation{Name: "sigsearch", Version: opts.Version}, &mcp.ServerOptions{
		Instructions: fmt.Sprintf(instructions, opts.Name),
		Capabilities: &mcp.ServerCapabilities{Tools: &mcp.ToolCapabilities{}},
	})
	t := tools{answers}
	addTool(server, "search", "Search by words", searchDescription, t.search)
	addTool(server, "grep", "Search by regular expression", grepDescription, t.grep)
	addTool(server, "read", "Read lines of a file", readDescription, t.read)
	server.AddReceivingMiddleware(limitErrors)
	return server
}

// addTool adds a read-only tool. The fields of In, with their tags, are its arguments.
func addTool[In any](
	server *mcp.Server, name, title, description string, call func(context.Context, In) (string, error),
) {
	tool := &mcp.Tool{Name: name, Title: title, Description: description + sizeNote, Annotations: &mcp.ToolAnnotations{
		ReadOnlyHint: true, IdempotentHint: true, DestructiveHint: new(false), OpenWorldHint: new(false),
	}}
	handle := func(ctx context.Context, _ *mcp.CallToolRequest, in In) (*mcp.CallToolResult, any, error) {
		text, err := call(ctx, in)
		return &mcp.CallToolResult{Content: []mcp.Content{&mcp.TextContent{Text: text}}}, nil, err // no structured copy
	}
	mcp.AddTool(server, tool, handle)
}

// limitErrors cuts the message of a tool error, which may repeat an argument of any size.
func limitErrors(next mcp.MethodHandler) mcp.MethodHandler {
	return func(ctx context.Context, method string, request mcp.Request) (mcp.Result, error) {
		result, err := next(ctx, method, request)
		if called, ok := result.(*mcp.CallToolResult); ok && called != nil && called.IsError {
			for _, content := range called.Content {
				if text, ok := content.(*mcp.TextContent); ok {
					text.Text = shorten(text.Text, maxNoteBytes)
				}
			}
		}
		return result, err
	}
}
