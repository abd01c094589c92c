package records

import (
	"bytes"
	"compress/gzip"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/sigsearch/sigsearch/sigindex/stree"
)

const (
	cleanCSV = "id,name,city\n1,Ada,London\n2,\"Two\nlines\",Málaga\n3,\"5\"\" disk\",\n"
	cleanAs  = `{"id":"1","name":"Ada","city":"London"}
{"id":"2","name":"Two\nlines","city":"Málaga"}
{"id":"3","name":"5\" disk","city":""}`
)

func TestCSVAsSpreadsheetsSaveItReadsAsTheCleanFile(t *testing.T) {
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(cleanCSV) }
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(replace(",", "\t"))
	check(t, err)
	latin, err := charmap.Windows1252.NewEncoder().String(cleanCSV)
	check(t, err)
	var zipped bytes.Buffer
	zip := gzip.NewWriter(&zipped)
	_, _ = zip.Write([]byte(cleanCSV))
	check(t, zip.Close())
	for name, c := range map[string]struct {
		text, note string
		reading    Dialect
	}{
		"clean":            {text: cleanCSV},
		"byte-order mark":  {text: "\uFEFF" + cleanCSV},
		"UTF-16 with tabs": {text: utf16},
		"code page":        {text: latin, reading: Dialect{Encoding: "windows-1252"}},
		"gzip":             {text: zipped.String()},
		"semicolons":       {text: replace(",", ";")},
		"sep line":         {text: "sep=|\n" + replace(",", "|")},
		"CRLF":             {text: replace("\n", "\r\n")},
		"CR":               {text: replace("Two\n", "Two\n", "\n", "\r")},
		"spaces":           {text: replace(",", ", ")},
		"empty rows":       {text: "\n" + replace("London\n", "London\n,,\n\n") + ",,\n"},
		"empty column":     {text: replace("Two\n", "Two\n", "\n", ",\n")},
		"no last newline":  {text: strings.TrimSuffix(cleanCSV, "\n")},
		"bare quote":       {text: replace(`"5"" disk"`, `5" disk`)},
		"decomposed":       {text: replace("á", "a\u0301")},
		"title":            {text: "People\n\n" + cleanCSV, note: "starts on line 3"},
		"padded title":     {text: "People,,\n" + cleanCSV, note: "starts on line 2"},
		"start line":       {text: "Made,today,\n" + cleanCSV, reading: Dialect{StartLine: 2}},
	} {
		for _, file := range []string{"people.csv", "people"} {
			f := open(t, write(t, file, c.text), Options{Dialect: c.reading})
			got, err := f.dump()
			if err != nil || got != cleanAs || !f.hasNote(c.note) {
				t.Errorf("%s, in %s: error %v, notes %q, records\n%s", name, file, err, f.notes, got)
			}
		}
	}
}

func TestLayouts(t *testing.T) {
	const wrapped = `{"n":2,"data":{"items":[{"a":1},{"a":2}]}}`
	for _, c := range []struct {
		text       string
		reading    Dialect
		want, note string
	}{
		{text: "[{\"a\":\n1}, {\"a\":2}]\n", want: `{"a":1} {"a":2}`},
		{text: "{\"a\":1}\r\n\r\n{\n\"a\":2}", want: `{"a":1} {"a":2}`},
		{text: "[1,2]\n[3]\n", want: `[1,2] [3]`},
		{text: "[1,2]\n", reading: Dialect{Format: JSONLines}, want: `[1,2]`},
		{text: wrapped, want: wrapped, note: `--records-at "data.items"`},
		{text: wrapped, reading: Dialect{RecordsAt: "data"},
			want: `{"items":[{"a":1},{"a":2}]}`, note: `--records-at "data.items"`},
		{text: wrapped + "\n[" + wrapped + "]", reading: Dialect{RecordsAt: "data.items"},
			want: `{"a":1} {"a":2} {"a":1} {"a":2}`},
		{text: "a b  c\n\nb\td\n", want: `["a","b","c"] ["b","d"]`},
		{text: "olive oil,egg\ntea,jam,egg\na,b,c,d\n",
			want: `["olive oil","egg"] ["tea","jam","egg"] ["a","b","c","d"]`, note: "read as baskets"},
		{text: "a,b\nc,d\n", reading: Dialect{Format: Baskets}, want: `["a","b"] ["c","d"]`},
		{text: "1,x\n2,x\n", reading: Dialect{NoHeader: true}, want: `{"1":"1","2":"x"} {"1":"2","2":"x"}`},
		{text: "1,x\n2,x\n", want: `{"1":"2","x":"x"}`, note: "--no-header"},
		{text: "", note: "no records"},
		{text: "[]", note: "no records"},
		{text: "a,b\n", note: "no records"},
	} {
		f := open(t, write(t, "data", c.text), Options{Dialect: c.reading})
		got, err := f.dump()
		if got = strings.ReplaceAll(got, "\n", " "); err != nil || got != c.want || !f.hasNote(c.note) {
			t.Errorf("%q: got %s, error %v, notes %q", c.text, got, err, f.notes)
		}
	}
}

