package regex

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/sigsearch/sigsearch/internal/retrieve/regex/pattern"
)

// Expand appends template to dst with $1, $name and ${name} replaced by those groups of text, and $$ by $.
// A name runs as far as letters, digits and underscores do. A group that does not exist or took no part is empty.
func (re *Regexp) Expand(dst, template, text []byte, groups []int) []byte {
	for {
		before, after, found := bytes.Cut(template, []byte("$"))
		if dst = append(dst, before...); !found {
			return dst
		}
		name, rest := cutGroupName(after)
		if name == "" {
			dst, template = append(dst, '$'), bytes.TrimPrefix(after, []byte("$"))
			continue
		}
		number := slices.Index(re.groups, name)
		if name[0] <= '9' {
			if n, err := strconv.Atoi(name); err == nil {
				number = n
			}
		}
		if number >= 0 && number < len(groups)/2 && groups[2*number] >= 0 {
			dst = append(dst, text[groups[2*number]:groups[2*number+1]]...)
		}
		template = rest
	}
}

// cutGroupName splits "name" or "{name}" off the start of template. The name is empty if there is neither.
func cutGroupName(template []byte) (name string, rest []byte) {
	rest, braces := bytes.CutPrefix(template, []byte("{"))
	n := 0
	for n < len(rest) && pattern.ASCIIWord().Has(rune(rest[n])) {
		n++
	}
	if name, rest = string(rest[:n]), rest[n:]; !braces {
		return name, rest
	}
	if rest, closed := bytes.CutPrefix(rest, []byte("}")); closed {
		return name, rest
	}
	return "", template
}
