package cli

import (
	"bufio"
	"cmp"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/cmd/internal/progress"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/search/records"
)

// recordsFlags are shared by the records commands.
type recordsFlags struct {
	options                    records.Options
	format, separator, quoting string
	memory                     byteSize
	json, stats                bool
}

func newRecordsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "records",
		Short: "Search JSON, CSV and basket files by field or by similarity",
		Long: `Search one file of JSON, JSON Lines, CSV or baskets (a line of items for each
record). Every answer is exact. Records count from 1, and FILE may be - for
standard input.

The file is indexed on first use. The index is kept in your cache folder, and
is built again when the file changes.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	f := recordsFlags{memory: defaultMemory}
	flags := cmd.PersistentFlags()
	flags.StringVar(&f.format, "format", "",
		"the `NAME` of the format: json, jsonl, csv or baskets (default: detected)")
	completeFlag(cmd, "format", "json", "jsonl", "csv", "baskets")
	flags.BoolVar(&f.options.NoHeader, "no-header", false, "the CSV has no header: name its columns 1, 2, …")
	flags.StringVar(&f.separator, "separator", "", "the `CHAR` between values, or tab or space (default: detected)")
	flags.StringVar(&f.quoting, "quoting", "",
		"the `STYLE`: csv if quotes enclose values, or none if they are text (default: detected)")
	completeFlag(cmd, "quoting", "csv", "none")
	flags.IntVar(&f.options.StartLine, "start-line", 0,
		"the `LINE` of the header, or else of the first record (default: detected)")
	flags.StringVar(&f.options.RecordsAt, "records-at", "",
		"the `KEYS` that lead to the records in JSON that wraps them, such as data.items")
	flags.StringVar(&f.options.Encoding, "encoding", "",
		"the `NAME` of the encoding of a file that is not Unicode (default: guessed)")
	flags.Var(&f.memory, "memory", "use at most this much memory; if not given, a large record may take more")
	flags.BoolVar(&f.json, "json", false, "print JSON Lines")
	flags.BoolVar(&f.stats, "stats", false, "report on stderr how much of the index and the file was read")
	cmd.AddCommand(newRecordsFindCommand(&f), newRecordsNearestCommand(&f), newRecordsPairsCommand(&f))
	return cmd
}

func (f *recordsFlags) open(cmd *cobra.Command, path string) (*records.File, error) {
	opts := f.options
	opts.Format, opts.Quoting, opts.Memory = records.Format(f.format), records.Quoting(f.quoting), int64(f.memory)
	limitMemory(opts.Memory - opts.Memory/4) // a search maps more of its index than an update does
	if !cmd.Flags().Changed("memory") {
		opts.Memory = 0 // the default, which gives way to a large record
	}
	separator := cmp.Or(map[string]string{"tab": "\t", `\t`: "\t", "space": " "}[f.separator], f.separator)
	if len(separator) > 1 {
		return nil, fmt.Errorf("--separator %q is not one ASCII character, tab or space", f.separator)
	} else if separator != "" {
		opts.Separator = separator[0]
	}
	bar := progress.New(cmd.ErrOrStderr())
	opts.Notice = func(text string) {
		bar.Clear()
		note(cmd.ErrOrStderr(), text)
	}
	opts.Progress = func(done, total int64) {
		if done == total {
			bar.Clear()
		} else {
			bar.Steps(int(done), int(total), "indexing")
		}
	}
	if path == "-" {
		return records.Read(cmd.Context(), "standard input", cmd.InOrStdin(), opts)
	}
	if cache, err := os.UserCacheDir(); err == nil {
		opts.CacheDir = filepath.Join(cache, "sigsearch", "records")
	}
	return records.Open(cmd.Context(), path, opts)
}

// A recordsOutput prints the lines of an answer.
type recordsOutput struct {
	*bufio.Writer
	terminal bool
}

func newRecordsOutput(cmd *cobra.Command) recordsOutput {
	return recordsOutput{bufio.NewWriterSize(cmd.OutOrStdout(), 64<<10), termtext.Width(cmd.OutOrStdout()) > 0}
}

// line prints text from the file, which is left as it is except on a terminal.
func (o recordsOutput) line(text []byte) error {
	if o.terminal {
		text = []byte(termtext.Safe(string(text)))
	}
	_, _ = o.Write(text) // the next write fails too
	return o.WriteByte('\n')
}

// finish flushes the output, and returns the command's error.
func (o recordsOutput) finish(found int, err error) error {
	if err = cmp.Or(err, o.Flush()); err == nil && found == 0 {
		return errNoMatch
	}
	return err
}

// recordsArgs checks the number of arguments, and says what is wanted.
func recordsArgs(least, most int, wanted string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return fmt.Errorf("records %s takes %s", cmd.Name(), wanted)
		}
		return nil
	}
}