func TestWhatCannotBeReadIsRefusedWithItsCause(t *testing.T) {
	for _, c := range []struct {
		name, text, want string
		reading          Dialect
	}{
		{name: "a.jsonl", text: "{\"a\":1}\n{\"a\":}\n", want: "line 2: malformed JSON"},
		{name: "a.jsonl", text: "{\"a\":1}\n{\"a\":2\n{\"a\":3}\n", want: "line 2: malformed JSON"},
		{name: "a.jsonl", text: "{\"a\":1}\n\n{\"a\":", want: "line 3: malformed JSON: the file ends too soon"},
		{name: "a.json", text: "[{\"a\":1},\n{\"a\":2}\n", want: "line 2: malformed JSON: the file ends too soon"},
		{name: "a.json", text: "[{\"a\":1},\n{\"a\":\nNaN}]", want: "on line 3"},
		{name: "a.json", text: "[{\"a\":1},\n2]\nx", want: "line 3: text follows the array"},
		{name: "a.json", text: "{\"a\":[1],\n\"b\":x}", reading: Dialect{RecordsAt: "a"},
			want: "line 2: malformed JSON"},
		{name: "a.json", text: `{"a":[1]}`, reading: Dialect{RecordsAt: "b"}, want: `no records at "b"`},
		{name: "a.json", text: strings.Repeat(`{"a":`, maxDepth+1) + "1" + strings.Repeat("}", maxDepth+1),
			want: "more than 128"},
		{name: "a.csv", text: "a,b\n1,2\n3,4,5\n6,7\n", want: "line 3: the row has 3 of the table's 2 columns"},
		{name: "a.csv", text: "a,b\n1,2\n3,\"4\n5,6\n", want: "line 3: a quote opens"},
		{name: "a.csv", text: "a,b\n1,2\n3,\"4\"x\n", want: "line 3: text follows the quote"},
		{name: "a.csv", text: "a,b;c\n1,2;3\n", want: "choose one with --separator"},
		{name: "a.csv", text: "Who,,Where\nid,name,city\n1,Ada,Rome\n", want: "--start-line"},
		{name: "a.csv", text: "a,b\né,1\n\xe9,2\n", want: "line 3: the byte 0xE9"},
		{name: "a.csv", text: "a,b\n\x00\x00\x01,2\n", want: "NUL bytes"},
		{name: "a.csv", text: "a,b\n", reading: Dialect{StartLine: 9}, want: "no line 9"},
		{name: "a.csv", text: "a,b\n", reading: Dialect{RecordsAt: "a"}, want: "is for JSON"},
	} {
		_, err := open(t, write(t, c.name, c.text), Options{Dialect: c.reading}).dump()
		if err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), c.name) {
			t.Errorf("%.40q: got %v, want %q", c.text, err, c.want)
		}
	}
}

