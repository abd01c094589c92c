package cli

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/sigsearch/sigsearch/cmd/internal/suggest"
)

// searchArgs returns the program's arguments without the name of the search command.
func searchArgs() []string {
	args := slices.Clone(os.Args[1:])
	if i := slices.Index(args, "search"); i >= 0 {
		return slices.Delete(args, i, i+1)
	}
	return args
}

// typedSearch returns the running search as the user typed it.
func typedSearch(cmd *cobra.Command) suggest.Command {
	typed, _ := suggest.Parse(cmd.Flags(), searchArgs()) // cobra has parsed the same arguments
	return typed
}

// explainSearchFlags adds a way on to an error in the flags of search.
func explainSearchFlags(cmd *cobra.Command, err error) error {
	if advice := suggest.ForFlags(cmd.Flags(), searchArgs()); advice != "" {
		return advisedError(advice)
	}
	if _, badValue := errors.AsType[*pflag.InvalidValueError](err); badValue {
		return err
	}
	return fmt.Errorf("%w; see `sigsearch search --help`, or put -- before a query that starts with a minus", err)
}

// An advisedError ends with a command, and so is printed with its spaces as they are.
type advisedError string

func (e advisedError) Error() string { return string(e) }

// explainNoCommand replaces the error of arguments that name no command. Most often they are a search.
func explainNoCommand(root *cobra.Command, err error) error {
	args := os.Args[1:]
	search, _, _ := root.Find([]string{"search"})
	problem := fmt.Sprintf("unknown command %q", args[0])
	if strings.HasPrefix(args[0], "-") {
		problem = "the command is missing"
	} else if meant := root.SuggestionsFor(args[0]); slices.Contains(meant, "search") && len(args) > 1 {
		args = args[1:]
	} else if len(meant) > 0 {
		problem += fmt.Sprintf(" (did you mean `sigsearch %s`?)", meant[0])
	}
	if advice := suggest.ForFlags(search.Flags(), args); advice != "" {
		return advisedError(problem + ", and " + advice)
	}
	typed, parseErr := suggest.Parse(search.Flags(), args)
	if parseErr != nil || !typed.HasQuery() {
		return err
	}
	return advisedError(problem + "; to search, try: " + typed.Quoted().String())
}
