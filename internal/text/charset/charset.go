// Package charset tells text from binary data, finds its encoding, and decodes it to UTF-8.
//
// UTF-8 is recognised in two fast passes. Anything else is tried in each likely encoding, and the
// decoding that costs the fewest bits in some language wins (see package model). Nothing is built
// before it is needed, and the same bytes always give the same answer.
package charset

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// Encoding is the name of an encoding, as browsers spell it.
type Encoding string

// The encodings that are recognised by their structure.
const (
	UTF8      Encoding = "utf-8"
	utf16LE   Encoding = "utf-16le"
	utf16BE   Encoding = "utf-16be"
	utf32LE   Encoding = "utf-32le"
	utf32BE   Encoding = "utf-32be"
	iso2022JP Encoding = "iso-2022-jp"
)

type definition struct {
	name      Encoding
	codec     encoding.Encoding
	aliases   string // as simplify leaves them
	languages string // those it is guessed for
	rarity    int    // a penalty in bits, by which it must beat windows-1252 to be guessed
}

const (
	// A + joins locales into one language: here, for the names in an English text.
	western  = "en_GB fr de es pt it nl sv da nb fi is ca fr+de+es+pt+it+sv+da+fi"
	central  = "pl cs sk hu ro hr sl"
	cyrillic = "ru uk bg sr be"
	baltic   = "lt lv et"
)

// definitions lists the supported encodings. The commoner of two similar ones comes first, and wins a tie.
// The East Asian ones have the Russian alphabet too.
var definitions = sync.OnceValue(func() []definition {
	return []definition{
		{"windows-1252", charmap.Windows1252, "iso88591 latin1 l1 ascii usascii", western, 0},
		{"windows-1251", charmap.Windows1251, "", cyrillic, 3},
		{"gb18030", simplifiedchinese.GB18030, "gbk gb2312 euccn 936", "zh_CN zh_TW ru", 3},
		{"shift_jis", japanese.ShiftJIS, "sjis 31j 932 ms932", "ja ru", 3},
		{"euc-kr", korean.EUCKR, "949 uhc ksc56011987", "ko ru", 4},
		{"big5", traditionalchinese.Big5, "950 big5hkscs", "zh_TW", 4},
		{"euc-jp", japanese.EUCJP, "", "ja ru", 4},
		{"windows-1250", charmap.Windows1250, "", central, 4},
		{"iso-8859-2", charmap.ISO8859_2, "latin2", central, 4},
		{"koi8-r", charmap.KOI8R, "koi8", "ru bg", 5},
		{"koi8-u", charmap.KOI8U, "", "uk", 6},
		{"ibm866", charmap.CodePage866, "", "ru", 6},
		{"iso-8859-5", charmap.ISO8859_5, "", cyrillic, 8},
		{"windows-1253", charmap.Windows1253, "", "el", 6},
		{"iso-8859-7", charmap.ISO8859_7, "", "el", 6},
		{"windows-1254", charmap.Windows1254, "iso88599 latin5", "tr", 5},
		{"windows-1255", charmap.Windows1255, "iso88598 iso88598i", "he", 6},
		{"windows-1256", charmap.Windows1256, "", "ar", 6},
		{"windows-1257", charmap.Windows1257, "", baltic, 7},
		{"windows-874", charmap.Windows874, "tis620 iso885911", "th", 6},
		{"iso-8859-15", charmap.ISO8859_15, "latin9", western, 4},
		{"ibm850", charmap.CodePage850, "", western, 9},
		{"macintosh", charmap.Macintosh, "macroman mac", western, 9},
		{UTF8, unicode.UTF8, "utf8sig", "", 0},
		{utf16LE, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "utf16 ucs2", "", 0},
		{utf16BE, unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "", "", 0},
		{utf32LE, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "utf32", "", 0},
		{utf32BE, utf32.UTF32(utf32.BigEndian, utf32.UseBOM), "", "", 0},
		{iso2022JP, japanese.ISO2022JP, "jis", "", 0},
		{"windows-1258", charmap.Windows1258, "", "", 0},
		{"iso-8859-3", charmap.ISO8859_3, "latin3", "", 0},
		{"iso-8859-4", charmap.ISO8859_4, "latin4", "", 0},
		{"iso-8859-6", charmap.ISO8859_6, "", "ar", 9},
		{"iso-8859-10", charmap.ISO8859_10, "latin6", "", 0},
		{"iso-8859-13", charmap.ISO8859_13, "latin7", "", 0},
		{"iso-8859-14", charmap.ISO8859_14, "latin8", "", 0},
		{"iso-8859-16", charmap.ISO8859_16, "latin10", "", 0},
		{"ibm437", charmap.CodePage437, "", "", 0},
		{"ibm852", charmap.CodePage852, "", "", 0},
		{"x-mac-cyrillic", charmap.MacintoshCyrillic, "", "ru uk", 12},
	}
})

// simplify drops what varies in how a name is written: Windows-1252 and cp1252 both become 1252.
func simplify(name string) string {
	name = strings.Map(func(r rune) rune {
		if strings.ContainsRune("-_ ", r) {
			return -1
		}
		return r
	}, strings.ToLower(name))
	for _, prefix := range [...]string{"x", "windows", "cp", "ibm"} {
		name = strings.TrimPrefix(name, prefix)
	}
	return name
}

// Lookup returns the encoding with this name or alias. The empty name gives the empty Encoding.
func Lookup(name string) (Encoding, error) {
	if name == "" {
		return "", nil
	}
	if found := bySimpleName()[simplify(name)]; found != "" {
		return found, nil
	}
	var names []string
	for _, d := range definitions() {
		names = append(names, string(d.name))
	}
	slices.Sort(names)
	return "", fmt.Errorf("unknown encoding %q; use one of %s", name, strings.Join(names, ", "))
}

// bySimpleName has the names and aliases as simplify leaves them.
var bySimpleName = sync.OnceValue(func() map[string]Encoding {
	names := map[string]Encoding{}
	for _, d := range definitions() {
		for _, name := range append(strings.Fields(d.aliases), simplify(string(d.name))) {
			names[name] = d.name
		}
	}
	return names
})

// Languages returns the locales whose statistics the guesses need.
func Languages() []string {
	var all []string
	for _, d := range definitions() {
		all = append(all, strings.Fields(d.languages)...)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// NewReader returns the text of source in UTF-8, with U+FFFD for what cannot be decoded.
// UTF-8 itself passes untouched. e must have come from this package.
func (e Encoding) NewReader(source io.Reader) io.Reader {
	if e == UTF8 {
		return source
	}
	return transform.NewReader(source, e.newDecoder())
}

// Decode is like NewReader for a text in memory, and much cheaper for a short one.
func (e Encoding) Decode(text []byte) ([]byte, error) {
	if e == UTF8 {
		return text, nil
	}
	return e.newDecoder().Bytes(text)
}

func (e Encoding) newDecoder() *encoding.Decoder {
	at := slices.IndexFunc(definitions(), func(d definition) bool { return d.name == e })
	return definitions()[at].codec.NewDecoder()
}

func (e Encoding) isWide() bool { return e != UTF8 && strings.HasPrefix(string(e), "utf") }
