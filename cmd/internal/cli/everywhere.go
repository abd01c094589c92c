package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"sync"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/cmd/internal/backend"
	"github.com/sigsearch/sigsearch/cmd/internal/printer"
	"github.com/sigsearch/sigsearch/cmd/internal/registry"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/retrieve/grep"
	"github.com/sigsearch/sigsearch/internal/retrieve/scope"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/search"
)

const everywhereUsage = "search every folder that you have indexed"

func newForgetCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "forget DIR...",
		Short: "Take a folder off the list that --everywhere searches",
		Long: `Take each DIR off the list of folders that --everywhere searches. It need not exist any more.
Its files and its index stay as they are, and indexing it again puts it back.`,
		Example: `  sigsearch forget /media/old-disk/notes`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("the folder is missing: `sigsearch status --everywhere` lists them")
			}
			return nil
		},
		ValidArgsFunction: completeDirs,
		RunE: func(cmd *cobra.Command, args []string) (failure error) {
			for _, dir := range args {
				if err := registry.Forget(dir); err != nil {
					noteError(cmd.ErrOrStderr(), err)
					failure = errReported
				}
			}
			return failure
		},
	}
}

// remember puts a folder that has been indexed on the user's list. The command has worked even if that fails.
func remember(stderr io.Writer, dir string, report search.UpdateReport) {
	if err := registry.Add(dir, report.IndexPath); err != nil {
		noteError(stderr, fmt.Errorf("--everywhere will not search this folder: %w", err))
	}
}

// remembering makes a watcher put its folder on the list after the first update.
func remembering(opts search.WatchOptions, stderr io.Writer, dir string) search.WatchOptions {
	var once sync.Once
	updated := opts.Updated
	opts.Updated = func(report search.UpdateReport) {
		once.Do(func() { remember(stderr, dir, report) })
		updated(report)
	}
	return opts
}

// refuseBesideEverywhere returns an error if paths or some flags were given together with --everywhere.
func refuseBesideEverywhere(cmd *cobra.Command, paths []string, flags ...string) error {
	if len(paths) > 0 {
		return fmt.Errorf("--everywhere takes no path, but %q is one: give one or the other", paths[0])
	}
	for _, name := range flags {
		if cmd.Flags().Changed(name) {
			return fmt.Errorf("--%s is not for --everywhere, which takes each folder as it was indexed: "+
				"give one or the other", name)
		}
	}
	return nil
}

// listEverywhere returns the user's folders, and names on stderr those that are missing.
func listEverywhere(stderr io.Writer) ([]registry.Folder, error) {
	folders, missing, err := registry.List()
	for _, folder := range missing {
		note(stderr, folder.String())
	}
	if err == nil && len(folders) == 0 {
		err = backend.ErrNoFolders
	}
	return folders, err
}

// updateEverywhere is updatePaths for --everywhere. It passes over an index that another process is writing.
func updateEverywhere(cmd *cobra.Command) error {
	limitMemory(defaultMemory)
	folders, _ := listEverywhere(io.Discard) // the search reports any fault
	for _, folder := range folders {
		_, err := update(cmd, folder.Dir, search.UpdateOptions{IndexPath: folder.IndexPath})
		if err != nil && !errors.Is(err, search.ErrLocked) {
			return err
		}
	}
	return nil
}

// openEverywhere is openPaths for --everywhere.
func (s *searchRun) openEverywhere() (failures []error) {
	folders, err := listEverywhere(s.cmd.ErrOrStderr())
	if err != nil {
		return []error{err}
	}
	for _, folder := range folders {
		if opened, err := search.Open(folder.Dir, search.OpenOptions{IndexPath: folder.IndexPath}); err != nil {
			failures = append(failures, err)
		} else {
			s.indexes = append(s.indexes, opened)
		}
	}
	s.indexable = s.indexes
	return failures
}

// settleEverywhere makes grep search the user's folders.
func (f *grepFlags) settleEverywhere(cmd *cobra.Command, paths []string) error {
	if err := refuseBesideEverywhere(cmd, paths, "index"); err != nil {
		return err
	}
	stderr := cmd.ErrOrStderr()
	if f.noMessages {
		stderr = io.Discard
	}
	folders, err := listEverywhere(stderr)
	for _, folder := range folders {
		target, err := scope.NewTarget(folder.Dir, folder.IndexPath)
		if err != nil {
			return err
		}
		f.search.Roots = append(f.search.Roots, grep.Root{Target: target})
	}
	return err
}

// statusEverywhere prints the status of each of the user's folders, and names on stderr those that have none.
func statusEverywhere(cmd *cobra.Command, flags statusFlags) error {
	folders, failure := listEverywhere(cmd.ErrOrStderr())
	var all []*search.Status
	var asJSON []printer.Status
	for _, folder := range folders {
		if status, err := statusOf(cmd, folder.Dir, folder.IndexPath); err != nil {
			noteError(cmd.ErrOrStderr(), err)
			failure = errReported
		} else {
			all, asJSON = append(all, status), append(asJSON, printer.NewStatus(status))
		}
	}
	switch {
	case len(all) == 0:
		return failure
	case flags.json:
		return cmp.Or(printIndented(cmd.OutOrStdout(), asJSON), failure)
	}
	sum := backend.SumStatus(all, func(i int, name string) string { return filepath.Join(all[i].Root, name) })
	return cmp.Or(flags.print(cmd.OutOrStdout(), sum, func(w io.Writer) { printFolders(w, all) }), failure)
}

// printFolders prints a row for each folder.
func printFolders(w io.Writer, all []*search.Status) {
	fmt.Fprintln(w, "files\ttext\tindex\tskipped\tpending\twatched\tfolder")
	for _, s := range all {
		watched, folder := "no", s.Root
		setIf(s.Watched, &watched, "yes")
		if s.IndexPath != filepath.Join(s.Root, index.FolderName) {
			folder += " (index in " + s.IndexPath + ")"
		}
		fmt.Fprintf(w, "%s\t%s\t%s\t%s\t%s\t%s\t%s\n", termtext.Number(s.Files), termtext.Bytes(s.TextBytes),
			termtext.Bytes(s.IndexBytes), termtext.Number(len(s.Skipped)),
			termtext.Number(s.Added+s.Changed+s.Removed), watched, termtext.Safe(folder))
	}
}
