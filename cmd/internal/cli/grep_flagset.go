package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
)

// A notedFlag is one use of a flag, which has not taken effect yet.
type notedFlag struct {
	*grepFlag
	value string
}

// A grepFlag is the pflag.Value of one flag.
type grepFlag struct {
	owner           *grepFlags
	name, valueName string
	apply           func(value string) error
}

func (f *grepFlag) String() string { return "" }

func (f *grepFlag) Type() string { return cmp.Or(f.valueName, "bool") }

func (f *grepFlag) Set(value string) error {
	if f.valueName == "" && value != "true" {
		return errors.New("it takes no value")
	}
	f.owner.noted = append(f.owner.noted, notedFlag{f, value})
	return nil
}

// add defines a flag from a synopsis such as "g,glob GLOB". Without a usage it is left out of the help.
func (f *grepFlags) add(synopsis, usage string, apply func(value string) error) {
	names, valueName, _ := strings.Cut(synopsis, " ")
	letter, name, hasLetter := strings.Cut(names, ",")
	if !hasLetter {
		letter, name = "", names
	}
	flag := f.set.VarPF(&grepFlag{f, name, valueName, apply}, name, letter, usage)
	if flag.Hidden = usage == ""; valueName == "" {
		flag.NoOptDefVal = "true"
	}
}

// do defines a flag without a value.
func (f *grepFlags) do(synopsis, usage string, apply func()) {
	f.add(synopsis, usage, func(string) error { apply(); return nil })
}

// toggle defines a flag that sets a field, and the flag that undoes it: --no-x for --x, and --x for --no-x.
func (f *grepFlags) toggle(synopsis, usage string, field *bool) {
	f.do(synopsis, usage, func() { *field = true })
	name := synopsis[strings.IndexByte(synopsis, ',')+1:]
	opposite, isNegative := strings.CutPrefix(name, "no-")
	if !isNegative {
		opposite = "no-" + name
	}
	f.do(opposite, "", func() { *field = false })
}

func (f *grepFlags) text(synopsis, usage string, apply func(string)) {
	f.add(synopsis, usage, func(value string) error { apply(value); return nil })
}

func (f *grepFlags) list(synopsis, usage string, field *[]string) {
	f.text(synopsis, usage, func(value string) { *field = append(*field, value) })
}

func (f *grepFlags) number(synopsis, usage string, apply func(int)) {
	f.add(synopsis, usage, func(value string) error {
		n, err := strconv.ParseUint(value, 10, 64)
		if err != nil {
			return fmt.Errorf("%q is no whole number of 0 or more", value)
		}
		apply(int(min(n, math.MaxInt32)))
		return nil
	})
}

func (f *grepFlags) choice(cmd *cobra.Command, name, usage string, apply func(string), allowed ...string) {
	if usage != "" {
		usage += ": " + strings.Join(allowed, ", ")
	}
	f.add(name+" NAME", usage, func(value string) error {
		if !slices.Contains(allowed, value) {
			return fmt.Errorf("%q is not supported; choose from %s", value, strings.Join(allowed, ", "))
		}
		apply(value)
		return nil
	})
	completeFlag(cmd, name, allowed...)
}
