package suggest

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// refusedFlags are those of ripgrep that sigsearch grep lacks.
const refusedFlags = "pcre2 pcre2-version pre pre-glob debug one-file-system dfa-size-limit regex-size-limit"

// grep advises the command that runs a search as a regular expression.
func (c Command) grep() string {
	if slices.ContainsFunc(strings.Fields(refusedFlags), c.has) {
		return "use ripgrep: " + c.without(func(f flag) bool { return !isRipgreps(f) }).format("rg")
	}
	return "try: " + c.asGrep()
}

func (c Command) asGrep() string {
	shared := []string{"index", "cached", "everywhere", "cluster", "partial", "timeout"}
	isLost := func(f flag) bool { return !isRipgreps(f) && !slices.Contains(shared, f.Name) }
	return c.without(isLost).format("sigsearch grep")
}

// ForPattern returns a note if the query looks like a regular expression, and otherwise "".
func (c Command) ForPattern() string {
	query := c.args[0]
	if c.has("any") || !MayBePattern(query) {
		return ""
	}
	unquoted := regexp.MustCompile(`"[^"]*"`).ReplaceAllString(query, "phrase")
	const problem = "search takes words, not a regular expression as grep does; "
	switch bar := regexp.MustCompile(`([^|\s\\]) *\\?\| *([^|\s])`); {
	case regexp.MustCompile(patternSigns).MatchString(unquoted):
		return problem + c.grep()
	case !bar.MatchString(unquoted):
		return ""
	case regexp.MustCompile(`[^\s(|-]\(|\)[^\s)|]`).MatchString(unquoted): // a choice inside a word: get(A|B)
		return problem + c.grep()
	default:
		// One-letter alternatives share their letter between two matches, so a second pass is needed.
		either := bar.ReplaceAllString(bar.ReplaceAllString(query, "$1 OR $2"), "$1 OR $2")
		const advice = "`%s` takes the pattern; for either word, try: %s"
		return problem + fmt.Sprintf(advice, c.asGrep(), c.withQuery(either))
	}
}

// LooksLikePattern reports whether a query has signs of a regular expression.
func LooksLikePattern(query string) bool {
	return regexp.MustCompile(patternSigns + `|\w\|\w`).MatchString(query)
}

// MayBePattern is a quick test that holds for every query for which ForPattern has a note.
func MayBePattern(query string) bool { return strings.ContainsAny(query, `|*+?\[^$`) }

// patternSigns matches what is common in regular expressions, and rare in the code and prose that people search for.
const patternSigns = `\.[*+]|\.\?\S` + // any character, repeated
	`|\\[wdsWDS](\W|$)|\\b\w+\\b` + // a class; a whole word
	`|[\w ]\\[.(]` + // an escaped point or bracket
	`|\[\^?(a-[fz]|A-[FZ]|\d-\d)|\][*+{]|\[([A-Z][a-z]|[a-z][A-Z])\]\w` + // a set of characters
	`|^\^\S|\w\$$` // the start or end of a line
