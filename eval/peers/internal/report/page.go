// Package report writes the benchmark's results as Markdown tables and a chart.
package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/eval/internal/format"
	res "github.com/sigsearch/sigsearch/eval/peers/internal/results"
)

const (
	beginMarker = "<!-- begin: written by eval/peers -->"
	endMarker   = "<!-- end: written by eval/peers -->"
)

// ChartFile is where the page looks for the chart.
const ChartFile = "images/speed.svg"

// Page returns a page with the results in place of what stood between its
// markers. A page without markers gets them at its end.
func Page(page string, r *res.Results) (string, error) {
	if !strings.Contains(page, beginMarker) && !strings.Contains(page, endMarker) {
		page += beginMarker + endMarker + "\n"
	}
	before, rest, _ := strings.Cut(page, beginMarker)
	_, after, closed := strings.Cut(rest, endMarker)
	if !closed {
		return "", fmt.Errorf("the page needs the line %s and, after it, %s", beginMarker, endMarker)
	}
	text := fmt.Sprintf("The corpus is **%s**: %s, after leaving out %s binary or unreadable.\n\n",
		r.Corpus.Name, corpusSize(r.Corpus), format.Whole(float64(r.Corpus.LeftOut)))
	text += coverageText(r)
	text += fmt.Sprintf("![Times of sigsearch and its peers, from the tables below](%s)\n\n", ChartFile)
	for _, section := range res.Sections {
		text += sectionText(r, section)
	}
	return before + beginMarker + "\n\n" + text + runsText(r) + endMarker + after, nil
}

func corpusSize(c res.Corpus) string {
	return fmt.Sprintf("%s MB in %s files", number(float64(c.Bytes)/1e6), format.Whole(float64(c.Files)))
}

// coverageText says which systems the figures cover, and which systems and sections have none.
func coverageText(r *res.Results) string {
	var measured, absent []string
	for _, system := range res.Systems {
		hasFigures := func(row res.Row) bool { return strings.HasPrefix(row.Name, system) && row.Problem == "" }
		if slices.ContainsFunc(r.Rows, hasFigures) {
			measured = append(measured, system)
		} else {
			absent = append(absent, system)
		}
	}
	var skipped []string
	for _, section := range res.Sections {
		if len(r.In(section)) == 0 {
			skipped = append(skipped, "`"+string(section)+"`")
		}
	}
	text := ""
	for _, list := range []struct {
		title string
		names []string
	}{{"Systems measured", measured}, {"Not measured", absent}, {"Sections not run", skipped}} {
		if len(list.names) > 0 {
			text += list.title + ": " + format.List(list.names, "and") + ".\n"
		}
	}
	return text + "\n"
}
