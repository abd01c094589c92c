package document

import (
	"strings"
	"testing"
)

func sample(word string) Document {
	table := Table{Columns: []Column{{Title: "word", Text: true}, {Title: "µs"}}}
	table.Add(word, "1,200")
	table.Add("é", "3")
	return Document{
		Title: word, Lead: []string{word}, Sections: []Section{
			{Title: "Time", Paragraphs: []string{word}, Tables: []Table{table}},
		},
	}
}

func TestLayout(t *testing.T) {
	d := sample("heron")
	if got, want := d.Text(), "heron\n\nTime\n----\nheron\n\nword      µs\nheron  1,200\né          3\n"; got != want {
		t.Errorf("got\n%s", got)
	}
	if got, want := d.Markdown(), "# heron\n\nheron\n\n## Time\n\nheron\n\n"+
		"| word  |    µs |\n|-------|------:|\n| heron | 1,200 |\n| é     |     3 |\n"; got != want {
		t.Errorf("got\n%s", got)
	}
	if got := wrap(strings.Repeat("four ", 21)); got != strings.Repeat("four ", 19)+"four\nfour\n" {
		t.Errorf("got\n%s", got)
	}
}

func TestWordsStayText(t *testing.T) {
	d := sample("<i>a|*b\x1b[2J")
	for _, c := range []struct {
		got, want string
		times     int
	}{
		{d.Text(), `<i>a|*b\x1b[2J`, 3},
		{d.Markdown(), `\<i\>a\|\*b\\x1b\[2J`, 4},
		{d.HTML(), `&lt;i&gt;a|*b\x1b[2J`, 5},
	} {
		if strings.Count(c.got, c.want) != c.times {
			t.Errorf("want %s %d times in\n%s", c.want, c.times, c.got)
		}
	}
}
