package extract

import (
	"context"
	"errors"
	"io"
	"maps"
	"strings"
	"testing"

	"golang.org/x/net/html"
)

func TestAttributesAgreeWithTheTokeniser(t *testing.T) {
	for _, tag := range []string{
		`<item>`,
		`<item/>`,
		`<opf:item ID="a" href='it"s > b&amp;c&#233;.xhtml'/>`,
		"<item\n\tid = \"l'un\"\r\n\txml:lang=\"\" media-type=\"a=b c\" >",
	} {
		tokens := html.NewTokenizer(strings.NewReader(tag))
		tokens.Next()
		got, want := attributesOf(tokens), map[string]string{}
		for _, attribute := range tokens.Token().Attr {
			want[attribute.Key] = attribute.Val
		}
		if !maps.Equal(got, want) {
			t.Errorf("%s gives %v, want %v", tag, got, want)
		}
	}
}

// cancelledAfter is a source that fails at the first read that starts past limit.
type cancelledAfter struct {
	io.Reader
	limit, given int
}

func (c *cancelledAfter) Read(p []byte) (int, error) {
	if c.given > c.limit {
		return 0, context.Canceled
	}
	n, err := c.Reader.Read(p)
	c.given += n
	return n, err
}

func TestLongTagStopsSoonAfterItsSourceIsCancelled(t *testing.T) {
	tag := "<p a=" + strings.Repeat("b", 9<<20) + ">"
	source := &cancelledAfter{Reader: strings.NewReader(tag), limit: 4<<20 + 1<<19}
	if err := VisibleText(io.Discard, source, 0, nil); !errors.Is(err, context.Canceled) || source.given > 5<<20 {
		t.Errorf("it gives %v after %d bytes", err, source.given)
	}
}
