package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// The path that stands for standard input, and its name in the results, as in ripgrep.
const (
	stdinPath = "-"
	stdinName = "<stdin>"
)

// saveStdin copies standard input to a file in a temporary folder, because a search reads a file twice:
// to rank it, and to find its lines.
func saveStdin(ctx context.Context, stdin io.Reader, folder string) (path string, err error) {
	path = filepath.Join(folder, "stdin")
	file, err := os.Create(path)
	if err != nil {
		return "", err
	}
	copied := make(chan error, 1)
	go func() { // a read from a pipe cannot be cancelled
		_, err := io.Copy(file, stdin)
		copied <- err
	}()
	select {
	case err = <-copied:
	case <-ctx.Done():
		err = ctx.Err()
	}
	if err = errors.Join(err, file.Close()); err != nil {
		return "", fmt.Errorf("cannot copy standard input to a temporary file: %w", err)
	}
	return path, nil
}

// stdinHasInput reports whether standard input is a file or a pipe with data. An empty pipe counts if mayFill is set.
func stdinHasInput(mayFill bool) bool {
	info, err := os.Stdin.Stat()
	if err != nil {
		return false
	}
	if info.Mode()&fs.ModeNamedPipe != 0 {
		return mayFill || pipeHasData(info)
	}
	return info.Mode().IsRegular() && info.Size() > 0
}
