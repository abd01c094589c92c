package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/cmd/internal/printer"
	"github.com/sigsearch/sigsearch/internal/files/filetype"
	"github.com/sigsearch/sigsearch/internal/files/ignore"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/retrieve/grep"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
)

// apply makes the flags take effect, first those of ripgrep's configuration file. It returns all the arguments.
func (f *grepFlags) apply(args []string, stderr io.Writer) ([]string, error) {
	if path := os.Getenv("RIPGREP_CONFIG_PATH"); path != "" && !f.set.Changed("no-config") {
		typed := f.noted
		f.noted = nil
		if err := f.set.Parse(readGrepConfig(path, stderr)); err != nil {
			return nil, fmt.Errorf("%w, in %s; change that file, or give --no-config", err, path)
		}
		f.noted, args = append(f.noted, typed...), slices.Concat(f.set.Args(), args)
	}
	for _, flag := range f.noted {
		if err := flag.apply(flag.value); err != nil {
			return nil, fmt.Errorf("--%s: %w", flag.name, err)
		}
	}
	return args, nil
}

// readGrepConfig returns the arguments in a configuration file, which has one on each line.
func readGrepConfig(path string, stderr io.Writer) (args []string) {
	content, err := os.ReadFile(path)
	if err != nil {
		note(stderr, fmt.Sprintf("cannot read %s, which RIPGREP_CONFIG_PATH names: %s", path, walk.Cause(err)))
	}
	for line := range strings.Lines(string(content)) {
		if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
			args = append(args, line)
		}
	}
	return args
}

// readPatterns returns the patterns, and the arguments that are paths.
func (f *grepFlags) readPatterns(args []string, stdin io.Reader) (patterns, paths []string, err error) {
	switch {
	case f.files:
		return nil, args, nil
	case f.patterns == nil && f.patternFiles == nil && len(args) == 0:
		return nil, nil, errors.New("the pattern is missing: try `sigsearch grep 'some.*text'`")
	case f.patterns == nil && f.patternFiles == nil:
		return args[:1], args[1:], nil
	}
	patterns = f.patterns
	for _, path := range f.patternFiles {
		var content []byte
		if path == stdinPath {
			content, err = io.ReadAll(stdin)
		} else {
			content, err = os.ReadFile(path)
		}
		if err != nil {
			return nil, nil, fmt.Errorf("cannot read patterns from %s: %s", path, walk.Cause(err))
		}
		for line := range strings.Lines(string(content)) {
			patterns = append(patterns, strings.TrimSuffix(strings.TrimSuffix(line, "\n"), "\r"))
		}
	}
	return patterns, args, nil
}

// fileTypes returns ripgrep's types, with the changes that the flags make.
func (f *grepFlags) fileTypes() (types []filetype.Type, err error) {
	isCleared := func(t filetype.Type) bool { return slices.Contains(f.typeClears, t.Name) }
	types = slices.DeleteFunc(filetype.Ripgreps(), isCleared)
	for _, definition := range f.typeDefinitions {
		if types, err = filetype.Define(types, definition); err != nil {
			return nil, err
		}
	}
	return types, nil
}

