//go:build man

package cli

import (
	"os"
	"path/filepath"

	"github.com/spf13/cobra"
)

// addManCommand adds the command with which a release writes its man pages. Users' programs are built without it.
func addManCommand(root *cobra.Command) {
	root.AddCommand(&cobra.Command{
		Use:    "man DIR",
		Hidden: true,
		Args:   cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			for cmd := range documentedCommands(root) {
				path := filepath.Join(args[0], manName(cmd)+".1")
				if err := os.WriteFile(path, []byte(manPage(cmd)), 0o644); err != nil {
					return err
				}
			}
			return nil
		},
	})
}
