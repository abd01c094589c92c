package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/eval/peers/internal/results"
	"github.com/sigsearch/sigsearch/eval/peers/internal/workload"
)

const usage = `Benchmarks sigsearch beside its peers, and writes tables, a chart and JSON.
Run it in eval/peers. docs/benchmarks.md describes the method.

  go run .                                    everything, on the Linux source
  go run . -corpus ~/notes                    on any directory
  go run . -sections warm -systems sigsearch,lucene
                                              one part
  go run . -out ../../docs                    replace the figures in the manual
  go run . -out ../../docs -render            only write the page and the chart again

`

type options struct {
	corpus, queryFile, work, out, luceneJars string
	sections                                 []results.Section
	systems, untimed                         []string
	seed                                     uint64
	quick, render                            bool
	// shown are the flags that affect the figures, without local paths, for the page to print.
	shown string
}

func parseOptions(args []string, help io.Writer) (*options, error) {
	o := &options{sections: results.Sections, systems: results.Systems}
	flags := flag.NewFlagSet("peers", flag.ContinueOnError)
	flags.StringVar(&o.corpus, "corpus", workload.Kernel, "kernel, kernel-docs or a `directory`, which is only read")
	flags.Var(subset[results.Section]{&o.sections, results.Sections}, "sections", "the `list` of sections to run")
	flags.Var(subset[string]{&o.systems, results.Systems}, "systems", "the `list` of systems to run")
	flags.Var(subset[string]{&o.untimed, results.Systems}, "untimed",
		"the `list` of systems whose build is not timed, so that an index from an earlier run can serve")
	flags.Uint64Var(&o.seed, "seed", 1, "the seed that queries are drawn with")
	flags.StringVar(&o.queryFile, "queries", "", "a `file` of lines kind<TAB>words; kinds that it lacks are drawn")
	flags.StringVar(&o.work, "work", "", "the `folder` to make the work folder in (default: the user's cache)")
	flags.StringVar(&o.out, "out", "",
		"the `folder` of benchmarks.md and benchmarks.json, whose figures are replaced (default: the work folder)")
	flags.StringVar(&o.luceneJars, "lucene", "/usr/share/java", "the `folder` of Lucene 8's jars")
	flags.BoolVar(&o.quick, "quick", false, "take each time once, cold, to see that all works")
	flags.BoolVar(&o.render, "render", false, "measure nothing, and write the page and the chart from the JSON")
	flags.SetOutput(io.Discard)
	switch err := flags.Parse(args); {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprint(help, usage)
		flags.SetOutput(help)
		flags.PrintDefaults()
		return nil, err
	case err != nil:
		return nil, fmt.Errorf("%w; see -help", err)
	case flags.NArg() > 0:
		return nil, fmt.Errorf("%s is not a flag: name a directory with -corpus", flags.Arg(0))
	}
	o.shown = "-corpus " + filepath.Base(o.corpus)
	flags.Visit(func(f *flag.Flag) {
		switch f.Name {
		case "sections", "systems", "untimed", "seed", "queries":
			o.shown += " -" + f.Name + " " + filepath.Base(f.Value.String())
		}
	})
	if o.quick {
		o.shown += " -quick"
	}
	return o, nil
}

// A subset is a flag that lists some of the allowed names, in any case and order.
type subset[T ~string] struct {
	chosen  *[]T
	allowed []T
}

func (s subset[T]) String() string {
	if s.chosen == nil {
		return ""
	}
	return list(*s.chosen)
}

func (s subset[T]) Set(text string) error {
	names := strings.Split(strings.ToLower(text), ",")
	for _, name := range names {
		if !slices.Contains(strings.Split(list(s.allowed), ","), name) {
			return errors.New("choose from " + list(s.allowed))
		}
	}
	*s.chosen = slices.DeleteFunc(slices.Clone(s.allowed), func(name T) bool {
		return !slices.Contains(names, strings.ToLower(string(name)))
	})
	return nil
}

func list[T ~string](names []T) string {
	texts := make([]string, len(names))
	for i, name := range names {
		texts[i] = strings.ToLower(string(name))
	}
	return strings.Join(texts, ",")
}

// resolve fills in the default folders, and makes all of them absolute.
func (o *options) resolve() (err error) {
	if o.work == "" {
		if o.work, err = os.UserCacheDir(); err != nil {
			return fmt.Errorf("%w: give -work", err)
		}
	}
	corpus, err := filepath.Abs(o.corpus)
	if err != nil {
		return err
	}
	o.work = filepath.Join(o.work, "sigsearch-benchmark", filepath.Base(corpus))
	if o.out == "" {
		o.out = o.work
	}
	for _, path := range []*string{&o.work, &o.out, &o.luceneJars} {
		if *path, err = filepath.Abs(*path); err != nil {
			return err
		}
	}
	return nil
}

// within reports whether a path, which need not exist yet, is a folder or lies under it.
func within(path, dir string) bool {
	for ; path != filepath.Dir(path); path = filepath.Dir(path) {
		if actual, err := filepath.EvalSymlinks(path); err == nil {
			path = actual
			break
		}
	}
	relative, err := filepath.Rel(dir, path)
	return err == nil && filepath.IsLocal(relative)
}