// settleSearch completes f.search, apart from the pattern.
func (f *grepFlags) settleSearch(paths []string, stderr io.Writer) error {
	s := &f.search
	s.Paths, s.IndexPath, s.CRLF, s.NullData = paths, f.index.path(), f.pattern.CRLF, f.pattern.NullData
	isUnplaced := len(paths)+len(s.Roots) == 0 && f.client == nil
	if isUnplaced && !f.files && !slices.Contains(f.patternFiles, stdinPath) && stdinIsRedirected() {
		s.Paths = []string{grep.Stdin}
	}
	s.NoIgnore, s.Hidden = s.NoIgnore || f.unrestricted > 0, s.Hidden || f.unrestricted > 1
	s.Binary = s.Binary || f.unrestricted > 2
	if info, err := os.Stdout.Stat(); err == nil && info.Mode().IsRegular() {
		s.Output = info
	}
	if f.context != nil {
		s.Before, s.After = *f.context, *f.context
	}
	if f.maxCount != nil {
		s.MaxCount = *f.maxCount
	}
	if f.globsInAnyCase {
		s.Globs, s.AnyCaseGlobs = nil, append(s.Globs, s.AnyCaseGlobs...)
	}
	if len(f.ignoreFiles) > 0 && !f.noIgnoreFiles {
		s.IgnoreRules = &ignore.List{}
		for _, path := range f.ignoreFiles {
			content, err := os.ReadFile(path)
			f.ignoreTexts = append(f.ignoreTexts, string(content))
			if s.IgnoreRules.AddFile(string(content)); err != nil && !f.noMessages {
				note(stderr, path+": "+walk.Cause(err))
			}
		}
	}
	if len(s.Types)+len(f.typeDefinitions) == 0 {
		return nil
	}
	types, err := f.fileTypes()
	s.KnownTypes = func() []filetype.Type { return types }
	return err
}

// stdinIsRedirected reports whether standard input is a file, a pipe or a socket, which ripgrep then searches.
func stdinIsRedirected() bool {
	info, err := os.Stdin.Stat()
	return err == nil && (info.Mode().IsRegular() || info.Mode()&(fs.ModeNamedPipe|fs.ModeSocket) != 0)
}

// settlePrinter completes f.print, and tells f.search what that needs.
func (f *grepFlags) settlePrinter(out io.Writer) (err error) {
	s, p := &f.search, &f.print
	if p.Format, err = f.format(); err != nil {
		return err
	}
	chosen := func(flag *bool, otherwise bool) bool { return flag != nil && *flag || flag == nil && otherwise }
	onTerminal, onlyStdin := termtext.Width(out) > 0, slices.Equal(s.Paths, []string{grep.Stdin})
	onePath := len(s.Paths) == 1 && f.client == nil && (onlyStdin || !isFolder(s.Paths[0]))

	p.Out, p.Search = out, s
	p.Sequential = onePath || s.Workers == 1 || s.Order.By != grep.Unsorted
	p.WithPath = chosen(f.withPath, p.PerMatch || !onePath)
	p.Heading = chosen(f.heading, onTerminal || f.pretty) && !p.PerMatch
	p.Column = chosen(f.column, p.PerMatch)
	numbered := onTerminal && !onlyStdin || chosen(f.column, false) || f.pretty || p.PerMatch || f.json
	if s.LineNumbers = chosen(f.lineNumbers, numbered); !p.ShowsLines() {
		s.LineNumbers, s.Before, s.After, s.Passthru = false, 0, 0, false
	}
	s.EveryFile = p.Stats || p.IncludeZero || p.Format == printer.GrepNotMatching

	palette, err := printer.NewPalette(f.colours)
	term := os.Getenv("TERM")
	_, noColour := os.LookupEnv("NO_COLOR")
	canColour := !noColour && term != "dumb" && (term != "" || runtime.GOOS == "windows")
	if f.colour == "always" || f.colour == "ansi" || f.colour == "auto" && (onTerminal || f.pretty) && canColour {
		p.Palette = palette
	}
	return err
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func (f *grepFlags) format() (printer.GrepFormat, error) {
	switch {
	case f.json && (f.files || f.counts+f.paths != 0):
		return 0, errors.New("--json cannot be combined with -c, -l or --files: give one of them")
	case f.json && !f.print.Quiet:
		return printer.GrepJSON, nil
	case f.files:
		return printer.GrepPaths, nil
	case f.counts == printer.GrepMatchCounts && f.search.Invert:
		return printer.GrepCounts, nil
	case f.counts != 0 && f.print.OnlyMatching:
		return printer.GrepMatchCounts, nil
	}
	return cmp.Or(f.counts, f.paths), nil
}
