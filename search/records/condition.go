package records

import (
	"context"
	"fmt"
	"iter"
	"strings"

	"github.com/sigsearch/sigsearch/internal/store"
)

// A condition asks for a value in any field that fits a path.
type condition struct {
	path         string // as the file spells it
	literal      bool   // the path is the very name of a field
	text, number []byte // the value as written, and as a JSON number would be reported
}

// withNames passes the names of the fields that have values to use. Keys can be as many as
// records, so they are read as they are needed, and each segment repeats those that it has.
func (ix *index) withNames(ctx context.Context, use func(names iter.Seq[string]) error) error {
	var readErr error
	err := use(func(yield func(string) bool) {
		more := readErr == nil
		err := ix.eachSegment(ctx, func(segment int) error {
			if !more {
				return nil
			}
			return ix.decode(sectionName("fields", segment), func(d *store.Decoder) {
				for more && d.More() && ctx.Err() == nil {
					more = yield(string(d.Field()))
				}
			})
		})
		if readErr == nil {
			readErr = err
		}
	})
	if readErr != nil {
		return readErr
	}
	return err
}

func (ix *index) parseCondition(ctx context.Context, text string) (c condition, err error) {
	err = ix.withNames(ctx, func(names iter.Seq[string]) error {
		c, err = parseCondition(text, names)
		return err
	})
	return c, err
}

// parseCondition divides text at the first "=" that has a known path before it, so that
// keys and values may both hold one. A path in another letter case is the second choice.
func parseCondition(text string, names iter.Seq[string]) (condition, error) {
	text = string(composed([]byte(text)))
	newCondition := func(path, value string) condition {
		c := condition{path: path, text: []byte(value), number: canonical([]byte(value))}
		for name := range names {
			if c.literal = name == path; c.literal {
				break
			}
		}
		return c
	}
	var respelt *spelling
	for i := range len(text) {
		if text[i] != '=' {
			continue
		}
		s := spellingIn(names, text[:i])
		if s.exact {
			return newCondition(s.typed, text[i+1:]), nil
		} else if respelt == nil && len(s.others) > 0 {
			respelt = s
		}
	}
	if respelt != nil {
		path, err := respelt.resolved()
		return newCondition(path, text[len(respelt.typed)+1:]), err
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

// spellingIn returns how some fields spell a path.
func spellingIn(names iter.Seq[string], path string) *spelling {
	s := &spelling{typed: path}
	for name := range names {
		if spelt, ok := spell(path, name); ok && name != "" && s.accept(spelt) && s.exact {
			break
		}
	}
	return s
}
