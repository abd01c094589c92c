package cli

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/sigsearch/sigsearch/cmd/internal/cluster"
	"github.com/sigsearch/sigsearch/cmd/internal/printer"
	"github.com/sigsearch/sigsearch/internal/retrieve/grep"
	"github.com/sigsearch/sigsearch/internal/retrieve/regex"
)

// grepFlags are the flags of grep. As in ripgrep, the last of two that disagree wins, and the configuration file
// comes before the command line. So parsing only notes each flag, and they take effect afterwards.
type grepFlags struct {
	set   *pflag.FlagSet
	noted []notedFlag

	search  grep.Options
	pattern regex.Options
	print   printer.Grep

	cluster     clusterFlags
	client      cluster.Client // under --cluster
	ignoreTexts []string       // of the ignoreFiles, for its members

	patterns, patternFiles      []string
	colours, ignoreFiles        []string
	typeDefinitions, typeClears []string
	colour                      string
	index                       indexFlag
	unrestricted                int
	context                     *int // -C, which sets aside -A and -B
	maxCount                    *int

	withPath, heading, lineNumbers, column *bool // nil unless a flag has chosen
	counts, paths                          printer.GrepFormat

	files, json, pretty, listTypes, version, explain      bool
	globsInAnyCase, noIgnoreFiles, noMessages, everywhere bool
}

func (f *grepFlags) register(cmd *cobra.Command) {
	f.set = cmd.Flags()
	f.set.SortFlags = false
	f.registerPattern(cmd)
	f.registerSelection(cmd)
	f.registerReading()
	f.registerFormats()
	f.registerLayout(cmd)
	f.toggle("no-messages", "say nothing of files that cannot be read", &f.noMessages)
	f.do("no-config", "disregard the file that $RIPGREP_CONFIG_PATH names", func() {})
	f.do("V,version", "print the version", func() { f.version = true })

	f.toggle("everywhere", everywhereUsage, &f.everywhere)
	f.registerCluster()
	f.toggle("cached", "skip the check for new and changed files", &f.search.Cached)
	f.toggle("decoded", "search the text that search sees: of PDFs, office files, old encodings", &f.search.Decoded)
	f.toggle("explain", "print on stderr how much reading the index saved", &f.explain)
	f.text("index PATH", "the folder of the index (default $SIGSEARCH_INDEX, or the nearest .sigsearch)",
		func(path string) { f.index = indexFlag(path) })

	// These make no difference here.
	for name := range strings.FieldsSeq(`line-buffered no-line-buffered block-buffered no-block-buffered no-pcre2
		auto-hybrid-regex no-auto-hybrid-regex no-pre no-one-file-system ignore-messages no-ignore-messages`) {
		f.do(name, "", func() {})
	}
	for _, refused := range [][2]string{
		{"P,pcre2", noPCRE}, {"pcre2-version", noPCRE},
		{"pre COMMAND", noPreprocessor}, {"pre-glob GLOB", noPreprocessor},
		{"debug", "--explain says how files were found"}, {"trace", "--explain says how files were found"},
		{"one-file-system", "leave out mount points with -g '!PATH'"},
		{"dfa-size-limit SIZE", "the limit is fixed"}, {"regex-size-limit SIZE", "the limit is fixed"},
	} {
		f.add(refused[0], "", func(string) error {
			return errors.New("this flag of ripgrep is not supported; " + refused[1])
		})
	}
}

const (
	noPCRE         = "patterns have no look-around or back-references"
	noPreprocessor = "--decoded searches the text of documents, and -z that of compressed files"
)

func (f *grepFlags) registerPattern(cmd *cobra.Command) {
	p := &f.pattern
	f.list("e,regexp PATTERN", "search for this pattern; may be repeated", &f.patterns)
	f.list("f,file FILE", "search for the pattern on each line of this file", &f.patternFiles)
	f.toggle("F,fixed-strings", "take patterns as plain text", &p.Fixed)
	f.do("i,ignore-case", "match letters in either case", func() { p.IgnoreCase, p.SmartCase = true, false })
	f.do("S,smart-case", "as -i, unless a pattern has a capital", func() { p.IgnoreCase, p.SmartCase = false, true })
	f.do("s,case-sensitive", "undo -i and -S", func() { p.IgnoreCase, p.SmartCase = false, false })
	f.do("w,word-regexp", "match only whole words", func() { p.Word, p.WholeLine = true, false })
	f.do("x,line-regexp", "match only whole lines", func() { p.Word, p.WholeLine = false, true })
	f.do("v,invert-match", "find the lines that do not match", func() { f.search.Invert = true })
	f.toggle("U,multiline", "let a match cross line ends", &p.Multiline)
	f.toggle("multiline-dotall", "with -U, let a dot match a line end", &p.DotAll)
	f.do("crlf", `take \r\n as a line end`, func() { p.CRLF, p.NullData = true, false })
	f.do("no-crlf", "", func() { p.CRLF = false })
	f.do("null-data", "take a zero byte as the line end", func() { p.CRLF, p.NullData = false, true })
	f.toggle("no-unicode", `make \w, \b and -i those of ASCII, and a dot one byte`, &p.NoUnicode)
	f.toggle("no-pcre2-unicode", "", &p.NoUnicode)
	f.choice(cmd, "engine", "", func(string) {}, "default", "auto")
	f.number("m,max-count N", "stop after N matching lines in each file", func(n int) { f.maxCount = &n })
}

