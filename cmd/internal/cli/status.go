package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/cmd/internal/cluster"
	"github.com/sigsearch/sigsearch/cmd/internal/printer"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/search"
)

func newStatusCommand() *cobra.Command {
	var where indexFlag
	var flags statusFlags
	var everywhere bool
	cmd := &cobra.Command{
		Use:   "status [DIR]",
		Short: "Show the settings, size and pending changes of the index",
		Example: `  sigsearch status
  sigsearch status --skipped
  sigsearch status --everywhere`,
		Args:              optionalDir,
		ValidArgsFunction: completeDirs,
		RunE: func(cmd *cobra.Command, args []string) error {
			if everywhere {
				if err := refuseBesideEverywhere(cmd, args, "index"); err != nil {
					return err
				}
				return statusEverywhere(cmd, flags)
			}
			status, err := statusOf(cmd, dirOf(args), where.path())
			if err != nil {
				return err
			}
			if flags.json {
				return printIndented(cmd.OutOrStdout(), printer.NewStatus(status))
			}
			if err := flags.print(cmd.OutOrStdout(), status, func(w io.Writer) { printStatus(w, status) }); err != nil {
				return err
			}
			if status.Changed > 0 && status.Changed >= status.Files && !status.Watched && flags == (statusFlags{}) {
				note(cmd.ErrOrStderr(), "the files have changed, or an earlier release indexed them, "+
					"so searches read them whole; `sigsearch index` updates the index and keeps its settings")
			}
			return nil
		},
	}
	cmd.Flags().BoolVar(&flags.skipped, "skipped", false, "list the files that have no text, with the reasons")
	cmd.Flags().BoolVar(&flags.decoded, "decoded", false,
		"list the files that are not plain UTF-8, with their formats and encodings")
	cmd.Flags().BoolVar(&flags.json, "json", false, "print all of it as JSON")
	cmd.Flags().BoolVar(&everywhere, "everywhere", false, "list every folder that you have indexed")
	where.register(cmd)
	return cmd
}

func statusOf(cmd *cobra.Command, dir, indexPath string) (*search.Status, error) {
	index, err := search.Open(dir, search.OpenOptions{IndexPath: indexPath})
	if err != nil {
		return nil, err
	}
	defer index.Close()
	return index.Status(cmd.Context())
}

func printIndented[Value printer.Status | []printer.Status | []cluster.Shard](w io.Writer, value Value) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// statusFlags say what status prints.
type statusFlags struct{ skipped, decoded, json bool }

// print prints the lists that were asked for, or else the overview, with its columns aligned.
func (f statusFlags) print(w io.Writer, status *search.Status, overview func(io.Writer)) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if f.skipped {
		printSkipped(table, status)
	}
	if f.decoded {
		printDecoded(table, status)
	}
	if !f.skipped && !f.decoded {
		overview(table)
	}
	return table.Flush()
}

func printSkipped(w io.Writer, status *search.Status) {
	for _, file := range status.Skipped {
		name := printer.DocumentName(file.Name, file.Part)
		fmt.Fprintf(w, "%s: %s\n", termtext.Safe(name), termtext.Safe(file.Reason))
	}
}

func printDecoded(w io.Writer, status *search.Status) {
	for _, file := range status.Decoded {
		name := printer.DocumentName(file.Name, file.Part)
		fmt.Fprintf(w, "%s: %s\n", termtext.Safe(name), describeDecoded(file))
	}
}

func describeDecoded(file search.Decoded) string {
	switch {
	case file.Guessed:
		return file.Format + " in " + file.Encoding + " (guessed)"
	case file.Encoding != "" && !strings.EqualFold(file.Encoding, "utf-8"):
		return file.Format + " in " + file.Encoding
	}
	return file.Format
}

