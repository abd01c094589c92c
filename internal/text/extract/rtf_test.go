package extract

import (
	"fmt"
	"strings"
	"testing"
)

const rtfStart = `{\rtf1\ansi\ansicpg1250\deff0{\fonttbl{\f0 Arial;}{\f1\fcharset204{\*\panose 02}Cyr;}` +
	`{\f2\fcharset128 Mincho;}{\f3\fcharset2 Symbol;}}{\colortbl;\red0;}{\info{\author Ann}}`

var rtfBodies = map[string]string{
	`vie{\b jo} \{a\\b\}\par two\line three\tab four`:             "viejo {a\\b}\ntwo\nthree\tfour\n",
	"wrap\r\nped\\\nnext":                                         "wrapped\nnext\n",
	`\'b3{\f1 \'e4\'ee\'ec} \f1\'e4\plain\'b3`:                    "łдом дł\n",
	"\\f2\\'83\r\nA\\'83\\\\":                                     "アソ\n",
	`{\f3\'b7}item`:                                               "item\n",
	`\u1076?\u1086\'3f{\uc2\u1084\'3f\'3f}\u1072 ?!`:              "дома!\n",
	`\uc0\u-10179\u-8576 go {\uc1\u233}x`:                         "🚀go éx\n",
	`{\upr{?}{\*\ud{\u1076?}}}`:                                   "д\n",
	`a\~b\_c\-d\rquote s`:                                         "a b-cd’s\n",
	`{\field{\*\fldinst HYPERLINK "x"}{\fldrslt shown}}`:          "shown\n",
	`a{\*\unknown {b}\par}{\pict\bin3 }{}ff}{\deleted old}c`:      "ac\n",
	`\intbl a\par b\cell c\cell\row\pard d`:                       "a b\tc\nd\n",
	`sea {\*\atnauthor Bob}{\*\annotation why?}otter\par next`:    "sea otter\nBob\nwhy?\nnext\n",
	`sea\chftn{\footnote note}otter{\header top}`:                 "sea otter\nnote\ntop\n",
	`{\shp{\*\shpinst{\sp{\sn x}}{\shptxt box}}{\shprslt box}}on`: "on\nbox\n",
	`a{\field{\*\fldinst{EQ \\o(\\s\\up 9(x),}\u26481?)}}b`:       "a東b\n",
	`cut {\b short`: "cut short\n",
	`end}after`:     "end\n",
}

func TestRTF(t *testing.T) {
	for body, want := range rtfBodies {
		expectDocument(t, body, RTF, []byte(rtfStart+body+"}"), want)
	}
	long := strings.Repeat("ア ", 5000) + "\n"
	data := rtfStart + `\f2 ` + strings.Repeat(`\'83A `, 5000) + "}"
	expectDocument(t, "a long run", RTF, []byte(data), strings.Replace(long, " \n", "\n", 1))
}

func TestRTFThatIsRefused(t *testing.T) {
	for want, body := range map[string]string{
		"nested too deeply": strings.Repeat("{", 20_000), "code page 1361": `\ansicpg1361\'88\'61`,
	} {
		if _, err := documentText(RTF, []byte(`{\rtf1`+body+"}")); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzRTF(f *testing.F) {
	for body := range rtfBodies {
		f.Add(rtfStart + body)
	}
	f.Fuzz(func(t *testing.T, source string) {
		text, _ := documentText(RTF, []byte(source))
		if len(text) > 4*len(source) || strings.Contains(text, "\n\n") || strings.ContainsAny(text, "\f\x00") {
			t.Errorf("%q gives %q", source, text)
		}
	})
}
