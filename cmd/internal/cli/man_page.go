package cli

import (
	"cmp"
	"fmt"
	"iter"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// documentedCommands yields cmd and all the commands below it that help lists.
func documentedCommands(cmd *cobra.Command) iter.Seq[*cobra.Command] {
	return func(yield func(*cobra.Command) bool) {
		for todo := []*cobra.Command{cmd}; len(todo) > 0 && yield(todo[0]); {
			todo = append(todo[1:], listedBelow(todo[0])...)
		}
	}
}

func listedBelow(cmd *cobra.Command) (listed []*cobra.Command) {
	for _, sub := range cmd.Commands() {
		if sub.IsAvailableCommand() {
			listed = append(listed, sub)
		}
	}
	return listed
}

func manName(cmd *cobra.Command) string { return strings.ReplaceAll(cmd.CommandPath(), " ", "-") }

// manPage returns a command's help as a man page. Cobra's own generator will not do: it reads the help as Markdown,
// which turns the query *lock* into an emphasised word, and it leaves out the names of the flags' values.
func manPage(cmd *cobra.Command) string {
	var page strings.Builder
	fmt.Fprintf(&page, ".TH %s 1 \"\" \"sigsearch %s\"\n.nh\n.ad l\n", strings.ToUpper(manName(cmd)), version())
	section := func(title, body string) {
		if body != "" {
			fmt.Fprintf(&page, ".SH %s\n%s", title, body)
		}
	}
	cmd.InitDefaultHelpFlag()
	cmd.InitDefaultVersionFlag()
	section("NAME", roff(manName(cmd)+" - "+cmd.Short))
	section("SYNOPSIS", roff(cmd.UseLine()))
	section("DESCRIPTION", manParagraphs(cmp.Or(cmd.Long, cmd.Short)))
	var commands strings.Builder
	for _, sub := range listedBelow(cmd) {
		fmt.Fprintf(&commands, ".TP\n.BR %s (1)\n%s", manName(sub), roff(sub.Short))
	}
	section("COMMANDS", commands.String())
	section("OPTIONS", manFlags(cmd.LocalFlags())+manFlags(cmd.InheritedFlags()))
	if cmd.Example != "" {
		section("EXAMPLES", manParagraphs(cmd.Example))
	}
	if cmd.HasParent() {
		section("SEE ALSO", ".BR "+manName(cmd.Parent())+" (1)\n")
	}
	return page.String()
}

// manParagraphs keeps the lines of an indented paragraph as they are, and lets man wrap the others.
func manParagraphs(text string) string {
	var out strings.Builder
	for paragraph := range strings.SplitSeq(strings.Trim(text, "\n"), "\n\n") {
		if out.WriteString(".PP\n"); strings.TrimLeft(paragraph, " \t") != paragraph {
			out.WriteString(".nf\n" + roff(paragraph) + ".fi\n")
		} else {
			out.WriteString(roff(paragraph))
		}
	}
	return out.String()
}

// manFlags sets out the lines that --help prints for flags, so that both give the same names and defaults.
func manFlags(flags *pflag.FlagSet) string {
	var out strings.Builder
	for line := range strings.Lines(flags.FlagUsages()) {
		names, usage, _ := strings.Cut(strings.TrimSpace(line), "  ")
		out.WriteString(".TP\n.B\n" + roff(names) + roff(strings.TrimSpace(usage)))
	}
	return out.String()
}

// roff escapes lines of text, so that man prints them as written and commands can be pasted from the page.
func roff(text string) string {
	escape := strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "`", `\(ga`, "~", `\(ti`, "^", `\(ha`)
	var out strings.Builder
	for line := range strings.SplitSeq(text, "\n") {
		if strings.HasPrefix(line, ".") {
			out.WriteString(`\&`)
		}
		out.WriteString(escape.Replace(line) + "\n")
	}
	return out.String()
}