func (f *grepFlags) registerSelection(cmd *cobra.Command) {
	s := &f.search.Selection
	f.list("g,glob GLOB", "search only files that match GLOB, or with !GLOB do not; may be repeated", &s.Globs)
	f.list("iglob GLOB", "as -g, but ignoring case", &s.AnyCaseGlobs)
	f.toggle("glob-case-insensitive", "treat each -g as --iglob", &f.globsInAnyCase)
	f.list("t,type TYPE", "search only files of this type, such as go or md; may be repeated", &s.Types)
	f.text("T,type-not TYPE", "leave out files of this type", func(name string) { s.Types = append(s.Types, "!"+name) })
	for _, name := range []string{"type", "type-not"} {
		_ = cmd.RegisterFlagCompletionFunc(name, completeTypes) // it fails only if there is no such flag
	}
	f.list("type-add TYPE:GLOB", "add a glob to a type, or with TYPE:include:A,B those of others", &f.typeDefinitions)
	f.list("type-clear TYPE", "forget the usual globs of a type", &f.typeClears)
	f.do("type-list", "list the file types, and do not search", func() { f.listTypes = true })
	f.toggle(".,hidden", "also search hidden files", &s.Hidden)
	f.toggle("L,follow", "follow symbolic links", &s.Follow)
	f.do("u,unrestricted", "once for --no-ignore, twice for --hidden too, three times for --binary too",
		func() { f.unrestricted++ })
	f.toggle("no-ignore", "disregard ignore files", &s.NoIgnore)
	f.toggle("no-ignore-dot", "disregard .ignore and .rgignore", &s.Ignore.NoDot)
	f.toggle("no-ignore-vcs", "disregard git's ignore files", &s.Ignore.NoGit)
	f.toggle("no-ignore-exclude", "disregard .git/info/exclude", &s.Ignore.NoExclude)
	f.toggle("no-ignore-global", "disregard your global gitignore", &s.Ignore.NoGlobal)
	f.toggle("no-ignore-parent", "disregard ignore files above the folders searched", &s.Ignore.NoParent)
	f.toggle("no-ignore-files", "disregard --ignore-file", &f.noIgnoreFiles)
	f.toggle("no-require-git", "heed .gitignore outside a repository too", &s.Ignore.NoRequireGit)
	f.list("ignore-file FILE", "also heed this ignore file", &f.ignoreFiles)
	f.toggle("ignore-file-case-insensitive", "match the rules of ignore files in either case", &s.Ignore.AnyCase)
	f.number("max-depth N", "go at most N levels into folders", func(n int) { s.MaxDepth = &n })
	f.number("maxdepth N", "", func(n int) { s.MaxDepth = &n })
	f.add("max-filesize SIZE", "leave out files larger than this, such as 500K or 2M", func(value string) error {
		var size byteSize
		s.MaxFileSize = (*int64)(&size)
		if strings.TrimRight(value, "KMG") == "0" {
			return nil
		}
		return size.Set(value)
	})
}

func (f *grepFlags) registerReading() {
	s := &f.search
	f.do("a,text", "search binary files as text", func() { s.Text, s.Binary = true, false })
	f.do("binary", "search binary files, and say if they match", func() { s.Text, s.Binary = false, true })
	for _, name := range []string{"no-text", "no-binary"} {
		f.do(name, "", func() { s.Text, s.Binary = false, false })
	}
	f.text("E,encoding NAME", "the encoding of files without a byte-order mark; none disregards such marks",
		func(name string) { s.Encoding = name })
	f.do("no-encoding", "", func() { s.Encoding = "" })
	f.toggle("z,search-zip", "search inside .gz, .bz2, .xz and .zst files", &s.Unzip)
	f.do("mmap", "", func() { s.Mapped = new(true) })
	f.do("no-mmap", "", func() { s.Mapped = new(false) })
	f.number("j,threads N", "search N files at once", func(n int) { s.Workers = n })
}

