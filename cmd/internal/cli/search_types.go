package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/internal/files/filetype"
	"github.com/sigsearch/sigsearch/search"
)

// A typeFlag is -t or -T. Both add to search.Options.Types.
type typeFlag struct {
	types  *[]string
	prefix string // "!" for -T
}

func (f typeFlag) String() string { return "" }
func (f typeFlag) Type() string   { return "TYPE" }

func (f typeFlag) Set(name string) error {
	*f.types = append(*f.types, f.prefix+name)
	_, err := filetype.NewFilter([]string{f.prefix + name})
	return err
}

func completeTypes(*cobra.Command, []string, string) (names []string, _ cobra.ShellCompDirective) {
	for _, t := range search.FileTypes() {
		names = append(names, t.Name)
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

func printTypes(w io.Writer) error {
	for _, t := range search.FileTypes() {
		if _, err := fmt.Fprintf(w, "%s: %s\n", t.Name, strings.Join(t.Globs, ", ")); err != nil {
			return err
		}
	}
	return nil
}
