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

	"github.com/sigsearch/sigsearch/cmd/internal/printer"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/search"
)

func newStatusCommand() *cobra.Command {
	var where indexFlag
	var skipped, decoded, asJSON bool
	cmd := &cobra.Command{
		Use:   "status [DIR]",
		Short: "Show the settings, size and pending changes of the index",
		Example: `  sigsearch status
  sigsearch status --skipped`,
		Args:              optionalDir,
		ValidArgsFunction: completeDirs,
		RunE: func(cmd *cobra.Command, args []string) error {
			index, err := where.open(dirOf(args))
			if err != nil {
				return err
			}
			defer index.Close()
			status, err := index.Status(cmd.Context())
			if err != nil {
				return err
			}
			if asJSON {
				encoder := json.NewEncoder(cmd.OutOrStdout())
				encoder.SetIndent("", "  ")
				return encoder.Encode(printer.NewStatus(status))
			}
			table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			if skipped {
				printSkipped(table, status)
			}
			if decoded {
				printDecoded(table, status)
			}
			if !skipped && !decoded {
				printStatus(table, status)
			}
			if err := table.Flush(); err != nil {
				return err
			}
			if status.Changed > 0 && status.Changed >= status.Files && !status.Watched && !skipped && !decoded {
				note(cmd.ErrOrStderr(), "the files have changed, or an earlier release indexed them, "+
					"so searches read them whole; `sigsearch index` updates the index and keeps its settings")
			}
			return nil
		},
	}
	cmd.Flags().BoolVar(&skipped, "skipped", false, "list the files that have no text, with the reasons")
	cmd.Flags().BoolVar(&decoded, "decoded", false,
		"list the files that are not plain UTF-8, with their formats and encodings")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print all of it as JSON")
	where.register(cmd)
	return cmd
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
	if watcher.Gap != "" {
		fmt.Fprintf(w, "  limit\tsearches check every file, as %s\n", termtext.Safe(watcher.Gap))
	}
	if watcher.Log != "" {
		fmt.Fprintf(w, "  log\t%s\n", termtext.Safe(watcher.Log))
	}
}

func describeWatcher(watcher *search.Watcher) string {
	if watcher.Process == 0 {
		return "an unknown process"
	}
	state := "starting"
	if watcher.Ready {
		state = "running"
	}
	return fmt.Sprintf("%s, process %d, %s since %s",
		termtext.Safe(watcher.Command), watcher.Process, state, watcher.Since.Local().Format(time.DateTime))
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
		{s.OCR, "--ocr"}, {s.NoNgrams, "--no-ngrams"},
	} {
		if flag.set {
			text += " " + flag.text
		}
	}
	return text
}
