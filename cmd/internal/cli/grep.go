package cli

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/cmd/internal/cluster"
	"github.com/sigsearch/sigsearch/internal/retrieve/grep"
	"github.com/sigsearch/sigsearch/internal/retrieve/regex"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
)

func newGrepCommand() *cobra.Command {
	var flags grepFlags
	cmd := &cobra.Command{
		Use:   "grep PATTERN [PATH...]",
		Short: "Search for a regular expression, as ripgrep does",
		Long: `Print the lines that match PATTERN. The flags, patterns, output and exit status are those of
ripgrep: 0 on a match, 1 on none, 2 on an error. An index only saves reading, and the answer is the same without one.

With no PATH it searches standard input if that is a pipe or a file, and otherwise the current folder. Flags are
also read from the file that $RIPGREP_CONFIG_PATH names, one on each line. Most switches have an opposite, such as
--no-hidden. Run through a link named rg, the program is this command.`,
		Example: `  sigsearch grep -n 'spin_lock_irq(save)?\('
  sigsearch grep -i -t go -e todo -e fixme src/
  sigsearch grep --decoded -l 'INV-\d{6}'`,
		RunE: func(cmd *cobra.Command, args []string) error {
			args, err := flags.apply(args, cmd.ErrOrStderr())
			switch {
			case err != nil:
				return err
			case flags.version: // editors read the number to learn which flags they may use
				_, err = fmt.Fprintf(cmd.OutOrStdout(), "ripgrep 13.0.0 as done by sigsearch %s\n", version())
				return err
			case flags.listTypes:
				return flags.printTypes(cmd.OutOrStdout())
			}
			wanted, err := flags.cluster.wanted(cmd, []string{"partial", "timeout"}, []string{"everywhere", "index"})
			if err != nil {
				return err
			} else if !wanted {
				return flags.run(cmd, args)
			}
			return flags.cluster.runWith(cmd, func(client cluster.Client) error {
				flags.client = client
				return flags.run(cmd, args)
			})
		},
	}
	flags.register(cmd)
	return cmd
}

// isCalledRg reports whether the program was started under ripgrep's name.
func isCalledRg() bool {
	return strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe") == "rg"
}

func (f *grepFlags) printTypes(out io.Writer) error {
	types, err := f.fileTypes()
	var list strings.Builder
	for _, t := range types {
		fmt.Fprintf(&list, "%s: %s\n", t.Name, strings.Join(slices.Sorted(slices.Values(t.Globs)), ", "))
	}
	if err == nil {
		_, err = io.WriteString(out, list.String())
	}
	return err
}

func (f *grepFlags) run(cmd *cobra.Command, args []string) error {
	started, stderr := time.Now(), cmd.ErrOrStderr()
	patterns, paths, err := f.readPatterns(args, cmd.InOrStdin())
	if err != nil {
		return err
	}
	if f.everywhere {
		if err := f.settleEverywhere(cmd, paths); err != nil {
			return err
		}
	}
	if err := cmp.Or(f.settleSearch(paths, stderr), f.settlePrinter(cmd.OutOrStdout())); err != nil {
		return err
	}
	if !f.files {
		if len(patterns) == 0 || f.maxCount != nil && *f.maxCount == 0 {
			return errNoMatch
		}
		if f.search.Pattern, err = regex.Compile(patterns, f.pattern); err != nil {
			return err
		}
	}

	failed, withoutText := false, 0
	complain := func(message string) {
		if failed = true; !f.noMessages {
			note(stderr, message)
		}
	}
	f.search.Stdin = cmd.InOrStdin()
	f.search.Fail = func(failure *grep.FileError) {
		if !failure.NoText {
			complain(failure.Error())
		} else if withoutText++; f.explain {
			note(stderr, failure.Error())
		}
	}
	debug.SetGCPercent(400) // most searches then end before their first collection
	var report grep.Report
	if f.client != nil {
		report, err = f.grepCluster(cmd, patterns)
	} else {
		report, err = grep.Run(cmd.Context(), &f.search, f.print.NewSink)
	}
	if err != nil {
		return err
	}
	if report.Files == 0 && len(f.search.Paths) == 0 && !f.files {
		complain("no files were searched; check the globs and types, or add -uu for ignored and hidden files")
	}
	f.printNotes(stderr, report, withoutText)
	err = f.print.End(time.Since(started))
	if !f.noMessages && !f.print.Quiet && !isCalledRg() && !f.everywhere {
		suggestWatcher(cmd, stderr, report.CheckTime, f.search.Paths, indexFlag(f.search.IndexPath))
	}
	switch {
	case err != nil:
		return err
	case failed && (!f.print.Quiet || !f.print.Found()):
		return errReported
	case !f.print.Found():
		return errNoMatch
	}
	return nil
}

func (f *grepFlags) printNotes(stderr io.Writer, report grep.Report, withoutText int) {
	if report.IndexError != nil && !f.noMessages {
		noteError(stderr, fmt.Errorf("the files were read without the index: %w", report.IndexError))
	}
	if withoutText > 0 && !f.noMessages && !f.explain {
		note(stderr, termtext.Count(withoutText, "file")+" had no text to search; --explain says why")
	}
	if f.explain {
		for _, step := range report.Plan {
			fmt.Fprintln(stderr, termtext.Safe(step))
		}
		fmt.Fprintf(stderr, "%s, %d of them indexed; read %d bytes of %s\n", termtext.Count(int(report.Files), "file"),
			report.Indexed, report.BytesRead, termtext.Count(int(report.FilesRead), "file"))
	}
}