func (f *grepFlags) registerFormats() {
	p := &f.print
	f.do("l,files-with-matches", "print only the paths of files that match", func() { f.paths = printer.GrepMatching })
	f.do("files-without-match", "print only the paths of files that do not match",
		func() { f.paths = printer.GrepNotMatching })
	f.do("files", "print the paths of the files that would be searched", func() { f.files = true })
	f.do("c,count", "print the number of matching lines in each file", func() { f.counts = printer.GrepCounts })
	f.do("count-matches", "print the number of matches", func() { f.counts = printer.GrepMatchCounts })
	f.do("include-zero", "print counts of zero too", func() { p.IncludeZero = true })
	f.do("q,quiet", "print nothing; only set the exit status", func() { p.Quiet = true })
	f.toggle("json", "print JSON Lines", &f.json)
	f.do("vimgrep", "print path:line:column:text for each match", func() { p.PerMatch = true })
	f.do("o,only-matching", "print each match without the rest of its line", func() { p.OnlyMatching = true })
	f.text("r,replace TEXT", "print TEXT for each match, with $1 or $name for a group; no file is changed",
		func(text string) { p.Replacement = &text })
	f.toggle("stats", "end with the numbers of matches, files and bytes", &p.Stats)

	s := &f.search
	f.number("A,after-context N", "show N lines after each match",
		func(n int) { s.After, s.Passthru, f.context = n, false, nil })
	f.number("B,before-context N", "show N lines before each match",
		func(n int) { s.Before, s.Passthru, f.context = n, false, nil })
	f.number("C,context N", "show N lines before and after each match",
		func(n int) { s.Before, s.After, s.Passthru, f.context = 0, 0, false, &n })
	passthru := func() { s.Before, s.After, s.Passthru, f.context = 0, 0, true, nil }
	f.do("passthru", "show every line", passthru)
	f.do("passthrough", "", passthru)
}

func (f *grepFlags) registerLayout(cmd *cobra.Command) {
	p := &f.print
	p.MatchSeparator, p.ContextSeparator, p.GroupSeparator, f.colour = ":", "-", new("--"), "auto"
	pair := func(on, onUsage, off, offUsage string, field **bool) {
		f.do(on, onUsage, func() { *field = new(true) })
		f.do(off, offUsage, func() { *field = new(false) })
	}
	pair("n,line-number", "print line numbers (default on a terminal)",
		"N,no-line-number", "print no line numbers", &f.lineNumbers)
	pair("H,with-filename", "print paths (default for several files)", "I,no-filename", "print no paths", &f.withPath)
	pair("heading", "print each path above its lines (default on a terminal)",
		"no-heading", "print the path on each line", &f.heading)
	pair("column", "print the column of the first match", "no-column", "", &f.column)
	f.do("b,byte-offset", "print the offset of each line, or with -o of each match", func() { p.ByteOffset = true })
	f.do("0,null", "end each path with a zero byte", func() { p.Null = true })
	f.toggle("trim", "leave out white space at the start of lines", &p.Trim)
	f.number("M,max-columns N", "print a note in place of a line of over N bytes", func(n int) { p.MaxColumns = n })
	f.toggle("max-columns-preview", "with -M, print the start of such a line", &p.MaxColumnsPreview)
	f.choice(cmd, "color", "when to use colour", func(when string) { f.colour = when },
		"auto", "always", "never", "ansi")
	f.list("colors SETTING", "change a colour, as in match:fg:blue or path:none", &f.colours)
	f.do("p,pretty", "print colour, headings and line numbers into a pipe too", func() { f.pretty = true })

	keys := map[string]grep.SortKey{"path": grep.ByName, "modified": grep.ByModified}
	for _, flag := range [][2]string{{"sort", "order the files by"}, {"sortr", "order the files in reverse by"}} {
		sort := func(key string) { f.search.Order = grep.Order{By: keys[key], Reverse: flag[0] == "sortr"} }
		f.choice(cmd, flag[0], flag[1], sort, "path", "modified", "none")
	}
	f.do("sort-files", "", func() { f.search.Order = grep.Order{By: grep.ByName} })
	f.do("no-sort-files", "", func() { f.search.Order = grep.Order{} })

	f.text("context-separator TEXT", "print this between groups of lines (default --)",
		func(text string) { p.GroupSeparator = new(unescape(text)) })
	f.do("no-context-separator", "print nothing between groups of lines", func() { p.GroupSeparator = nil })
	f.text("field-match-separator TEXT", "print this after each field of a matching line (default :)",
		func(text string) { p.MatchSeparator = unescape(text) })
	f.text("field-context-separator TEXT", "print this after each field of a context line (default -)",
		func(text string) { p.ContextSeparator = unescape(text) })
	f.add("path-separator BYTE", "print this between the parts of a path", func(text string) error {
		if p.PathSeparator = unescape(text); len(p.PathSeparator) > 1 {
			return fmt.Errorf("%q is more than one byte", text)
		}
		return nil
	})
}

// unescape reads \n, \r, \t, \\ and \xFF in a separator.
func unescape(text string) string {
	var out []byte
	for text != "" {
		value, _, rest, err := strconv.UnquoteChar(text, 0)
		if err != nil || text[0] != '\\' || strings.IndexByte(`nrtx\`, text[1]) < 0 {
			value, rest = rune(text[0]), text[1:]
		}
		out, text = append(out, byte(value)), rest
	}
	return string(out)
}
