package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/internal/text/termtext"
)

func newCheckCommand() *cobra.Command {
	var where indexFlag
	cmd := &cobra.Command{
		Use:               "check [DIR]",
		Short:             "Read the whole index, and report any damage",
		Long:              "Read the whole index, and test its checksums and its structure. Exit with 2 on any fault.",
		Example:           `  sigsearch check || sigsearch index`,
		Args:              optionalDir,
		ValidArgsFunction: completeDirs,
		RunE: func(cmd *cobra.Command, args []string) error {
			index, err := where.open(dirOf(args))
			if err != nil {
				return err
			}
			defer index.Close()
			if err := index.Check(cmd.Context()); err != nil {
				return err
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "the index of %s is sound\n", termtext.Safe(index.Root()))
			return err
		},
	}
	where.register(cmd)
	return cmd
}
