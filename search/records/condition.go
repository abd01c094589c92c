package records

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"strings"
)

// A condition asks for a value in any field that fits a path.
type condition struct {
	path         string // as the file spells it
	literal      bool   // the path is a field's name, without wildcards
	text, number []byte // the value as written, and in canonical form if it is a number
}

func (ix *index) parseCondition(ctx context.Context, text string) (condition, error) {
	c, err := parseCondition(text, ix.fieldNames(ctx))
	return c, cmp.Or(ix.namesErr, err)
}

// parseCondition divides text at the first "=" that has a known path before it, so that
// keys and values may both hold one. A path in another letter case is the second choice.
func parseCondition(text string, names iter.Seq[string]) (condition, error) {
	text = string(toNFC([]byte(text)))
	newCondition := func(path, value string) condition {
		c := condition{path: path, text: []byte(value), number: canonical([]byte(value))}
		for name := range names {
			if c.literal = name == path; c.literal {
				break
			}
		}
		return c
	}
	var otherCase *caseResolver
	for i := range len(text) {
		if text[i] != '=' {
			continue
		}
		s := resolveCase(names, text[:i])
		if s.exact {
			return newCondition(s.typed, text[i+1:]), nil
		} else if otherCase == nil && len(s.others) > 0 {
			otherCase = s
		}
	}
	if otherCase != nil {
		path, err := otherCase.resolved()
		return newCondition(path, text[len(otherCase.typed)+1:]), err
	}
	bare, named := false, false
	for name := range names {
		bare, named = bare || name == "", named || name != ""
	}
	path, _, hasPath := strings.Cut(text, "=")
	switch {
	case bare && (!hasPath || !named):
		return newCondition("", text), nil
	case !bare && !named:
		return condition{}, fmt.Errorf("its records hold no values to compare with %q", text)
	case !hasPath:
		return condition{}, fmt.Errorf("%q names no field: write FIELD=VALUE, or %q for any field", text, "**="+text)
	}
	return condition{}, unknownField(path, names)
}

// resolveCase finds how some fields spell a path.
func resolveCase(names iter.Seq[string], path string) *caseResolver {
	s := &caseResolver{typed: path}
	for name := range names {
		if spelt, ok := spell(path, name); ok && name != "" && s.accept(spelt) && s.exact {
			break
		}
	}
	return s
}
