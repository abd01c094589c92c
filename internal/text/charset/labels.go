package charset

import (
	"bytes"
	"cmp"
	"strings"
	"sync"
)

// webLabels are the names that the WHATWG Encoding Standard has for the encodings, beyond those that Lookup
// knows. Package htmlindex has them too, but builds its tables whenever the program starts.
var webLabels = [...]struct {
	name   Encoding
	labels string
}{
	{UTF8, "unicode-1-1-utf-8 unicode20utf8"},
	{"windows-1252", "ansi_x3.4-1968 cp819 csisolatin1 iso-ir-100 iso_8859-1:1987 x-user-defined"},
	{"iso-8859-2", "csisolatin2 iso-ir-101 iso_8859-2:1987 l2"},
	{"iso-8859-3", "csisolatin3 iso-ir-109 iso_8859-3:1988 l3"},
	{"iso-8859-4", "csisolatin4 iso-ir-110 iso_8859-4:1988 l4"},
	{"iso-8859-5", "csisolatincyrillic cyrillic iso-ir-144 iso_8859-5:1988"},
	{"iso-8859-6", "arabic asmo-708 csiso88596e csiso88596i csisolatinarabic ecma-114 iso-8859-6-e iso-8859-6-i " +
		"iso-ir-127 iso_8859-6:1987"},
	{"iso-8859-7", "csisolatingreek ecma-118 elot_928 greek greek8 iso-ir-126 iso_8859-7:1987 sun_eu_greek"},
	{"windows-1255", "csiso88598e csiso88598i csisolatinhebrew hebrew iso-8859-8-e iso-ir-138 iso_8859-8:1988 " +
		"logical visual"},
	{"windows-1254", "csisolatin5 iso-ir-148 iso_8859-9:1989 l5"},
	{"iso-8859-10", "csisolatin6 iso-ir-157 l6"},
	{"iso-8859-15", "csisolatin9 l9"},
	{"ibm866", "csibm866"},
	{"koi8-r", "cskoi8r koi"},
	{"koi8-u", "koi8-ru"},
	{"macintosh", "csmacintosh"},
	{"x-mac-cyrillic", "x-mac-ukrainian"},
	{"windows-874", "dos-874"},
	{"gb18030", "chinese csgb2312 csiso58gb231280 gb_2312-80 iso-ir-58"},
	{"big5", "cn-big5 csbig5 x-x-big5"},
	{"euc-jp", "cseucpkdfmtjapanese"},
	{iso2022JP, "csiso2022jp"},
	{"shift_jis", "csshiftjis ms_kanji"},
	{"euc-kr", "cseuckr csksc56011987 iso-ir-149 korean ks_c_5601-1989 ksc5601"},
}

var byWebLabel = sync.OnceValue(func() map[string]Encoding {
	names := map[string]Encoding{}
	for _, entry := range webLabels {
		for label := range strings.FieldsSeq(entry.labels) {
			names[simplify(label)] = entry.name
		}
	}
	return names
})

// lookupLabel returns the encoding that a web page means by label, if any.
func lookupLabel(label []byte) Encoding {
	simple := simplify(string(bytes.Trim(label, spaces+"/"))) // as in <meta charset=big5/>
	return cmp.Or(bySimpleName()[simple], byWebLabel()[simple])
}
