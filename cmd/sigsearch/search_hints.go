package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/internal/termtext"
	"github.com/sigsearch/sigsearch/search"
)

// Reading this much takes longer than the rest of a search.
const (
	muchUnindexedText  = 16 << 20
	manyUnindexedFiles = 1000
)

// printHints tells what the results do not show.
func printHints(cmd *cobra.Command, index *search.Index, opts search.Options, s search.Summary, shown int) {
	stderr := cmd.ErrOrStderr()
	if s.More {
		note(stderr, "more files match; use --limit N or --all")
	}
	if shown == 0 {
		const mostNamed = 3
		for _, word := range s.Absent[:min(len(s.Absent), mostNamed)] {
			note(stderr, describeAbsent(cmd, index, word))
		}
	}
	var faults []search.Skipped
	for _, skipped := range s.Skipped {
		if skipped.Fault {
			faults = append(faults, skipped)
		}
	}
	const mostListed = 5
	for i, fault := range faults {
		if i == mostListed && s.Indexed {
			note(stderr, fmt.Sprintf("%d more were not searched; `sigsearch index` and `sigsearch status --skipped` list them", len(faults)-i))
			break
		}
		note(stderr, fault.Name+" was not searched: "+fault.Reason)
	}
	read := fmt.Sprintf("read %s (%s)", termtext.Count(s.Unindexed, "file"), termtext.Bytes(s.UnindexedBytes))
	switch {
	case opts.Engine == search.Scan:
	case !s.Indexed:
		note(stderr, "no index, so this search "+read+"; `sigsearch index` makes one")
	case s.UnindexedBytes >= muchUnindexedText || s.Unindexed >= manyUnindexedFiles:
		note(stderr, "this search "+read+" that the index lacks; `sigsearch index` updates it")
	}
}

func describeAbsent(cmd *cobra.Command, index *search.Index, word string) string {
	message := fmt.Sprintf("no file has %q", word)
	if strings.ContainsAny(word, "*~") {
		return message
	}
	// Without a suggestion the hint is still true.
	if suggestion, _ := index.Suggest(cmd.Context(), word); suggestion != "" {
		message += fmt.Sprintf("; did you mean %q?", suggestion)
	}
	return message
}
