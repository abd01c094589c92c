//go:build man

package cli

import (
	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
)

// addManCommand is behind a build tag because its Markdown library would slow every start.
func addManCommand(root *cobra.Command) {
	root.DisableAutoGenTag = true
	root.AddCommand(&cobra.Command{
		Use:    "man DIR",
		Hidden: true,
		Args:   cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			header := &doc.GenManHeader{Source: "sigsearch " + version(), Manual: "sigsearch"}
			return doc.GenManTree(root, header, args[0])
		},
	})
}
