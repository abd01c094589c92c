// Package report writes the benchmark's results as Markdown tables and a chart.
package report

import (
	"fmt"
	"math"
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
	text := introduction(r)
	text += fmt.Sprintf("![Times of sigsearch and its peers, from the tables below](%s)\n\n", ChartFile)
	for _, l := range layouts(r.Corpus) {
		text += l.text(r)
	}
	return before + beginMarker + "\n\n" + text + endMarker + after, nil
}

func corpusSize(c res.Corpus) string {
	return fmt.Sprintf("%s in %s files", megabytes(float64(c.Bytes)), format.Whole(float64(c.Files)))
}

// introduction says what was measured, on what, and with which command.
func introduction(r *res.Results) string {
	var versions []string
	for _, system := range res.Systems {
		if version, ok := r.Versions[system]; ok {
			versions = append(versions, system+" "+version)
		}
	}
	seconds := 0.0
	for _, spent := range r.Seconds {
		seconds += spent
	}
	text := fmt.Sprintf("The corpus is **%s**: %s, after leaving out %s binary or unreadable.\n",
		r.Corpus.Name, corpusSize(r.Corpus), format.Whole(float64(r.Corpus.LeftOut)))
	text += fmt.Sprintf("Measured on %s, on %s: %s.\n\n", r.Date, r.Machine, strings.Join(versions, "; "))
	if r.Quick {
		text += "**This was a quick run: each time was taken once and cold, so do not judge by them.**\n\n"
	}
	return text + fmt.Sprintf("```sh\ngo run . %s   # %.0f min\n```\n\n", r.Flags, math.Ceil(seconds/60))
}
