//go:build !unix

package cli

import (
	"context"
	"os"
	"os/exec"
	"os/signal"
)

// replaceProcess runs another program on this one's streams, and exits with its status.
func replaceProcess(path string, args []string) error {
	child := exec.CommandContext(context.Background(), path, args...)
	child.Stdin, child.Stdout, child.Stderr = os.Stdin, os.Stdout, os.Stderr
	signal.Notify(make(chan os.Signal, 1), os.Interrupt) // the console sends Ctrl-C to the child too
	if err := child.Run(); child.ProcessState == nil {
		return err
	}
	os.Exit(child.ProcessState.ExitCode())
	return nil
}
