package suggest

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

// These lists hold flags of ripgrep, each as name or letter,name. A final = marks one that takes a value.
const (
	// sharedFlags mean the same to search.
	sharedFlags = `after-context before-context color context count files-with-matches follow glob hidden
ignore-case json line-number max-count no-ignore null quiet stats type type-not vimgrep with-filename
word-regexp`
	// needlessFlags ask for what search does anyway, or make no difference to its answer. -R is grep's.
	needlessFlags = `S,smart-case z,search-zip U,multiline multiline-dotall R,recursive j,threads= crlf mmap no-mmap
block-buffered line-buffered no-config no-hidden no-follow`
	// translatedFlags have another form in search. See translate.
	translatedFlags = `e,regexp= F,fixed-strings s,case-sensitive u,unrestricted .,dot-files column
files-without-match`
	// grepFlags have no counterpart.
	grepFlags = `a,text b,byte-offset E,encoding= f,file= I,no-filename M,max-columns= N,no-line-number
o,only-matching P,pcre2 p,pretty r,replace= v,invert-match x,line-regexp auto-hybrid-regex binary colors=
context-separator= count-matches debug dfa-size-limit= field-context-separator= field-match-separator= files
glob-case-insensitive heading iglob= ignore-file= ignore-file-case-insensitive include-zero
max-columns-preview max-depth= max-filesize= no-context-separator no-heading no-ignore-dot no-ignore-exclude
no-ignore-files no-ignore-global no-ignore-messages no-ignore-parent no-ignore-vcs no-messages
no-pcre2-unicode no-require-git no-unicode null-data one-file-system passthru path-separator= pcre2-version
pre= pre-glob= regex-size-limit= sortr= trim type-add= type-clear=`
)

// withRipgrepFlags returns the known flags, and those of ripgrep that are not among them.
// The usage of each added flag is the list that it comes from.
func withRipgrepFlags(known *pflag.FlagSet) *pflag.FlagSet {
	all := pflag.NewFlagSet("search", pflag.ContinueOnError)
	all.AddFlagSet(known)
	for _, list := range []string{needlessFlags, translatedFlags, grepFlags} {
		for entry := range strings.FieldsSeq(list) {
			entry, takesValue := strings.CutSuffix(entry, "=")
			letter, name, hasLetter := strings.Cut(entry, ",")
			if !hasLetter {
				letter, name = "", entry
			}
			switch {
			case all.Lookup(name) != nil:
			case takesValue:
				all.StringP(name, letter, "", list)
			default:
				all.BoolP(name, letter, false, list)
			}
		}
	}
	return all
}

// isLacking reports whether search lacks a flag.
func isLacking(f flag) bool {
	return f.Usage == needlessFlags || f.Usage == translatedFlags || f.Usage == grepFlags
}

// isIgnored reports whether search accepts a flag and ignores it. Those are left out of its help.
func isIgnored(f flag) bool { return f.Hidden }

func isRipgreps(f flag) bool {
	return isLacking(f) && f.Name != "recursive" || slices.Contains(strings.Fields(sharedFlags), f.Name)
}

// names lists the flags that pass a test, each once.
func (c Command) names(test func(flag) bool) string {
	var names []string
	for _, f := range c.flags {
		if test(f) && !slices.Contains(names, f.String()) {
			names = append(names, f.String())
		}
	}
	return strings.Join(names, ", ")
}

// ForFlags returns a note for arguments that the known flags could not parse, or "" if it has no better command.
func ForFlags(known *pflag.FlagSet, args []string) string {
	all, args := withRipgrepFlags(known), slices.Clone(args)
	var negated []string
	for i, arg := range args {
		if regexp.MustCompile(`^-r[cilnwH]+$`).MatchString(arg) { // grep's -rn, not ripgrep's --replace n
			args[i] = "-R" + arg[2:]
		} else if isNegatedWord(known, all, arg) {
			negated = append(negated, arg)
		}
	}
	c, err := Parse(known, slices.DeleteFunc(args, func(arg string) bool { return slices.Contains(negated, arg) }))
	if err != nil {
		return ""
	}
	if c = c.Quoted(); len(negated) > 0 && c.names(isLacking) == "" {
		if len(c.args) == 0 {
			c.args = []string{""}
		}
		c = c.withQuery(strings.TrimSpace(c.args[0] + " " + strings.Join(negated, " ")))
		reading := "flags"
		if strings.EqualFold(negated[0][:2], "-t") {
			reading = fmt.Sprintf("the unknown file type %q", negated[0][2:])
		}
		return fmt.Sprintf("%s was read as %s; to leave out a word, try: %s", negated[0], reading, c)
	}
	lacking := c.names(isLacking)
	if lacking == "" || !c.HasQuery() && !c.has("regexp") && !c.has("file") && !c.has("files") {
		return ""
	}
	problem := "search has no " + lacking
	if c.names(func(f flag) bool { return f.Usage == grepFlags }) != "" {
		return problem + "; " + c.grep()
	}
	translated, ok := c.translate()
	if !ok {
		return problem + "; " + c.grep()
	}
	return problem + "; try: " + translated.String()
}

// isNegatedWord tells a word such as -test from a run of switches such as -inw, and from -tgo or -m10.
func isNegatedWord(known, all *pflag.FlagSet, arg string) bool {
	if !regexp.MustCompile(`^-\pL[\pL\pN_]{2,}$`).MatchString(arg) {
		return false
	}
	for i := 1; i < len(arg); i++ {
		f := all.ShorthandLookup(arg[i : i+1])
		switch {
		case f == nil:
			return true
		case f.NoOptDefVal != "":
		case i == len(arg)-1: // its value is the next argument
			return false
		case known.Lookup(f.Name) == nil:
			return strings.Trim(arg[i+1:], "0123456789") != "" // as against -j4
		default:
			return f.Value.Set(arg[i+1:]) != nil
		}
	}
	return false
}

// translate returns the command without the flags that search lacks, and with what stands for them.
// It fails if the query is a regular expression.
func (c Command) translate() (_ Command, ok bool) {
	var patterns []string
	unrestricted := 0
	for _, f := range c.flags {
		switch f.Name {
		case "regexp":
			patterns = append(patterns, f.value)
		case "unrestricted":
			unrestricted++
		}
	}
	paths := c.args
	if patterns == nil {
		patterns, paths = []string{paths[0]}, paths[1:]
	}
	for i, pattern := range patterns {
		phrase := `"` + strings.ReplaceAll(pattern, `"`, " ") + `"`
		switch {
		case !c.has("fixed-strings") && (Command{args: []string{pattern}}).ForPattern() != "":
			return c, false
		case c.has("case-sensitive"):
			patterns[i] = "=" + phrase
		case c.has("fixed-strings"):
			patterns[i] = phrase
		}
	}
	query, next := strings.Join(patterns, " OR "), c.without(isLacking).without(isIgnored)
	if c.has("files-without-match") {
		query, next = "NOT ("+query+")", next.With("files-with-matches")
	}
	if unrestricted > 0 {
		next = next.With("no-ignore")
	}
	if unrestricted > 1 || c.has("dot-files") {
		next = next.With("hidden")
	}
	if c.has("column") {
		next = next.With("vimgrep", "per-line")
	}
	next.args = append([]string{query}, paths...)
	return next, true
}

// ForIgnored returns a note for the flags of ripgrep that search accepts and ignores.
func (c Command) ForIgnored() string {
	const note = "search ignores %s, as it always prints paths and line numbers and matches whole words " +
		"in any case and inflection; this does the same: %s"
	return fmt.Sprintf(note, c.names(isIgnored), c.without(isIgnored))
}
