// Package suggest rewrites a search command that failed or misled into one that works, for the notes on
// standard error. Each note ends with the command, ready to paste.
package suggest

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"runtime"
	"slices"
	"strings"
	"unicode"

	"github.com/spf13/pflag"
)

// A Command is the command line of a search.
type Command struct {
	flags []flag
	args  []string // the query, and then the paths
}

// A flag is one flag of a command line, with its value as typed.
type flag struct {
	*pflag.Flag
	value string
}

// Parse reads the arguments of a search, which may have ripgrep's flags beside the known ones. It sets no flag.
func Parse(known *pflag.FlagSet, args []string) (c Command, err error) {
	all := withRipgrepFlags(known)
	all.SetOutput(io.Discard)
	err = all.ParseAll(args, func(f *pflag.Flag, value string) error {
		c.flags = append(c.flags, flag{f, value})
		return nil
	})
	c.args = all.Args()
	return c, err
}

func switchNamed(name string) flag { return flag{&pflag.Flag{Name: name, NoOptDefVal: "true"}, "true"} }

func (f flag) String() string {
	if f.Shorthand != "" {
		return "-" + f.Shorthand
	}
	return "--" + f.Name
}

// HasQuery reports whether the command has any argument that is no flag.
func (c Command) HasQuery() bool { return len(c.args) > 0 }

// With returns the command with more switches, by their long names.
func (c Command) With(names ...string) Command {
	c.flags = slices.Clone(c.flags)
	for _, name := range names {
		if !c.has(name) {
			c.flags = append(c.flags, switchNamed(name))
		}
	}
	return c
}

// WithPath returns the command with one more path.
func (c Command) WithPath(path string) Command {
	c.args = append(slices.Clip(c.args), path)
	return c
}

func (c Command) withQuery(query string) Command {
	c.args = append([]string{query}, c.args[1:]...)
	return c
}

func (c Command) without(unwanted func(flag) bool) Command {
	c.flags = slices.DeleteFunc(slices.Clone(c.flags), unwanted)
	return c
}

func (c Command) has(name string) bool {
	return slices.ContainsFunc(c.flags, func(f flag) bool { return f.Name == name })
}

// IsStrayWord reports whether a path is more likely a word of a query that was not quoted.
func IsStrayWord(path string) bool {
	_, err := os.Lstat(path)
	return errors.Is(err, fs.ErrNotExist) && path != "-" && !strings.ContainsAny(path, `/\`)
}

// Quoted returns the command with its arguments, up to the last stray word, joined into one query.
func (c Command) Quoted() Command {
	for i := len(c.args) - 1; i > 0; i-- {
		if IsStrayWord(c.args[i]) {
			c.args = append([]string{strings.Join(c.args[:i+1], " ")}, c.args[i+1:]...)
			break
		}
	}
	return c
}

// String returns the command as it is typed in a shell.
func (c Command) String() string { return c.format("sigsearch search") }

func (c Command) format(program string) string {
	var words []string
	for _, f := range c.flags {
		switch f.NoOptDefVal {
		case "":
			words = append(words, f.String(), f.value)
		case f.value:
			words = append(words, f.String())
		default:
			words = append(words, "--"+f.Name+"="+f.value)
		}
	}
	if slices.ContainsFunc(c.args, func(arg string) bool { return strings.HasPrefix(arg, "-") && arg != "-" }) {
		words = append(words, "--")
	}
	return ShellLine(program, append(words, c.args...))
}

// ShellLine returns a command line, with the arguments quoted where a shell needs that.
func ShellLine(program string, args []string) string {
	special := func(r rune) bool {
		return !unicode.In(r, unicode.Letter, unicode.Number) && !strings.ContainsRune("-_./:,+@", r)
	}
	line := []string{program}
	for _, arg := range args {
		switch {
		case arg != "" && !strings.ContainsFunc(arg, special):
		case runtime.GOOS == "windows":
			arg = `"` + strings.ReplaceAll(arg, `"`, `""`) + `"`
		default:
			arg = "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
		}
		line = append(line, arg)
	}
	return strings.Join(line, " ")
}