func TestConditions(t *testing.T) {
	f := open(t, write(t, "a.jsonl", `{"id":9007199254740992,"n":1.0,"who":{"name":"Zoe\u0308"},"k=":"a=b"}
{"id":9007199254740993,"n":"1.0","who":[{"name":"Bo","age":3},{"name":"Al","age":4}],"x":null}
{"id":123456789012345678901234567890,"n":10e-1,"x":-0,"s":"2.50"}
`+strings.Repeat(`{"a":`, maxDepth)+"7"+strings.Repeat("}", maxDepth)), Options{CacheDir: t.TempDir()})
	for conditions, want := range map[string][]int{
		"id=9007199254740993":                  {2},
		"id=1.2345678901234567890123456789e29": {3},
		"id=123456789012345678901234567891":    nil,
		"n=1":                                  {1, 3},
		"n=1.0":                                {1, 2, 3},
		"x=null":                               {2},
		"x=0":                                  {3},
		"k==a=b":                               {1},
		"who.name=Zoë":                         {1},
		"who.name=Zoe\u0308":                   {1},
		"who.name=bo":                          nil,
		"who.name=Bo who.age=4":                {2},
		"**.a=7":                               {4},
		"s=2.5":                                nil,
	} {
		if got := f.find(strings.Fields(conditions)...); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", conditions, got, want)
		}
	}
	if len(f.notes) != 1 || !strings.Contains(f.noted(), `"s=2.50"`) {
		t.Errorf("notes %q do not point to the other spelling", f.notes)
	}
	for condition, want := range map[string]string{
		"who.nmae=Bo": `did you mean "who.name"?`,
		"name=Bo":     `did you mean "who.name"?`,
		"**.aeg=3":    `did you mean "**.`,
		"who=Bo":      "holds objects",
		"Bo":          "FIELD=VALUE",
	} {
		if _, err := f.tryFind(condition); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", condition, err, want)
		}
	}
}

func TestIgnoredFieldsDoNotCount(t *testing.T) {
	path := write(t, "a.jsonl", `{"id":1,"meta":{"at":1},"a":1} {"id":2,"meta":{"at":2},"a":1}`)
	closest := func(ignore ...string) ([]stree.Pair, error) {
		return open(t, path, Options{Ignore: ignore}).pairs(nil, Limits{K: 1})
	}
	for distance, ignore := range map[float64][]string{4: nil, 2: {"meta"}, 0: {"id", "**.at"}} {
		pairs, err := closest(ignore...)
		if err != nil || !slices.Equal(pairs, []stree.Pair{{A: 1, B: 2, Distance: distance}}) {
			t.Errorf("ignoring %q: got %v, %v", ignore, pairs, err)
		}
	}
	if _, err := closest("idd"); err == nil || !strings.Contains(err.Error(), `did you mean "id"?`) {
		t.Errorf("an unknown field gave %v", err)
	}
}

func TestLimits(t *testing.T) {
	f := open(t, write(t, "a", strings.Repeat("a b\n", 6)+"a c\n"), Options{})
	for want, l := range map[int]Limits{10: {}, 3: {K: 3}, 15: {Within: new(0.0)}, 12: {K: 12, Within: new(2.0)}} {
		if pairs, err := f.pairs(nil, l); err != nil || len(pairs) != want {
			t.Errorf("got %d pairs, want %d; error %v", len(pairs), want, err)
		}
	}
	for _, l := range []Limits{{K: -1}, {Within: new(-1.0)}, {Metric: 3}} {
		if _, err := f.pairs(nil, l); err == nil {
			t.Errorf("%+v was accepted", l)
		}
	}
}

// FuzzReading asks that whatever parses as a whole also parses record by record.
func FuzzReading(f *testing.F) {
	for _, text := range []string{
		cleanCSV, cleanAs, "[1,[2,{\"\":{}}]]", "a b\nc", "sep=;\n#x\n;a\n;1", `{"a":[{"a":1e3}]}`,
	} {
		f.Add([]byte(text), uint8(0))
	}
	readings := []Dialect{
		{}, {Format: CSV}, {Format: Baskets}, {NoHeader: true}, {StartLine: 2}, {RecordsAt: "a"}, {Format: JSON},
	}
	f.Fuzz(func(t *testing.T, text []byte, choice uint8) {
		text = bytes.ToValidUTF8(text, nil)
		whole, reading := textOf(t, text), readings[int(choice)%len(readings)]
		d, err := detect("", whole, reading)
		if err != nil {
			return
		}
		again := d.newParser()
		c := recordSink{visitor: &jsonCells{}, full: func() bool { return false }, note: func(string) {}}
		c.done = func(start, end int) error {
			if err := again.one(text[start:end], &jsonCells{}); err != nil {
				t.Errorf("record %q: %v", text[start:end], err)
			}
			return nil
		}
		_ = d.newParser().each(whole, d.start, newCaseResolver(reading.RecordsAt), c)
	})
}

func textOf(t *testing.T, data []byte) *text {
	return &text{ctx: t.Context(), data: bytes.NewReader(data), size: len(data), budget: newBudget(leastMemory)}
}
