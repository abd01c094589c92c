package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/search"
)

// optionalDir accepts the [DIR] of a command.
func optionalDir(cmd *cobra.Command, args []string) error {
	if len(args) > 1 {
		return fmt.Errorf("%s takes one directory, not %d: run it once for each", cmd.Name(), len(args))
	}
	return nil
}

func dirOf(args []string) string {
	if len(args) == 0 {
		return "."
	}
	return args[0]
}

func completeDirs(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	return nil, cobra.ShellCompDirectiveFilterDirs
}

// indexFlag is the --index of every command that uses an index.
type indexFlag string

func (f *indexFlag) register(cmd *cobra.Command) {
	cmd.Flags().StringVar((*string)(f), "index", "",
		"the index is in the folder `PATH` (default $SIGSEARCH_INDEX, or DIR/.sigsearch)")
}

func (f indexFlag) path() string { return cmp.Or(string(f), os.Getenv("SIGSEARCH_INDEX")) }

func (f indexFlag) open(path string) (*search.Index, error) {
	return search.Open(path, search.OpenOptions{IndexPath: f.path()})
}

// dirToUpdate returns DIR, or without one the root of the index around the
// current folder.
func (f indexFlag) dirToUpdate(args []string) (string, error) {
	if len(args) > 0 {
		return args[0], nil
	}
	index, err := f.open(".")
	if err != nil {
		return "", err
	}
	defer index.Close()
	return index.Root(), nil
}

// A choice is a flag with a fixed set of values.
type choice[T ~string] struct {
	value   *T
	allowed []T
}

// choiceVar adds such a flag, with completion. The first value is the default.
func choiceVar[T ~string](cmd *cobra.Command, value *T, name, usage string, allowed ...T) {
	*value = allowed[0]
	cmd.Flags().Var(choice[T]{value, allowed}, name, usage+": "+strings.Join(asStrings(allowed), ", "))
	completeFlag(cmd, name, allowed...)
}

func (c choice[T]) String() string { return string(*c.value) }
func (c choice[T]) Type() string   { return "NAME" }

func (c choice[T]) Set(value string) error {
	if !slices.Contains(c.allowed, T(value)) {
		return errors.New("choose from " + strings.Join(asStrings(c.allowed), ", "))
	}
	*c.value = T(value)
	return nil
}

// completeFlag makes the shell offer these values for a flag.
func completeFlag[T ~string](cmd *cobra.Command, name string, values ...T) {
	complete := cobra.FixedCompletions(asStrings(values), cobra.ShellCompDirectiveNoFileComp)
	_ = cmd.RegisterFlagCompletionFunc(name, complete) // it fails only if there is no such flag
}

func asStrings[T ~string](values []T) []string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = string(value)
	}
	return texts
}

// byteSize is a flag such as 512M or 2GB, in powers of 1,024.
type byteSize int64

func (s *byteSize) String() string { return fmt.Sprintf("%dM", *s>>20) }
func (s *byteSize) Type() string   { return "SIZE" }

func (s *byteSize) Set(text string) error {
	number := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(text), "B"), "I")
	scale := 1.0
	if i := strings.IndexAny(number, "KMGT"); i >= 0 && i == len(number)-1 {
		number, scale = number[:i], math.Pow(1024, float64(1+strings.IndexByte("KMGT", number[i])))
	}
	value, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if err != nil || !(value*scale >= 1 && value*scale < 1<<60) {
		return errors.New("write a size such as 512M or 2G")
	}
	*s = byteSize(value * scale)
	return nil
}
