package extract

import (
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
