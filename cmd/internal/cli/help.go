package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/sigsearch/sigsearch/internal/text/termtext"
)

// printHelp is cobra's help, wrapped at words to the width of the terminal.
func printHelp(cmd *cobra.Command, _ []string) {
	const usual, widest = 80, 120
	width := min(cmp.Or(termtext.Width(cmd.OutOrStdout()), termtext.Width(cmd.ErrOrStderr()), usual), widest)
	text := joinParagraphs(cmp.Or(cmd.Long, cmd.Short)) + "\n\n" + cmd.UsageString()
	examples := strings.Split(cmd.Example, "\n")
	for line := range strings.Lines(text) {
		// An example stays on one line, to be pasted.
		if line = strings.TrimRight(line, " \n"); !slices.Contains(examples, line) {
			line = wrap(line, width)
		}
		fmt.Fprintln(cmd.OutOrStdout(), line)
	}
}

// joinParagraphs puts each run of lines that are not indented on one line.
func joinParagraphs(text string) string {
	isProse := func(line string) bool { return line != "" && line[0] != ' ' }
	var lines []string
	for line := range strings.SplitSeq(strings.TrimSpace(text), "\n") {
		if last := len(lines) - 1; last >= 0 && isProse(lines[last]) && isProse(line) {
			lines[last] += " " + line
		} else {
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, "\n")
}

// wrap breaks a line between words. In a row of a table, such as a flag and its usage, it wraps the last column,
// or where that would be too narrow moves it to a line of its own.
func wrap(line string, width int) string {
	const narrowestColumn, narrowIndent = 24, 10
	start := len(line) - len(strings.TrimLeft(line, " "))
	if gap := strings.LastIndex(line, "  "); start > 0 && gap > start {
		start = gap + 2
	}
	var out strings.Builder
	indent := utf8.RuneCountInString(line[:start])
	if width-indent < narrowestColumn && indent > narrowIndent {
		indent = narrowIndent
		out.WriteString(strings.TrimRight(line[:start], " ") + "\n" + strings.Repeat(" ", indent))
	} else {
		out.WriteString(line[:start])
	}
	column := indent
	for i, word := range strings.Fields(line[start:]) {
		length := utf8.RuneCountInString(word)
		if i > 0 && column+1+length > width {
			column = indent
			out.WriteString("\n" + strings.Repeat(" ", indent))
		} else if i > 0 {
			column++
			out.WriteByte(' ')
		}
		column += length
		out.WriteString(word)
	}
	return out.String()
}
