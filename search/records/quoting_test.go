package records

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
)

// cells returns the values of every record, as "a|b / c|d".
func (f *fixture) cells() (string, error) {
	var rows []string
	_, err := f.Find(f.t.Context(), nil, func(r Record) error {
		var row []string
		err := r.Values(func(_ string, value []byte) { row = append(row, string(value)) })
		rows = append(rows, strings.Join(row, "|"))
		return err
	})
	return strings.Join(rows, " / "), err
}

func TestAStrayQuoteNeverJoinsRowsInSilence(t *testing.T) {
	const asText, spans = "read as text, because of one on line 2", "line 2: a quoted value spans lines"
	for _, c := range []struct {
		separator, rows string
		quoting         Quoting
		want, note      string
	}{
		{"\t", "1|\"x|p\n2|y|q\n3|12\"|r\n", "", `1|"x|p / 2|y|q / 3|12"|r`, asText},
		{"\t", "1|\"x|p\r\n\r\n2|y\"|q\r\n", "", `1|"x|p / 2|y"|q`, asText},
		{"\t", "1|\"x|p\n2|y|q\n", "", `1|"x|p / 2|y|q`, asText},
		{"\t", "1|\"x|p\n2|y|12\"\n", "", `1|"x|p / 2|y|12"`, asText},
		{"\t", "1|x|\"p\n2|12\"|q\n", "", `1|x|"p / 2|12"|q`, asText},
		{"\t", "1|\"|p\n2|\"|q\n", "", `1|"|p / 2|"|q`, asText},
		{"\t", "1|\"x\" live|p\n2|y|q\n", "", `1|"x" live|p / 2|y|q`, asText},
		{"\t", "1|\"x|p\n2|y\n3|z\"|r\n", "", "1|x\tp\n2\ty\n3\tz|r", spans},
		{"\t", "1|\"x\ny\"|p\n2|\"z\"|q\n", "", "1|x\ny|p / 2|z|q", ""},
		{"\t", "1|\"x|p\n2|y\"|q\n", CSVQuoting, "1|x\tp\n2\ty|q", ""},
		{"\t", "1|\"x\"|p\n", NoQuoting, `1|"x"|p`, ""},
		{",", "1|\"x|p\n2|y|q\n3|12\"|r\n", "", "1|x,p\n2,y,q\n3,12|r", spans},
		{";", "1|\"x|p\n2|y|q|\n3|12\"|r\n", "", "1|x;p\n2;y;q;\n3;12|r", spans},
		{",", "1|\"x|p\n2|12\"|q\n", NoQuoting, `1|"x|p / 2|12"|q`, ""},
		{",", "1|\"x\ny\"|p\n", "", "1|x\ny|p", ""},
	} {
		text := strings.ReplaceAll("id|title|kind\n"+c.rows, "|", c.separator)
		f := open(t, write(t, "a.csv", text), Options{Dialect: Dialect{Quoting: c.quoting}})
		got, err := f.cells()
		if err != nil || got != c.want || !f.hasNote(c.note) {
			t.Errorf("%q: got %q, error %v, notes %q", text, got, err, f.notes)
		}
	}
}

func TestAnEncodingMayShowLate(t *testing.T) {
	ascii := "id,city\n" + strings.Repeat("1,"+strings.Repeat("London ", 100)+"\n", 1600)
	late, err := charmap.Windows1252.NewEncoder().String("2,Málaga\n3,Besançon et Orléans\n")
	check(t, err)
	path := write(t, "a.csv", ascii+late)
	for encoding, note := range map[string]string{"": "read as windows-1252", "windows-1252": ""} {
		f := open(t, path, Options{Dialect: Dialect{Encoding: encoding}})
		if got := f.find("city=Málaga"); !slices.Equal(got, []int{1601}) || !f.hasNote(note) {
			t.Errorf("encoding %q: got %v, notes %q", encoding, got, f.notes)
		}
	}
	mixed := open(t, write(t, "a.csv", strings.Replace(ascii, "London", "Zürich, Köln", 1)+late), Options{})
	if _, err := mixed.tryFind("id=2"); !strings.Contains(fmt.Sprint(err), "line 1602: the byte 0xE1") {
		t.Errorf("two encodings gave %v", err)
	}
}

func TestAFieldMayBeNamedInAnotherCase(t *testing.T) {
	path := write(t, "a.json", `{"Data":[
{"ID":1,"Who":{"Émile":"x"},"tag":"a","TAG":"b"},
{"ID":2,"Who":{"Émile":"y"},"tag":"b","TAG":"a"},
{"ID":3,"Who":{"Émile":"x"},"tag":"a","TAG":"b"}]}`)
	f := open(t, path, Options{Dialect: Dialect{RecordsAt: "data"}, Ignore: []string{"id"}})
	for condition, want := range map[string][]int{
		"id=2": {2}, "who.émile=x": {1, 3}, "**.ÉMILE=y": {2}, "who.émile=X": nil, "tag=b": {2}, "TAG=b": {1, 3},
	} {
		if got := f.find(condition); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", condition, got, want)
		}
	}
	if _, err := f.tryFind("Tag=a"); !strings.Contains(fmt.Sprint(err), `could be "tag" or "TAG"`) {
		t.Errorf("an ambiguous field gave %v", err)
	}
	var got []int
	target := Target{Items: [][]string{{"WHO.émile=x", "tag=a", "TAG=b"}}}
	_, err := f.Nearest(t.Context(), target, Limits{}, func(r Record, distance float64) error {
		if distance == 0 {
			got = append(got, r.Number)
		}
		return nil
	})
	if err != nil || !slices.Equal(got, []int{1, 3}) {
		t.Errorf("got %v at distance 0, error %v", got, err)
	}
}