func printStatus(w io.Writer, s *search.Status) {
	size := func(bytes int64) string {
		if s.TextBytes == 0 {
			return termtext.Bytes(bytes)
		}
		return fmt.Sprintf("%s (%.1f%% of the text)", termtext.Bytes(bytes), 100*float64(bytes)/float64(s.TextBytes))
	}
	fmt.Fprintf(w, "directory\t%s\nindex\t%s\n", termtext.Safe(s.Root), termtext.Safe(s.IndexPath))
	fmt.Fprintf(w, "settings\t%s\n", describeSettings(s.Settings))
	fmt.Fprintf(w, "text\t%s in %s and %s\n",
		termtext.Bytes(s.TextBytes), termtext.Count(s.Files, "file"), termtext.Count(s.Blocks, "block"))
	if s.Parts > 0 {
		fmt.Fprintf(w, "parts\t%s in mail and archives\n", termtext.Count(s.Parts, "document"))
	}
	fmt.Fprintf(w, "size\t%s in %s\n", size(s.IndexBytes), termtext.Count(s.Segments, "segment"))
	for _, engine := range s.Engines {
		fmt.Fprintf(w, "  %s alone\t%s\n", engine.Name, size(engine.Bytes))
	}
	if s.PairBytes > 0 {
		fmt.Fprintf(w, "  pairs for phrases\t%s\n", size(s.PairBytes))
	}
	if s.NgramBytes > 0 {
		fmt.Fprintf(w, "  n-grams for grep\t%s\n", size(s.NgramBytes))
	}
	kinds := map[string]int{}
	for _, file := range s.Decoded {
		kinds[describeDecoded(file)]++
	}
	for _, kind := range slices.Sorted(maps.Keys(kinds)) {
		fmt.Fprintf(w, "decoded\t%s: %s\n", termtext.Count(kinds[kind], "file"), kind)
	}
	fmt.Fprintf(w, "skipped\t%s\n", termtext.Number(len(s.Skipped)))
	fmt.Fprintf(w, "pending\t%s added, %s changed, %s removed\n",
		termtext.Number(s.Added), termtext.Number(s.Changed), termtext.Number(s.Removed))
	if s.Watched {
		fmt.Fprintln(w, "watched\tyes")
	}
	if s.Watcher != nil {
		printWatcher(w, s.Watcher)
	}
}

func printWatcher(w io.Writer, watcher *search.Watcher) {
	fmt.Fprintf(w, "watcher\t%s\n", describeWatcher(watcher))
	if watcher.Limitation != "" {
		fmt.Fprintf(w, "  limit\tsearches check every file, as %s\n", termtext.Safe(watcher.Limitation))
	}
	if watcher.Log != "" {
		fmt.Fprintf(w, "  log\t%s\n", termtext.Safe(watcher.Log))
	}
}

func describeWatcher(watcher *search.Watcher) string {
	if watcher.PID == 0 {
		return "an unknown process"
	}
	state := "starting"
	if watcher.Ready {
		state = "running"
	}
	return fmt.Sprintf("%s, process %d, %s since %s",
		termtext.Safe(watcher.Command), watcher.PID, state, watcher.Since.Local().Format(time.DateTime))
}

// describeSettings writes the settings as the flags that give them.
func describeSettings(s search.Settings) string {
	text := fmt.Sprintf("--language %s --block-terms %d --width %d --weight %d",
		s.Language, s.BlockTerms, s.Width, s.Weight)
	for _, flag := range []struct {
		set  bool
		text string
	}{
		{s.Triplets, "--coding triplets"}, {s.Encoding != "", "--encoding " + s.Encoding},
		{s.Hidden, "--hidden"}, {s.NoIgnore, "--no-ignore"}, {s.Follow, "--follow"}, {s.Binary, "--binary"},
		{s.Archives, "--archives"},
		{s.OCR, "--ocr"}, {s.NoNgrams, "--no-ngrams"}, {s.NoPairs, "--no-pairs"},
	} {
		if flag.set {
			text += " " + flag.text
		}
	}
	return text
}
